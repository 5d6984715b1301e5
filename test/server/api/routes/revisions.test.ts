import { expect, onTestFinished, test } from 'vitest';
import { Client } from '../../../../src/client/index.js';
import { makeApp } from '../../../support/app.js';
import { tbitems } from '../../../support/command.js';
import { makeFolder } from '../../../support/wiki.js';

const pages = { P: '; a: 1\n\n; b: 1\n' };
const secretOf = (name) => `${name}-secret-of-some-length`;
const tokens = ['read:guest', 'write:ci', 'write:qa'].map((token) => `${token}:${secretOf(token.split(':')[1])}`);

test('an undo needs no body, and a conflict is 412 with its items', async () => {
  const { send, put, text } = await makeApp(pages);
  for (const value of '23') await put('P#a', value);
  const refused = await send('POST', '/revisions/1/undo');
  expect([refused.statusCode, refused.json().conflicts.length]).toEqual([412, 1]);
  for (const [url, status] of [
    ['/revisions/9', 404],
    ['/revisions/x', 400],
    ['/diff?from=1&to=9', 404],
  ]) {
    expect((await send('GET', url)).statusCode).toBe(status);
  }
  expect((await send('POST', '/revisions/2/undo', { dryrun: true })).statusCode).toBe(400);
  expect((await send('POST', '/revisions/2/undo')).json()).toMatchObject({ revision: 3, undone: 2 });
  expect(text('P')).toBe('; a: 2\n\n; b: 1\n');
});

test('an undo of the latest write that is sent again does not undo itself', async () => {
  const { send, put, text } = await makeApp(pages);
  await put('P#a', '2');
  const undo = async () => (await send('POST', '/revisions/latest/undo', {}, { 'idempotency-key': '"k"' })).json();
  expect([await undo(), await undo()]).toMatchObject(Array(2).fill({ undone: 1, revision: 2 }));
  expect(text('P')).toBe(pages.P);
});

test('a token undoes its own newest write, and a reader undoes none', async () => {
  const { listen, text } = await makeApp(pages, { tokens });
  const url = await listen();
  const [guest, ci, qa] = ['guest', 'ci', 'qa'].map((name) => new Client(url, { token: secretOf(name) }));
  onTestFinished(() => Promise.all([guest.close(), ci.close(), qa.close()]));
  await ci.set('P#a', { content: '2' });
  await qa.write([
    { op: 'set', resource: 'P#b', content: '2' },
    { op: 'set', resource: 'Q', content: 'new' },
  ]);
  await qa.write([
    { op: 'rename', resource: 'Q#', name: 'R' },
    { op: 'append', resource: 'R#', content: 'more' },
  ]);

  await expect(guest.undo(1)).rejects.toMatchObject({ code: 'forbidden' });
  expect(await guest.diff(1, 2, { glob: 'P' })).toEqual([
    { resource: 'P#b', action: 'changed', before: '1', after: '2' },
  ]);
  expect(await guest.diff(3, 2)).toEqual([
    { resource: 'Q', action: 'renamed', renamedFrom: 'R' },
    expect.objectContaining({ resource: 'Q' }),
  ]);
  expect(await ci.undo(undefined, { message: 'Oops' })).toMatchObject({ undone: 1, revision: 4 });
  expect(await guest.getRevision(4)).toMatchObject({ author: 'ci', message: 'Oops' });
  expect(text('P')).toBe('; a: 1\n\n; b: 2\n');
});

test('the command shows a revision, and says what it undid', async () => {
  const { dir, text } = makeFolder(pages);
  const run = (...words) => tbitems(words, { cwd: dir });
  expect(await run('undo')).toMatchObject({ code: 3, stderr: expect.stringContaining('History has no write') });
  await run('set', 'P#a', '2', '--message', 'Raise');
  expect((await run('show')).stdout).toMatch(/^Revision 1 at .*: Raise\n--- a\/P\n[\s\S]*\+; a: 2\n/);
  expect((await run('diff', '0', '1')).stdout).toBe('P#a: 1 -> 2\n');
  expect(await run('undo')).toEqual({ code: 0, stdout: '', stderr: 'Undid revision 1: changed P (revision 2).\n' });
  expect((await run('undo', '1')).stderr).toBe('Nothing of revision 1 is left to take back.\n');
  expect(text('P')).toBe(pages.P);
});
