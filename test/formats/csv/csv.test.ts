import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { problemsOf } from '../../../src/items/address/problems.js';
import {
  add,
  expectEditOf,
  move,
  parse,
  patch,
  placeIn,
  remove,
  set,
  setData,
  tryEdits,
  update,
} from '../../support/edit.js';
import { pagesByFormat, values } from '../../support/pages.js';
import { check, runs } from '../../support/properties.js';

const expectEdit = (text, ...edits) => expectEditOf('p.csv', text, ...edits);
const dataOf = (text, page = 'p.csv') => parse(text, page).root.body.data();
const problems = (text) => problemsOf(parse(text, 'p.csv').root).map(({ line, detail }) => `${line}: ${detail}`);

describe('reading', () => {
  test.each([
    'id,max temp\na,1\nb,2\n',
    '\uFEFFid;max temp\r\na;1\r\nb;2',
    'id\tmax temp\na\t1\nb\t2\n',
    'id|max temp\na|1\nb|2\n',
    'sep=:\nid:max temp\na:1\nb:2\n',
    '"id","max temp"\n"a","1"\n"",""\n"b","2"\n',
    'id, max temp\na , "1"\n b,2 \n',
    '\n\nid,max temp\n\na,1\n,\nb,2\n\n\x1a',
    'Stock\nid,max temp\na,1\nb,2\n',
    '"Stock\nid,max temp\na,1\nb,2\n',
    'Stock;\n;\nid;max temp\na;1\nb;2\n',
    'Stock, March\nid;max temp\na;1\nb;2\n',
    'Lab export,2024-05-01\n\nid,max temp\na,1\nb,2\n',
    'Lab export,2024-05-01,kim\n,,\nid,max temp\na,1\nb,2\n',
    '# exported by kim, 2024\nid,max temp\na,1\nb,2\n',
    '# by kim, lab\n# rig, left, top\nid,max temp\na,1\nb,2\n',
    '# board,status\n# bbb,idle\n\nid,max temp\na,1\nb,2\n',
    'stock\nid, max temp\na, 1\nb, 2\n',
    'id,max temp\na,1,\nb,2,\n',
    'id,max temp,,\na,1,,\nb,2,,\n',
  ])('%j reads like a clean file', (text) => {
    expect(dataOf(text)).toEqual([
      { id: 'a', max_temp: '1' },
      { id: 'b', max_temp: '2' },
    ]);
    expect(problems(text)).toEqual([]);
  });

  test.each([
    ['id;price\na;1,5\nb;2,5\n', ['id', 'price']],
    ['id,tags\na,x;y;z\nb,p;q;r\n', ['id', 'tags']],
    ['Stock, March\n\nid,a,b\nx,y,z\n', ['id', 'a', 'b']],
    ['name\nfoo\nbar\n', ['name']],
    ['a,b,,\n1,2,3,\n', ['a', 'b', '__column3']],
    ['#,name\na,b\nc,d\n', ['#', 'name']],
    ['# of runs,board\n3,bbb\n', ['#_of_runs', 'board']],
    ['land,2023,2024\n\nfr,1,2\nde,3,4\n', ['2023', '2024', 'land']],
    ['id,v\na,n/a\nb,1\nc,2\n', ['id', 'v']],
    ['id,state\n\na,idle\nb,idle\n', ['id', 'state']],
    ['name\n"Smith, J"\n"Doe, A"\n', ['name']],
    [',a\n0,1\n', ['__column1', 'a']],
    ['a,a,,b\n1,2,3,4\n', ['a', 'a___2', '__column3', 'b']],
    ['"a,b";"c,d"\n1;2\n', ['a,b', 'c,d']],
  ])('%j has the columns %j', (text, names) => {
    expect(Object.keys(dataOf(text)[0])).toEqual(names);
    expect(problems(text)).toEqual([]);
  });

  test('a .tsv file is split at tabs, however many commas it has', () =>
    expect(dataOf('a,b,c\td\n1,2,3\t4\n', 'p.tsv')).toEqual([{ 'a,b,c': '1,2,3', d: '4' }]));

  test.each([
    ['a,b;c\n1,2;3\n', /^1: The delimiter could be "," or ";"/],
    ['Stock, March\nid,a,b\nx,y,z\n', /^2: .*above it as a title/],
    ['name\nfoo\nDoe, J\n', /^3: .*above it as a title/],
    ['Part,,Stock,\nid,name,n,shelf\nx,y,1,z\n', /^1: .*lacks names/],
    ['board,status\nbbb,idle\nrpi,busy\n\ndate,runs,fails\nmon,3,0\ntue,4,1\n', /^1: .*"date,runs,fails".*may be data/],
    ['board\nbbb\n\ndate,runs\nmon,3\ntue,4\n', /^1: .*may be data/],
    ['board,status\nbbb,idle\n\ndate,runs\nmon,3\n', /^4: .*header of another table/],
    ['name\nSmith, J\nDoe, A\nRoe, B\n', /^2: .*only one column, put its values in quotes/],
    ['tags\na,b\nc,d\n', /^2: .*only one column/],
    ['Lab export,May\n\nid,v\n1,2\n3,4\n', /^1: .*may be a title/],
    ['Lab export,2024-05-01\nid,v\n1,2\n3,4\n', /^1: .*may be a title/],
    ['Lab export,2024-05-01\n\nid,v\na,b\n', /^3: .*above it as a title/],
    ['# id,name\na,b\nc,d\n', /^2: .*comment mark/],
    ['time,volts\ns,V\n1,2\n3,4\n', /^2: .*row of units/],
    ['# time,volts\ns,V\n1,2\n3,4\n', /^2: .*row of units/],
    ['id,n\n,-\na,1\n', /^2: .*row of units/],
    ['id,n\na,1\nb,2\nTotal,3\n', /^4: .*looks like a total/],
    ['1,bbb\n2,rpi\n', /^1: .*may be data/],
    ['id,a\nx,1,2\ny,1\n', /^2: This row has 3 cells, but the header has 2/],
    ['id,a,b\nx,1\ny,1,2\n', /^2: This row has 2 cells, but the header has 3/],
    ['id,a\nx,"open\ny,2\n', /^2: This cell has a stray quote/],
  ])('%j has a problem', (text, detail) => expect(problems(text)).toEqual([expect.stringMatching(detail)]));

  test('the markers of a git conflict are a problem, and no rows', () => {
    const text = 'id,a\n<<<<<<< HEAD\nx,1\n=======\nx,2\n>>>>>>> main\n';
    expect(dataOf(text).map(({ a }) => a)).toEqual(['1', '2']);
    expect(problems(text)).toEqual([expect.stringMatching(/git conflict/)]);
  });

  test("a cell's content is its value", () =>
    expect(placeIn(parse('id,a\nx,"\'=""1""\r\n2"\n', 'p.csv'), '#id=x/a').content).toBe('="1"\n2'));

  test.each([
    ['; Owner: lab\n\n= Notes =\ntext\n', 'tbwikidb'],
    ['||id||a||\n||x||1||\n', 'moin_table'],
    ['id,a\nx,"1\n= Notes =\n2"\n', 'csv'],
    ['id;a\n; note: 1\n', 'csv'],
  ])('%j is read as %s', (text, format) => expect(parse(text, 'p.csv').root.format).toBe(format));
});

