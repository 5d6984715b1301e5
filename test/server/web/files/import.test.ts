import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { makeApp } from '../../../support/app.js';
import { png } from '../../../support/files.js';
import { hiddenFieldsOf, postForm, wordsOf } from './forms.js';

const newTable = '/wiki/?action=import';

const preview = (site, csv, choices = {}, url = newTable) =>
  postForm(site, url, { file: new File([csv], 'T.csv'), ...choices });

/** Sees the preview and agrees to it. */
async function importCsv(site, csv, choices = {}, url = newTable) {
  const shown = await preview(site, csv, choices, url);
  return postForm(site, url, { ...hiddenFieldsOf(shown), name: 'T', store: '1', ...choices });
}

const rowsOf = async ({ tables }, page = 'T') => (await tables.query(page)).rows.map(({ data }) => data);
const notation = (at, label) => `notation.${at}.${Buffer.from(label).toString('base64url')}`;

test.each([1, 2])('every value is kept exactly in a table of %i columns, in one write', async (width) => {
  const site = await makeApp();
  const values = [
    'two\nlines',
    'a||b',
    '||a||',
    '  lead',
    'trail ',
    '=1+1',
    '+49 30',
    '-4',
    '"q"',
    '{{{',
    '}}}',
    '= H =',
    '# c',
    'a;b',
    '007',
    '<b>',
    '\ttab',
    '<<<<<<< x',
  ];
  const lines = values.map((value) =>
    Array(width)
      .fill(`"${value.replaceAll('"', '""')}"`)
      .join(','),
  );
  const answer = await importCsv(site, [['a', 'b'].slice(0, width).join(','), ...lines].join('\r\n'), {
    header: '1',
    delimiter: 'comma',
  });
  expect(answer.statusCode, wordsOf(answer)).toBe(303);
  expect((await rowsOf(site)).map(({ a }) => a)).toEqual(values);
  expect(await site.wiki.revision()).toBe(1);
});

test.each([
  ['a title', 'Stock\n\na;b\n1;x\n', {}, [{ a: '1', b: 'x' }], 'taken for a title'],
  ['a chosen header', 'x,y\na,b\n1,x\n', { header: '2' }, [{ a: '1', b: 'x' }], 'taken for a title'],
  ['no header', '1,x\n', { header: '0' }, [{ Column_1: '1', Column_2: 'x' }], '1 row'],
  ['a chosen delimiter', 'a;b,c\n1;2,3\n', { delimiter: 'semicolon' }, [{ a: '1', 'b,c': '2,3' }], '2 columns'],
  ['two delimiters', 'a;b,c\n1;2,3\n', {}, [{ 'a;b': '1;2', c: '3' }], 'The delimiter could be'],
  ['spaces in values', 'a,b\n  x,y\n', {}, [{ a: '  x', b: 'y' }], 'spaces around them'],
  ['spaces as padding', 'a, b\nx, y\n', {}, [{ a: 'x', b: 'y' }], 'spaces around them'],
  ['a column without a name', ',b\n0,x\n', {}, [{ Column_1: '0', b: 'x' }], 'under no name'],
  ['a repeated name', 'a,a\nx,y\n', {}, [{ a: 'x', a___2: 'y' }], '2 columns'],
  ['a total', 'a,b\nx,1\nTotal,1\n', { total: 'omit' }, [{ a: 'x', b: '1' }], 'looks like a total'],
  ['UTF-16', Buffer.from('\uFEFFa\tb\r\né\tx\r\n', 'utf16le'), {}, [{ a: 'é', b: 'x' }], 'Automatic: tab'],
  ['lone CRs', 'a,b\r1,x\r', {}, [{ a: '1', b: 'x' }], '1 row'],
  ['only a header', 'a,b\n', {}, [], '0 rows'],
])('a file with %s', async (_, csv, choices, rows, words) => {
  const site = await makeApp();
  expect(wordsOf(await preview(site, csv, choices))).toContain(words);
  expect(await site.wiki.pages()).toEqual([]);
  await importCsv(site, csv, choices);
  expect(await rowsOf(site)).toEqual(rows);
});

