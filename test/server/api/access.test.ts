import { describe, expect, test, vi } from 'vitest';
import { Access, parseToken, sessionSeconds } from '../../../src/server/auth/access.js';
import { makeApp } from '../../support/app.js';

const pages = { P: '; a: 1\n' };
const tokens = ['read:dashboard:r-secret', 'write:ci:w:secret', 'admin:ops:a-secret'];
const bearer = (secret) => ({ authorization: `Bearer ${secret}` });

describe('without tokens', () => {
  test.each([
    [{ host: '127.0.0.1:8080' }, 200],
    [{ host: '[::1]:8080' }, 200],
    [{ host: 'localhost:8080', origin: 'http://localhost:8080' }, 200],
    [{ host: 'wiki.example' }, 200],
    [{ origin: 'https://dashboard.example' }, 200],
    [{ host: 'other.example' }, 403],
    [{ host: '127.0.0.1.other.example' }, 403],
    [{ host: 'localhost:8080', origin: 'http://localhost:3000' }, 403],
    [{ origin: 'null' }, 403],
    [{ 'sec-fetch-site': 'cross-site' }, 403],
  ])('a write with %j is %i', async (headers, status) => {
    const { put } = await makeApp(pages, { allowHosts: ['wiki.example'], allowOrigins: ['https://dashboard.example'] });
    expect((await put('P#a', '2', headers)).statusCode).toBe(status);
  });
});

describe('with tokens', () => {
  test.each([
    [undefined, false, [401, 401, 401]],
    [undefined, true, [200, 401, 401]],
    ['wrong', true, [401, 401, 401]],
    ['r-secret', false, [200, 403, 403]],
    ['w:secret', false, [200, 200, 403]],
    ['a-secret', false, [200, 200, 200]],
  ])('%s (anonymous reading: %s) may read, write and prune: %j', async (secret, anonymousRead, statuses) => {
    const { get, put, send } = await makeApp(pages, { tokens, anonymousRead });
    const headers = secret ? bearer(secret) : {};
    const replies = [
      await get('P', '', headers),
      await put('P#a', '2', headers),
      await send('DELETE', '/history?before=1', undefined, headers),
    ];
    expect(replies.map((reply) => reply.statusCode)).toEqual(statuses);
  });

  test('health and the API description need none', async () => {
    const { send } = await makeApp(pages, { tokens });
    for (const url of ['/health', '/openapi.json', '/docs']) expect((await send('GET', url)).statusCode).toBe(200);
    expect((await send('GET', '/items')).headers['www-authenticate']).toBe('Bearer');
  });

  test("a token's name is the author", async () => {
    const { put, wiki } = await makeApp(pages, { tokens });
    await put('P#a', '2', bearer('w:secret'));
    expect(await wiki.history('P')).toMatchObject([{ author: 'ci' }]);
  });

  test('a session cookie serves this site alone', async () => {
    const access = new Access([parseToken(tokens[1], '')]);
    const { put } = await makeApp(pages, { access });
    const cookie = `x=1; tbitems_session=${access.openSession('w:secret')}`;
    expect(cookie).not.toContain('secret');
    expect((await put('P#a', '2', { cookie })).statusCode).toBe(200);
    expect((await put('P#a', '3', { cookie, origin: 'https://other.example' })).statusCode).toBe(403);
  });

  test('a session ends with its time or its token, and cannot be prolonged', ({ onTestFinished }) => {
    const access = new Access([parseToken(tokens[1], '')]);
    const session = access.openSession('w:secret');
    expect(new Access([parseToken('write:ci:new', '')]).callerOfSession(session)).toBeUndefined();
    expect(access.callerOfSession(`9${session}`)).toBeUndefined();
    onTestFinished(() => void vi.useRealTimers());
    vi.setSystemTime(Date.now() + (sessionSeconds + 1) * 1000);
    expect(access.callerOfSession(session)).toBeUndefined();
  });

  test('a malformed token is refused without being repeated', () => {
    expect(() => parseToken('hunter2', 'Token 1')).toThrow(/^Token 1 is not ROLE:NAME:SECRET(?!.*hunter2)/);
  });
});

test('CORS is off unless an origin is named', async () => {
  const preflight = async (options) => {
    const headers = { origin: 'https://dashboard.example', 'access-control-request-method': 'PATCH' };
    const reply = await (await makeApp(pages, { tokens, ...options })).send('OPTIONS', '/items/P', undefined, headers);
    return reply.headers['access-control-allow-origin'];
  };
  expect(await preflight({})).toBeUndefined();
  expect(await preflight({ allowOrigins: ['https://dashboard.example'] })).toBe('https://dashboard.example');
});