describe('editing', () => {
  test.each([
    ['id,a\nx,1\n', 'p, "q"', 'id,a\nx,"p, ""q"""\n'],
    ['id;a\nx;1\n', '1,5', 'id;a\nx;1,5\n'],
    ['id,a\nx,"1"\n', '2', 'id,a\nx,"2"\n'],
    ['id, a\nx, 1 \n', '2', 'id, a\nx, 2 \n'],
    ['id,a\r\nx,1\r\n', '1\n2', 'id,a\r\nx,"1\n2"\r\n'],
    ['id,a\nx,1\n', ' 2', 'id,a\nx," 2"\n'],
    ['id,a\nx,1\n', '=1+1', "id,a\nx,'=1+1\n"],
    ['id,a\nx,1\n', 'a;=1', 'id,a\nx,"a;=1"\n'],
    ['id,a\nx,1\n', '-2', 'id,a\nx,-2\n'],
    ['id,a\nx,=B1\n', '=B1', 'id,a\nx,=B1\n'],
    ['id,b,a\nx\n', '2', 'id,b,a\nx,,2\n'],
    ['a\nx\n', 'p;q', 'a\n"p;q"\n'],
    ['id,a\n,1\n', '', 'id,a\n,""\n'],
    ['"id","a"\n"","1"\n', '', '"id","a"\n"",\n'],
  ])('in %j, the value %j', async (before, value, after) => {
    await expectEdit(before, setData('#0/a', value)).toGive(after);
    await expectEdit(before, set('#0/a', value)).toGive(after);
  });

  test.each([
    ['id,a\nx,1', 'id,a\nx,1\ny,2'],
    ['id,a\r\nx,1\r\n,\r\n', 'id,a\r\nx,1\r\ny,2\r\n,\r\n'],
    ['"id","a"\n"x",1\n', '"id","a"\n"x",1\n"y",2\n'],
    ['id,a\n"x,z",1\n', 'id,a\n"x,z",1\ny,2\n'],
    ['Title\nid; a\n', 'Title\nid; a\ny; 2\n'],
    ['id,a,\nx,1,\n', 'id,a,\nx,1,\ny,2,\n'],
    ['', 'id,a\ny,2\n'],
  ])('a new row follows the style of %j', (before, after) =>
    expectEdit(before, add('', { data: { id: 'y', a: 2 } })).toGive(after),
  );

  test('a new .tsv page has tabs', () =>
    expectEditOf('p.tsv', '', setData('', [{ a: 1, b: 2 }])).toGive('a\tb\n1\t2\n'));

  const rows = 'id,a\r\n"x","1\n2"\r\n\r\ny, 3';
  test.each([
    [remove('#id=x'), 'id,a\r\n\r\ny, 3'],
    [remove('#id=y/a'), 'id,a\r\n"x","1\n2"\r\n\r\ny, '],
    [update('#id=x', { id: 'z' }), 'id,a\r\n"z","1\n2"\r\n\r\ny, 3'],
    [move('#id=x', { after: 'id=y' }), 'id,a\r\n\r\ny, 3\r\n"x","1\n2"'],
    [patch('', { op: 'move', from: '/0', path: '/1' }), 'id,a\r\n\r\ny, 3\r\n"x","1\n2"'],
    [{ op: 'add_column', name: 'b;c', value: 'v' }, 'id,a,"b;c"\r\n"x","1\n2","v"\r\n\r\ny, 3, v'],
    [{ op: 'rename_column', name: 'a', to: 'max temp' }, rows.replace(',a', ',max temp')],
    [{ op: 'remove_column', name: 'id' }, 'a\r\n"1\n2"\r\n\r\n3'],
  ])('%j keeps the text of the rest', (edit, after) => expectEdit(rows, edit).toGive(after));

  test.each([
    ['Stock, March\nid;a, b\nx;1\n', remove('#0'), /another delimiter would be found/],
    ['Title\nid,a\nx,1\n', { op: 'remove_column', name: 'a' }, /./],
    ['id,a\nx,1\n', set('#0', 'y,2\nz,3'), /not one row/],
    ['id,a\nx,"open\ny,2\n', setData('#1/a', ',3'), /./],
  ])('an edit that would change how the rest of %j reads is refused', (text, edit, detail) =>
    expectEdit(text, edit).toBeRefused(detail),
  );

  test('rows that are carried over from edit to edit are those of a fresh reading', () =>
    check(pagesByFormat.csv, fc.nat(), values, async ({ page, text }, choice, value) => {
      const before = parse(text, page);
      const cells = [...before.root.children()].flatMap((row) => [...row.children()]);
      if (cells.length === 0) return;
      const after = before.spliced(cells[choice % cells.length].node.setContent(value));
      expect(after.root.body.data()).toEqual(parse(after.source.text, page).root.body.data());
    }));
});

