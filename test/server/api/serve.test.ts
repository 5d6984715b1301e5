import { once } from 'node:events';
import http from 'node:http';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { startServer } from '../../support/server.js';
import { makeFolder } from '../../support/wiki.js';

test('a literal # that arrives is honoured', async () => {
  const { url } = await startServer(['--content', makeFolder({ P: '; a: 1\n' }).dir]);
  const [response] = await once(http.get(url, { path: '/items/P#a?view=raw' }), 'response');
  expect(String((await once(response, 'data'))[0])).toBe('1');
});

test('a stopping server finishes the write in progress, and ends its streams', async () => {
  const { dir, text } = makeFolder({ P: '; a: 1\n' });
  const { url, stop } = await startServer(['--content', dir]);
  const stream = await fetch(`${url}/changes`, { headers: { accept: 'text/event-stream' } });
  const request = http.request(`${url}/items/P:a`, {
    method: 'PUT',
    headers: { 'content-length': 1, expect: '100-continue' },
  });
  await once(request, 'continue');
  const stopped = stop();
  await stream.text();
  const [response] = await once(request.end('2'), 'response');
  response.resume();
  expect([response.statusCode, await stopped, text('P')]).toEqual([200, 0, '; a: 2\n']);
});

test('flags can be variables, tokens can be in a file, and no secret is printed', async () => {
  const { dir } = makeFolder({ P: '; a: 1\n', '.tokens': '# the lab\r\nwrite:ci:from-file\r\n' });
  const env = {
    TBITEMS_CONTENT: dir,
    TBITEMS_TOKEN: 'read:a:first,one read:b:second',
    TBITEMS_ANONYMOUS_READ: '0',
    TBITEMS_MAX_BODY_BYTES: '1K',
  };
  const { url, output } = await startServer(['--token-file', path.join(dir, '.tokens')], env);
  const status = async (secret, init) =>
    (await fetch(`${url}/items/P:a`, { ...init, headers: secret && { authorization: `Bearer ${secret}` } })).status;
  expect([await status(), await status('first,one'), await status('second')]).toEqual([401, 200, 200]);
  expect(await status('from-file', { method: 'PUT', body: 'x'.repeat(1025) })).toBe(413);
  await vi.waitFor(() => expect(output()).toMatch(/Serving/));
  expect(output()).not.toMatch(/first|second|from-file/);
});

test.each([
  [['--host', '0.0.0.0'], /--token.*--insecure/],
  [['--token', 'boss:a:b'], /Token 1 is not ROLE:NAME:SECRET/],
  [['--allow-origin', '*'], /not an origin/],
  [['--content', 'no/such/folder'], /no\/such\/folder/],
])('%j does not start', async (flags, reason) => {
  await expect(startServer(['--content', makeFolder().dir, ...flags])).rejects.toThrow(reason);
});
