import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { makeWiki } from '../../support/wiki.js';

test('a write that is journaled on a thread is in history, and later writes build on it', async () => {
  const { wiki } = await makeWiki();
  const text = `${randomBytes(2_200_000).toString('hex')}\n`;
  const writes = [
    { op: 'set', resource: 'big.log', content: text },
    { op: 'set', resource: 'empty.log', content: '' },
  ];
  await wiki.write(writes, { author: 'ann' });
  await wiki.write([{ op: 'append', resource: 'big.log', content: 'more\n' }]);
  expect((await wiki.changes(0)).changes).toMatchObject([
    { rev: 1, author: 'ann' },
    { rev: 1, author: 'ann' },
    { rev: 2 },
  ]);
  expect((await wiki.item('big.log', { rev: 1 })).getContent() === text).toBe(true);
  expect((await wiki.item('big.log', { rev: 2 })).getContent() === `${text}more\n`).toBe(true);
  expect((await wiki.item('empty.log', { rev: 1 })).getContent()).toBe('');
});