test("Python's csv reads what was written", async () => {
  const tables = fc.tuple(fc.constantFrom(',', ';', '\t', '|'), fc.constantFrom('\n', '\r\n'), values, values, values);
  const cases = [];
  for (const [delimiter, eol, ...written] of fc.sample(tables, { seed: runs.seed, numRuns: 300 })) {
    if (written.some((value) => value.includes('\r\n'))) continue;
    const [a, b, c] = written;
    const before = `id${delimiter}a${eol}x${delimiter}1${eol}`;
    const text = await tryEdits(before, [setData('#0/a', a), add('', { data: { id: b, a: c } })], 'p.csv');
    expect(text, JSON.stringify(written)).toBeTypeOf('string');
    cases.push({ text, delimiter, written });
  }
  const reader = `import csv, io, json, sys
def read(case): return list(csv.reader(io.StringIO(case['text'], newline=''), delimiter=case['delimiter'], strict=True))
json.dump([read(case) for case in json.load(sys.stdin.buffer)], sys.stdout)`;
  const read = JSON.parse(String(execFileSync('python3', ['-c', reader], { input: JSON.stringify(cases) })));
  for (const [index, { written }] of cases.entries()) {
    const [a, b, c] = written.map((value) => (/^'*(?:[\t\r]|\s*[=+\-@])/.test(value) ? `'${value}` : value));
    expect(read[index]).toEqual([
      ['id', 'a'],
      ['x', a],
      [b, c],
    ]);
  }
});
