import { expect, test } from 'vitest';
import { makeWiki } from '../../support/wiki.js';

/* Actions on more rows than one edit of a write holds. */

const numbers = Array.from({ length: 4100 }, (_, n) => n);
const lines = (print, ns = numbers) => ns.map((n) => `${print(n)}\n`).join('');
const csv = `id,note\n${lines((n) => `r${n},😀${n}`)}`;

test.each([
  ['P', '||id||note||\n', `||id||note||\n${lines((n) => `||r${n}||😀${n}||`)}`],
  ['p.csv', 'id,note\n', csv],
  ['p.csv', '', csv],
  ['p.jsonl', '', undefined],
  ['p.json', '[]\n', undefined],
])('a long import into %s, which holds %j, stores every row in order', async (page, before, after) => {
  const { wiki } = await makeWiki({ [page]: before });
  expect(await wiki.tables.act(page, { action: 'import', csv })).toMatchObject({ added: 4100, revision: 1 });
  const item = await wiki.item(page);
  expect(item.contentToData()).toEqual(numbers.map((n) => ({ id: `r${n}`, note: `😀${n}` })));
  if (after) expect(item.getContent()).toBe(after);
});

test('a value that cannot be stored, far down in an import, is named by its line', async () => {
  const { wiki } = await makeWiki({ P: '||id||note||\n' });
  const action = wiki.tables.act('P', { action: 'import', csv: `${csv}last,a||b\n` });
  await expect(action).rejects.toMatchObject({ code: 'unrepresentable', facts: { line: 4102, field: 'note' } });
  expect(await wiki.revision()).toBe(0);
});

test('bulk actions change just the rows that pass their filters', async () => {
  const { wiki } = await makeWiki({ 'p.csv': `n,state\n${lines((n) => `${n},open`)}` });
  await wiki.tables.act('p.csv', { action: 'edit_where', filter: 'n>1000', data: { state: 'done' } });
  await wiki.tables.act('p.csv', { action: 'remove_where', filter: ['n>500', 'n<4000'] });
  const kept = numbers.filter((n) => n <= 500 || n >= 4000);
  expect((await wiki.item('p.csv')).getContent()).toBe(
    `n,state\n${lines((n) => `${n},${n > 1000 ? 'done' : 'open'}`, kept)}`,
  );
});

test.each([
  ['p.csv', csv],
  ['p.json', JSON.stringify(numbers.slice(0, 2000).map((n) => ({ n })))],
])('a column that would take gigabytes in %s is refused', async (page, text) => {
  const { wiki } = await makeWiki({ [page]: text });
  const action = wiki.tables.act(page, { action: 'add_column', name: 'long', value: 'x'.repeat(4_000_000) });
  await expect(action).rejects.toMatchObject({ code: 'too_large' });
});

test('an import of short lines under a very wide header is refused', async () => {
  const { wiki } = await makeWiki({ 'p.json': '[]\n' });
  const wide = `${numbers.map((n) => `c${n}`).join()}\n${'a,b\n'.repeat(6000)}`;
  const action = wiki.tables.act('p.json', { action: 'import', csv: wide });
  await expect(action).rejects.toMatchObject({ code: 'too_large', facts: { limit: 4878 } });
});