test('an encoding, a decimal mark and a day order that are in doubt must be settled', async () => {
  const site = await makeApp();
  const csv = iconv.encode('имя;n;d\nПривет мир;1,234;03/04/2024\n', 'windows-1251');
  expect(wordsOf(await importCsv(site, csv))).toContain('Choose the encoding first');
  const encoding = 'windows-1251';
  expect(wordsOf(await importCsv(site, csv, { encoding }))).toContain('Answer the question about "n"');
  await importCsv(site, csv, { encoding, [notation(1, 'n')]: ',', [notation(2, 'd')]: 'day' });
  const { rows, summary, problems } = await site.tables.query('T', { summary: 'sum:n', filter: 'd=2024-04-03' });
  expect([rows[0].data, summary.sum_n, problems]).toEqual([
    { имя: 'Привет мир', n: '1,234', d: '03/04/2024' },
    1.234,
    [],
  ]);
});

test('nothing is stored over a page, under a name that cannot work, or unseen', async () => {
  const site = await makeApp({ T: 'mine\n', 'U.csv': 'mine\n', 'V/a': 'x\n' });
  expect((await preview(site, 'a,b\n1,2\n')).body).toContain('value="T-2"');
  for (const name of ['T', 'U', 'V', 'a*', 'a.md', '../a', '']) {
    expect((await importCsv(site, 'a,b\n1,2\n', { name })).body, name).toContain('class="field-error"');
  }
  const seen = hiddenFieldsOf(await preview(site, 'a,b\n1,2\n'));
  expect(wordsOf(await postForm(site, newTable, { ...seen, name: 'W', store: '1', header: '0' }))).toContain(
    'have changed the preview',
  );
  expect(await site.wiki.pages()).toEqual(['T', 'U.csv', 'V/a']);
});

test.each(['lab/My parts (2024)', 'a: b', 'No #1', '~x'])('a table can be called %s', async (name) => {
  const site = await makeApp();
  const { headers } = await importCsv(site, 'a,b\n1,2\n', { name });
  expect(await rowsOf(site, decodeURIComponent(headers.location.slice('/wiki/'.length)))).toEqual([{ a: '1', b: '2' }]);
});

test.each([
  ['a.xlsx', Buffer.from('PK\x03\x04\x14\0\0\0'), 'has to be saved as CSV first'],
  ['a.png', png, 'is not a CSV or TSV file'],
  ['a.csv', '', 'has something in it'],
  ['a.csv', 'a,b\n"x,1\n', 'Line 2 of the CSV has a stray quote'],
])('%s that cannot be read says why', async (name, bytes, words) => {
  expect(wordsOf(await postForm(await makeApp(), newTable, { file: new File([bytes], name) }))).toContain(words);
});

test('rows for an existing table take its notation, and a refusal names the line of the file', async () => {
  const site = await makeApp({ P: '||n||d||\n||0.5||2024-01-31||\n' });
  const url = '/wiki/P?action=import';
  expect(wordsOf(await preview(site, 'Title\n\nn;d\n1;x\n\n2;"a\nb"\n', {}, url))).toMatch(
    /Nothing was stored.*[Ll]ine 6/,
  );
  await importCsv(site, 'n;d\n1.004,5;03/04/2024 10:00\n', { [notation(0, 'n')]: ',', [notation(1, 'd')]: 'day' }, url);
  expect((await rowsOf(site, 'P')).slice(1)).toEqual([{ n: '1004.5', d: '2024-04-03 10:00' }]);
});

test('dates that show their order can be rewritten for a table that has the other', async () => {
  const site = await makeApp({ P: '||id||d||\n||a||01/31/2024||\n' });
  const [csv, url] = ['id,d\nb,25/04/2024\nc,03/04/24\n', '/wiki/P?action=import'];
  expect(wordsOf(await preview(site, csv, {}, url))).toContain('have the day first');
  await importCsv(site, csv, { [notation(1, 'd')]: 'day' }, url);
  expect((await rowsOf(site, 'P')).map(({ d }) => d)).toEqual(['01/31/2024', '2024-04-25', '2024-04-03']);
});
