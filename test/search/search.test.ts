import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeApp } from '../support/app.js';
import { makeWiki } from '../support/wiki.js';

async function searchable(pages, options) {
  const made = await makeWiki(pages, options);
  const found = async (text, more) => (await made.wiki.search.find(text, more)).hits.map(({ resource }) => resource);
  return { ...made, found };
}

test('a hit is the smallest section, block or row that holds the words', async () => {
  const { found } = await searchable({
    Lab: 'intro\n= A =\n; Owner: ops\n== Deep end ==\nshark\n{{{#Hidden\nkey=cipher\n}}}\n||id||colour||\n||x||teal||\n',
    'run.json':
      '{"board": "caf\\u00e9", "sets": [{"name": "a/b", "cases": [{"log": "oops\\npanic"}]}], "a/b": ["tag"]}',
    'test.yaml': '# remark\nbase: &b\n  - shared\n',
    'bad.json': '{"half": ',
    'logo.png': Buffer.from('\0\0pixel'),
  });
  const expected = {
    intro: ['Lab'],
    ops: ['Lab#A'],
    'deep shark': ['Lab#Deep_end'],
    cipher: ['Lab#Hidden'],
    colour: ['Lab#__table1'],
    teal: ['Lab#__table1/id=x'],
    'shark teal': ['Lab#Deep_end'],
    'ops cipher': ['Lab#A'],
    'intro teal': ['Lab'],
    'intro panic': [],
    café: ['run.json'],
    panic: ['run.json#sets/0/cases/0'],
    tag: ['run.json#a~2Fb/0'],
    remark: ['test.yaml'],
    shared: ['test.yaml#base/0'],
    half: ['bad.json'],
    logo: ['logo.png'],
    pixel: [],
  };
  for (const [text, resources] of Object.entries(expected)) expect(await found(text), text).toEqual(resources);
});

test.each([
  ['Crème BRÛLÉE', 'creme brulee'],
  ['creme', 'CRE\u0300ME'],
  ['Straße in Łódź', 'STRASSE lodz'],
  ['İstanbul', 'istanbul'],
  ['ΟΔΌΣ', 'οδος'],
  ['Ёлка', 'елка'],
  ['私は東京都に住む', '東京'],
  ['新しいLinuxカーネル', 'linux ｶｰﾈﾙ'],
  ['서울에서', '서울'],
  ['ภาษาไทยง่าย', 'ไทย'],
  ['Functional.serial_rx', 'serial_rx'],
  ['zeppelin', 'zep*'],
])('%s is found by %s', async (text, query) => {
  expect(await (await searchable({ P: `${text}\n`, Q: 'other 京東\n' })).found(query)).toEqual(['P']);
});

test('a phrase keeps its order, and a word is not a prefix', async () => {
  const { found } = await searchable({ A: 'red fox\n', B: 'fox red\n', C: 'redder foxes\n' });
  expect([await found('"red fox"'), await found('red fox')]).toEqual([['A'], ['A', 'B']]);
});

test('names and dense passages rank first; paging and globs keep the total true', async () => {
  const filler = 'word '.repeat(200);
  const { wiki, found } = await searchable({
    'a/Long': `${filler} serial\n`,
    'a/Short': 'serial cable\n',
    Serial: 'about ports\n',
    ...Object.fromEntries([1, 2, 3, 4].map((n) => [`Other${n}`, 'nothing\n'])),
  });
  expect(await found('serial')).toEqual(['Serial', 'a/Short', 'a/Long']);
  const paged = await wiki.search.find('serial', { glob: 'a/*', limit: 1, offset: 1 });
  expect(paged).toMatchObject({ total: 2, hits: [{ resource: 'a/Long' }] });
});

test('a snippet is plain text around the words, however far in they are', async () => {
  const { wiki } = await searchable({
    P: `${'lorem ipsum\n'.repeat(9000)}the '''Zéppelin''' <left>\n${'end '.repeat(99)}`,
  });
  const { hits } = await wiki.search.find('zeppelin');
  const [{ snippet, marks }] = hits;
  expect(snippet).toMatch(/^…(?:lorem |ipsum )+the Zéppelin <left>(?: end)+…$/);
  expect(marks.map((mark) => snippet.slice(...mark))).toEqual(['Zéppelin']);
  expect((await wiki.search.find('lorem')).total).toBe(1);
});

test('no text is a syntax error', async () => {
  const { wiki, found } = await searchable({ P: 'this AND that NEAR title\n' });
  const marks = fc.constantFrom(
    '"',
    '*',
    '(',
    ')',
    ':',
    '^',
    '-',
    '\0',
    "'",
    ' ',
    'AND',
    'NEAR',
    'title',
    '\ud800',
    '\u0301',
    'ﷺ',
  );
  const text = fc.array(marks, { maxLength: 12 }).map((parts) => parts.join(''));
  await fc.assert(
    fc.asyncProperty(text, async (typed) => void expect((await wiki.search.find(typed)).total).toBeLessThan(2)),
    { seed: 6, numRuns: 300 },
  );
  expect([await found('title: (NEAR'), await found('* "')]).toEqual([['P'], []]);
  await expect(found('a '.repeat(33))).rejects.toMatchObject({ code: 'too_large' });
});

test('writes show in the next search, and edits on disk soon', async () => {
  const rows = Array.from({ length: 1500 }, (_, at) => `||r${at}||plain||\n`).join('');
  const { wiki, found, save } = await searchable({ T: `||id||v||\n${rows}`, Gone: 'comet\n' });
  expect(await found('comet')).toEqual(['Gone']);
  await wiki.write([
    { op: 'set', resource: 'T#id=r700/v', content: 'comet' },
    { op: 'remove', resource: 'Gone' },
  ]);
  expect(await wiki.search.find('comet')).toMatchObject({ total: 1, hits: [{ resource: 'T#id=r700' }] });
  await wiki.write([{ op: 'remove', resource: 'T#0' }]);
  expect([await found('comet'), (await wiki.search.find('plain')).total]).toEqual([['T#id=r700'], 1498]);
  await wiki.write([{ op: 'set', resource: 'T', content: 'plain\n' }]);
  expect((await wiki.search.find('plain')).total).toBe(1);
  save('sub/New', 'comet\n');
  await expect.poll(() => found('comet'), { timeout: 30_000 }).toEqual(['sub/New']);
});

test('a hit that an edit on disk has just made untrue is not answered', async () => {
  const { found, save } = await searchable({ P: '= A =\ncomet\n= B =\nrock\n' });
  await found('comet');
  save('P', '= A =\nrock\n= B =\nthe comet\n');
  expect(await found('comet')).toEqual(['P#B']);
});

test('a read-only wiki is searched without a trace, past a page that is too large', async () => {
  const limits = { pageBytes: 100 };
  const { found, exists } = await searchable({ P: 'comet\n', Big: 'comet '.repeat(99) }, { readOnly: true, limits });
  expect([await found('comet'), exists('.tbitems')]).toEqual([['P'], false]);
});

test('the route needs a query, and a token where there are tokens', async () => {
  const { send } = await makeApp({ P: 'comet\n' }, { tokens: ['read:r:key'] });
  const get = (url) => send('GET', url, undefined, { authorization: 'Bearer key' });
  expect((await get('/search?q=comet')).json()).toEqual({
    hits: [{ resource: 'P', kind: 'page', snippet: 'comet', marks: [[0, 5]] }],
    total: 1,
  });
  expect([(await get('/search')).statusCode, (await send('GET', '/search?q=comet')).statusCode]).toEqual([400, 401]);
});
