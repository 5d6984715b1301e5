import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toCsv } from '../../src/tables/csv/write-csv.js';
import { block, makeTables, moin, refusal } from './tables.js';

const load = (csv, key) => ({ action: 'import', csv, key });
const clean = 'city,max_temp\nKöln,1\n"a,b;c",€\n';

test.each([
  ['clean', clean],
  ['a byte-order mark and CRLF', `\uFEFF${clean.replaceAll('\n', '\r\n')}`],
  ['CR alone', clean.replaceAll('\n', '\r')],
  ['semicolons', 'city;max_temp\nKöln;1\n"a,b;c";€'],
  ['tabs', 'city\tmax_temp\nKöln\t1\na,b;c\t€\n'],
  ["Excel's sep= line", 'sep=;\ncity;max_temp\nKöln;1\n"a,b;c";€'],
  ['empty rows and columns', ',,\n\n,city,max_temp,\n,Köln,1,\n,,,\n \n,"a,b;c",€,\n,,,\n'],
  ['a title', `Cities, "draft"; 2024\ncity\n\n${clean}`],
  ['header case, labels and order', 'Max Temp , CITY\n1, Köln\n€, "a,b;c" \n'],
  ['UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
  ['Windows-1252', Buffer.from(clean.replace('€', '\x80'), 'latin1')],
])('CSV with %s', async (_, csv) => {
  const { act, text } = await makeTables({ P: moin('city|max temp') });
  expect(await act('P', load(csv))).toMatchObject({ added: 2, message: 'Added 2 records.' });
  expect(text('P')).toBe(moin('city|max temp', 'Köln|1', 'a,b;c|€'));
});

test.each([
  ['', /empty/, undefined],
  ['a,c\n1,2\n', /no column "c". The columns are: a, b/, 1],
  ['1,2\n3,4\n', /no column "1"/, 1],
  ['a,A\n1,2\n', /twice/, 1],
  ['a,b\n1,x\n\n1,5,x\n', /"x" under no name/, 4],
  ['a,b\n1,x\n2,"x\n3,x\n', /stray quote/, 3],
  ['title\na,b\n1,x\n2,bogus\n', /Line 4 of the CSV: The column "b" cannot be "bogus"/, 4],
  ['a,b\n1,x\n"two\nlines",x\n', /Line 3 of the CSV: .*line break/, 3],
  [`a,b\n${'1,x\n'.repeat(500)}a||b,x\n`, /Line 502 of the CSV/, 502],
  [Buffer.concat([Buffer.from('a,b\nKöln,x\n'), Buffer.of(0xe9)]), /seems to be UTF-8/, 3],
  [Buffer.from('a,b\n', 'utf16le'), /NUL/, undefined],
])('faulty CSV is refused whole, with the line: case %#', async (csv, message, line) => {
  const P = block(`field=b\npossible_values=x\n${moin('a|b')}`);
  const { act, text } = await makeTables({ P });
  const facts = await refusal(act('P#T', load(csv)));
  expect([facts.message, facts.line, text('P')]).toEqual([expect.stringMatching(message), line, P]);
});

test.each([
  ['x,1\ny,2\nTotal,3', /Line 4 .* total/],
  ['x,1\na,b', /Line 3 .* repeats the header/],
  ['x,1\ny', /Line 3 .* fewer cells/],
  ['x,1\ny,mm\nz,2', /Line 3 .* "mm" among the numbers of "b"/],
])('%j is imported, with a word of doubt', async (lines, detail) => {
  const { act } = await makeTables({ P: moin('a|b') });
  const added = lines.split('\n').length;
  expect(await act('P', load(`a,b\n${lines}`))).toMatchObject({ added, message: detail, problems: [{ detail }] });
});

test('a key makes lines update their records', async () => {
  const { act, text } = await makeTables({ P: moin('id|a|b', 'x|1|keep', 'y|2|keep') });
  expect(await act('P', load('ID,a\nx,1\ny,3\nz,4\n', 'id'))).toMatchObject({ added: 1, changed: 1 });
  expect(text('P')).toBe(moin('id|a|b', 'x|1|keep', 'y|3|keep', 'z|4| '));
  expect(await refusal(act('P', load('id\nq\nq\n', 'id')))).toMatchObject({ code: 'ambiguous', line: 3 });
});

test('each line becomes a page, or a typed record', async () => {
  const { act, text, rows } = await makeTables({
    B1: 'a=1\n',
    T: block('source_spec=B.*'),
    'l.json': '[{"n": 1, "s": "x"}]',
    Empty: '',
  });
  await act('T#T', load('A,b\n2,"x\r\ny"\n3,\n'));
  expect([text('B2'), text('B3')]).toEqual(['a=2\nb="""x\ny"""\n', 'a=3\n']);
  await act('l.json', load('n,s\n2,007\n,\n,y\n'));
  expect((await rows('l.json')).slice(1)).toEqual([{ n: 2, s: '007' }, { s: 'y' }]);
  await act('Empty', load('Report\na;b\n1;2\n'));
  expect(text('Empty')).toBe(moin('a|b', '1|2'));
});

test('no exported cell starts a formula', () => {
  const values = ['=1+1', '+1', '-1+1', '@a', '\t=1', ' =1', "'=1", 'a;=1', '-1.5', "it's"];
  const csv = toCsv({ columns: [{ name: '=h' }], rows: values.map((value) => ({ data: { '=h': value } })) });
  expect(csv.split('\r\n')).toEqual([
    "'=h",
    "'=1+1",
    "'+1",
    "'-1+1",
    "'@a",
    `"'\t=1"`,
    "' =1",
    "''=1",
    '"a;=1"',
    '-1.5',
    "it's",
    '',
  ]);
});

test('exported CSV imports back to the same values', async () => {
  const text = fc.string({ unit: fc.constantFrom(...`=+-@'",;| \t\n1aé`), maxLength: 5 });
  const records = fc.sample(fc.record({ a: text, b: text, n: fc.integer() }, { noNullPrototype: true }), {
    seed: 1,
    numRuns: 1000,
  });
  const first = { a: 'x', b: 'y', n: 0 };
  const { act, query, rows } = await makeTables({
    'from.json': JSON.stringify(records),
    'to.json': JSON.stringify([first]),
  });
  await act('to.json', load(toCsv(await query('from.json'), { bom: true })));
  expect(await rows('to.json', { offset: 1 })).toEqual(records);
});
