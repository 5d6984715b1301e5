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
  const { found } = await searchable({ A: 'red fox\n', B: 'fox red\n', C: 'redder foxglove\n' });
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

test.each([
  ['rattle', 'rattles'],
  ['Rattling?', 'rattled'],
  ['hope', 'hoping'],
  ['batteries', 'battery'],
  ['capable', 'capability'],
  ['run', 'Running'],
  ['configure', 'configuration'],
])('%s finds %s, and marks it', async (query, form) => {
  const { wiki } = await searchable({ P: `the ${form} here\n`, Q: 'rat hop batter cap rung config\n' });
  expect((await wiki.search.find(query)).hits).toMatchObject([{ resource: 'P', marks: [[4, 4 + form.length]] }]);
});

test('phrases, prefixes, identifiers, numbers and other alphabets are not stemmed', async () => {
  const { found } = await searchable({ P: 'fans rattles rx_errors 10s https news cafés running\n' });
  for (const text of ['"rattle"', '"fan rattles"', 'rattled*', 'rx_error', '_error', '10', 'http', 'new', 'café']) {
    expect(await found(text), text).toEqual([]);
  }
  for (const text of ['"fans rattles"', 'runni*', 'rx_errors']) expect(await found(text), text).toEqual(['P']);
});

test('exact forms rank first, even against a title, and a snippet prefers them', async () => {
  const filler = 'word '.repeat(200);
  const { wiki, found } = await searchable({
    ASpreadForms: '= A =\nfans\n= B =\nrattled\n',
    BLongForms: `${filler} fans rattled\n`,
    'Fans rattles': 'fans rattles\n',
    Spread: '= A =\nfan\n= B =\nrattle\n',
    Together: `fans rattles ${filler} fan rattle\n`,
  });
  expect(await found('fan rattle')).toEqual(['Together', 'Spread', 'Fans rattles', 'BLongForms', 'ASpreadForms']);
  const { hits, total } = await wiki.search.find('fan rattle', { limit: 1 });
  expect([total, hits[0].snippet]).toEqual([5, expect.stringMatching(/fan rattle$/)]);
  await wiki.write([{ op: 'set', resource: 'Spread', content: 'rattling\n' }]);
  expect(await found('rattle', { glob: 'Spread' })).toEqual(['Spread']);
});

test.each([
  ['P', 'comet\n', 'P', 'P'],
  ['P', "comet\n= The ''big'' <one> =\n", 'The big <one>', 'The big <one>'],
  ['P', '= Top =\n== [[Lab|Deep]] end ==\ncomet\n', 'Deep end', 'Top'],
  ['P', '; Summary: Fan `rattles`\n= Description =\ncomet\n', 'Description', 'Fan rattles'],
  ['P', '; State: comet\n= Long text =\nx\n', 'P', 'P'],
  ['P', '= Top =\n{{{\ncomet\n}}}\n', 'Top', 'Top'],
  ['P', 'comet\n= A =\n= B =\n', 'P', 'P'],
  ['P', '= A =\n= B =\ncomet\n', 'B', 'A'],
  ['P', '{{{Data\ncomet\n}}}\n', 'Data', 'P'],
  ['P', '||id||Summary||\n||7||A comet||\n', 'A comet', 'P'],
  ['p.csv', 'board,note\nbbb,comet\n', 'bbb', 'p.csv'],
  ['p.json', '{"name": "Run", "cases": [{"log": "comet", "id": 4}]}', '4', 'Run'],
  ['p.yaml', `title: ${'x'.repeat(200)}\nnote: comet\n`, `${'x'.repeat(119)}…`, `${'x'.repeat(119)}…`],
  ['p.md', '---\ntitle: Guide\n---\n# Use *it*\ncomet\n', 'Use it', 'Guide'],
  ['p.md', '---\ntags: comet\n---\n# Guide\n', 'Guide', 'Guide'],
  ['p.json', '{"comet": ', 'p.json', 'p.json'],
])('a hit in %s with %j has its titles', async (page, text, title, pageTitle) => {
  const { wiki } = await searchable({ [page]: text });
  expect((await wiki.search.find('comet')).hits).toMatchObject([{ title, pageTitle }]);
});

test('the search screen shows a hit by its title, as text', async () => {
  const { send } = await makeApp({ 'bugs/7': '; Summary: <Fan> rattles\n' });
  const { body } = await send('GET', '/wiki/?action=search&q=rattle');
  expect(body).toContain('<a href="/wiki/bugs/7">&lt;Fan&gt; rattles</a>');
  expect(body).toContain('<mark>rattles</mark>');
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
    hits: [{ resource: 'P', kind: 'page', title: 'P', pageTitle: 'P', snippet: 'comet', marks: [[0, 5]] }],
    total: 1,
  });
  expect([(await get('/search')).statusCode, (await send('GET', '/search?q=comet')).statusCode]).toEqual([400, 401]);
});
