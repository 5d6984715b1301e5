import { describe, expect, test } from 'vitest';
import { toCsv } from '../../src/tables/csv/write-csv.js';
import { block, makeTables, moin } from './tables.js';

async function afterImport(page, text, csv, key) {
  const made = await makeTables({ [page]: text });
  const { problems } = await made.act(page, { action: 'import', csv, key });
  return { ...made, doubts: problems.map(({ detail }) => detail), text: (await made.wiki.page(page)).getContent() };
}

describe('an import into a column of JSON numbers', () => {
  const list = '[{"id": 1, "v": 1.5}, {"id": 2, "v": "n/a"}]';

  test.each([
    ['id,v\n3,.5\n4,+4\n5,"1,234.5"\n6,1.234', [0.5, 4, 1234.5, 1.234], []],
    ['id;v\n3;4,5\n4;1.200', [4.5, 1200], []],
    ['id,v\n3,1.234', [1.234], []],
    ['id;v\n3;1.234', [1.234], [/Line 2 .* taken for 1.234; decimal/]],
    ['id,v\n3,"13,000"', [13000], [/taken for 13000; decimal/]],
    ['id,v\n3,5 kg\n4,007', ['5 kg', '007'], [/Line 2 .* "5 kg" .* stored as text/]],
  ])('%j gives %j', async (csv, values, expected) => {
    const { column, doubts } = await afterImport('l.json', list, csv);
    expect([(await column('l.json', 'v')).slice(2), doubts]).toEqual([values, expected]);
  });

  test('finds its key in any spelling, and replaces a placeholder with a number', async () => {
    const { rows } = await afterImport('l.json', list, 'id,v\n+2,7', 'id');
    expect((await rows('l.json')).at(-1)).toEqual({ id: 2, v: 7 });
  });

  test('follows the declared decimal mark', async () => {
    const pages = { 'l.json': list, P: block('source_spec=l.json\nfield=v\ndecimal=,') };
    const { act, column } = await makeTables(pages);
    expect((await act('P#T', { action: 'import', csv: 'id;v\n3;1.200\n4;1,125' })).problems).toEqual([]);
    expect((await column('l.json', 'v')).slice(2)).toEqual([1200, 1.125]);
  });
});

test.each([
  ['0.5', 'v;w\n4,50;', [/"4,50" .* does not read as one; decimal/]],
  ['0.5', 'v;w\n1.200;\n4,50;', [/"1.200" .* does not mean what it does in the file/]],
  ['12/31/2024', 'v,w\n03/04/2024,\n31/03/2024,', [/"03\/04\/2024" .* date_format/]],
  ['31/12/2024', 'v,w\n03/04/2024,', []],
  ['7', 'v;w\n4,50;', []],
])('beside %s, the text of %j is stored as typed', async (stored, csv, expected) => {
  const { doubts, column } = await afterImport('P', moin('v|w', `${stored}|x`), csv);
  expect(doubts).toEqual(expected);
  expect(csv).toContain((await column('P', 'v')).at(-1));
});

describe('columns named like integers keep their order', () => {
  const inOrder = /region.*2025.*2024/s;

  test.each([
    ['P', ''],
    ['l.json', '[]'],
    ['l.yaml', '[]'],
    ['l.csv', ''],
  ])('in an import into %s', async (page, empty) => {
    const { text, query } = await afterImport(page, empty, 'region,2025,2024\nnorth,7,5\nsouth,1,2\n');
    expect(text).toMatch(inOrder);
    expect(toCsv(await query(page))).toBe('region,2025,2024\r\nnorth,7,5\r\nsouth,1,2\r\n');
  });

  test.each([
    ['P', moin('region|2025|2024', 'north|7|5')],
    ['l.json', '[{"region": "north", "2025": 7, "2024": 5}]'],
    ['r/*', '{"region": "north", "2025": 7, "2024": 5}', 'r/1.json'],
    ['r/*', 'region=north\n2025=7\n2024=5\n', 'r/1'],
  ])('in the reply for %s, and in a new record: %j', async (source, text, page = source) => {
    const { tables, act } = await makeTables({ [page]: text, V: block(`source_spec=${source}`) });
    await act('V#T', { action: 'add_record', data: { 2024: 1, 2025: 2, region: 'south' } });
    for (const settings of [{}, { cols: '*' }, { group_by: '*' }]) {
      const json = String(await tables.queryJson('V#T', settings));
      expect(
        JSON.parse(json)
          .columns.map(({ name }) => name)
          .join(),
      ).toMatch(inOrder);
      expect(json.match(/"data":\{.*?\}/g)).toEqual([inOrder, inOrder]);
    }
  });
});
