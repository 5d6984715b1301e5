import { describe, expect, test } from 'vitest';
import { KeyTable } from '../../src/memory/key-table.js';
import { block, makeTables, moin, refusal } from './tables.js';

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const csvOf = (lines) => `id,state,ms\n${lines.join('\n')}\n`;

/** An import of more rows than this keeps none of them in memory. */
const mostKept = 2000;
const many = mostKept + 100;

const pages = {
  'a wiki table': ['P', '|| id || state || ms ||\r\n|| a  || old   || 1  ||'],
  'a wiki table in a block': ['P#B', `above\n{{{#!table:B\n${moin('id|state|ms')}}}}\nbelow\n`],
  'a Markdown table': ['p.md', '# Runs\n\n| id | state | ms |\n| - | - | - |\n| a | old | 1 |\n\nbelow\n'],
  CSV: ['p.csv', '"id";"state";"ms"\r\n"a";"old";"1"'],
  'an empty CSV file': ['p.csv', ''],
  'an empty JSON list': ['p.json', '[]\n'],
  'JSON on one line': ['p.json#runs', '{"runs":[{"id":"a","state":"old","ms":1.50}],"z":1}'],
  'JSON with comments': ['p.jsonc', '[\n  {"id": "a", "state": "old", "ms": 1} // first\n]\n'],
  'JSON Lines': ['p.jsonl', '{"id": "a", "state": "old", "ms": 1}'],
  YAML: ['p.yaml#runs', 'runs:\n  - id: a # first\n    state: old\n    ms: 1\n# below\nz: 1\n'],
  'YAML in flow style': ['p.yaml', '[{id: a, state: old, ms: 1}]\n'],
  TOML: ['p.toml#runs', '[[runs]]\nid = "a"\nstate = "old"\nms = 1\n\n# below\n[z]\nk = 1\n'],
};

describe('a large import', () => {
  test.each(Object.entries(pages))(
    'leaves %s as two small ones do',
    async (_, [resource, text]) => {
      const [page] = resource.split('#');
      const [whole, parts] = [await makeTables({ [page]: text }), await makeTables({ [page]: text })];
      const textIn = async ({ wiki }) => (await wiki.item(page)).source.text;
      const added = times(many, (n) => `r${n},new,${n}`);
      // The updates are out of order, and leave some rows alone.
      const updated = times(many, (n) => `r${(n * 11) % many},${n % 50 ? 'done' : 'new'},${(n * 11) % many}`);
      for (const [lines, key] of [[added], [[...updated, 'last,new,0'], 'id']]) {
        const result = await whole.act(resource, { action: 'import', csv: csvOf(lines), key });
        expect(result).toMatchObject(key ? { added: 1, changed: many - many / 50 } : { added: many, changed: 0 });
        for (const part of [lines.slice(0, 500), lines.slice(500)]) {
          await parts.act(resource, { action: 'import', csv: csvOf(part), key });
        }
        expect(await textIn(whole)).toBe(await textIn(parts));
      }
    },
    120_000,
  );

  const ruled = block('source_spec=Rows\nfield=id\nunique=yes\nfield=state\nrequired=yes\nfield=ms\ntype=Number');

  test.each([
    ['a repeated value', 'r7,new,1', undefined, /must be unique.*another row/],
    ['a value that a stored row has', 'a,new,1', undefined, /must be unique.*Rows#id=a/],
    ['a blank', 'z,,1', undefined, /is required/],
    ['a wrong type', 'z,new,soon', undefined, /takes a number/],
    ['a repeated key', 'r7,new,1', 'id', /also on line 9/],
    ['a value that the format cannot hold', 'z,"two\nlines",1', undefined, /two/],
  ])('stores nothing if its last line has %s', async (_, last, key, message) => {
    const rows = moin('id|state|ms', 'a|old|1');
    const { act, wiki } = await makeTables({ Rows: rows, T: ruled });
    const csv = csvOf([...times(many, (n) => `r${n},new,${n}`), last]);
    expect(await refusal(act('T', { action: 'import', csv, key }))).toMatchObject({ line: many + 2, message });
    expect((await wiki.item('Rows')).source.text).toBe(rows);
  });

  test('keeps the stray bytes between the cells that it changes', async () => {
    const bytesWith = (state) =>
      Buffer.concat([
        Buffer.from(`id,state,note\n${times(many, (n) => `r${n},${state},äö\n`).join('')}r,${state},`),
        Buffer.of(0xe9),
        Buffer.from(`\ns,${state},\n`),
      ]);
    const { act, wiki } = await makeTables({ 'p.csv': bytesWith('old') });
    const csv = `id,state\n${[...times(many, (n) => `r${n}`), 'r', 's'].join(',new\n')},new\n`;
    await act('p.csv', { action: 'import', csv, key: 'id' });
    expect((await wiki.item('p.csv')).snapshot.bytes.equals(bytesWith('new'))).toBe(true);
  });
});

test('a table that keeps no rows follows changes as a fresh one reads them', async () => {
  const rows = times(100_010, (n) => `r${n},${n % 7}`);
  const { query, save, wiki } = await makeTables();
  const settings = { sortby: 'n:rev,id', filter: 'n!=3', limit: 20 };
  const answerOf = async ({ view: _, ...answer }) => answer;
  for (const splice of [
    [5, 1, 'short'],
    [2, 0, 'a,9', 'b,8,extra'],
    [3, 3],
    [100_000, 1, 'c,9'],
  ]) {
    rows.splice(...splice);
    save('p.csv', `id,n\n${rows.join('\n')}\n`);
    await query('p.csv', settings);
  }
  const kept = await answerOf(await query('p.csv', settings));
  expect(kept.rows.slice(0, 2).map(({ id, data }) => `${id} ${data.id}`)).toEqual(['2 a', '100000 c']);
  expect(kept.problems).toMatchObject([{ line: 6 }]);
  expect(kept).toEqual(await answerOf(await new wiki.tables.constructor(wiki).query('p.csv', settings)));
}, 60_000);

test('a long list that keeps no rows passes over elements that are no records', async () => {
  const elements = times(100_010, (n) => (n === 1 || n === 2 ? n : { n }));
  const { query } = await makeTables({ 'p.json': JSON.stringify([...elements, { late: true }]) });
  const { rows, total, columns } = await query('p.json', { limit: 3 });
  expect(rows.map(({ id, data }) => [id, data.n])).toEqual([
    ['0', 0],
    ['3', 3],
    ['4', 4],
  ]);
  expect([total, columns.map(({ name }) => name)]).toEqual([100_009, ['n', 'late']]);
}, 60_000);

test('a key table answers as a map does', () => {
  const keys = [0, -0, ...times(120_000, (n) => (n % 3 ? String : Number)(((n * n) % 99_991) / 4))];
  const table = new KeyTable((position) => keys[position]);
  table.expectedSize = keys.length;
  const firsts = new Map();
  const answers = keys.map((key, position) => {
    const expected = firsts.get(key);
    if (expected === undefined) firsts.set(key, position);
    return table.add(key, position) === expected && table.find(key) === firsts.get(key);
  });
  expect([answers.every(Boolean), table.size, table.find('none')]).toEqual([true, firsts.size, undefined]);
});
