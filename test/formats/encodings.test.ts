import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { charsetNamed } from '../../src/formats/core/charsets/code-pages.js';
import { decode, encode } from '../../src/formats/core/charsets/encoding.js';
import { problemsOf } from '../../src/items/address/problems.js';
import { textOfPart } from '../../src/items/read/describe.js';
import { add, append, dataOf, expectEdit, move, parse, placeIn, remove, set } from '../support/edit.js';

/** Text as UTF-8, and numbers as single bytes. */
const bytesOf = (...parts) =>
  Buffer.concat(parts.map((it) => (typeof it === 'number' ? Buffer.of(it) : Buffer.from(it))));

test.each([undefined, 'utf-8', 'utf-16le', 'utf-16be', 'cp1251', 'shift_jis', 'euc-jp', 'gb18030', 'big5', 'euc-kr'])(
  'any bytes read as %s are well-formed text, which gives the same bytes back',
  (name) =>
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 40 }), (array) => {
        const { text, encoding } = decode(Buffer.from(array), name && charsetNamed(name));
        expect(text.isWellFormed()).toBe(true);
        expect(encode(text, encoding)).toEqual(Buffer.from(array));
      }),
      { seed: 1, numRuns: 300 },
    ),
);

test.each(['hex', 'base64', 'utf-7', 'utf-32', 'klingon', 'constructor', ''])('%j names no charset', (name) =>
  expect(charsetNamed(name)).toBeUndefined(),
);

describe('a page whose encoding nobody has named', () => {
  test.each([
    'Köln, Größe, Übermaß',
    '„Gruß“',
    '«\u00a0café\u00a0» à côté, déjà créée, œuvre',
    '“IRMÃ” não, informações',
    '¿Qué? ¡Él! 1º 2ª año',
    'hääyö, päättää',
    'þú þýðir það',
    'Alþingi ræðir nýja íþróttahúsið við Guðnýju og Bergþór',
    'Guðný',
    'Það er ekki hægt að ræsa tölvuna',
    'Føroyskt mál við høvuðsstaðnum',
    'Søren på Ærø, miljø, snøen',
    'più così però città, perché',
    'õhtu, võõras, šokolaad',
    'amanhã, maçã, irmãs, nºs 1 e 2, 1ºandar',
    'çà et là, cœur, août, reçu, deuxième, Noël',
    'äöüß ÄÖÜ',
    '25 °C ±0,5 µA 3×4 m² ½ £5 €7 ©®™',
    '— · — ———— •••',
    'it’s “so”…',
  ])('reads %j as Western, with no problem', (value) => {
    const page = parse(iconv.encode(`; note: ${value}\n`, 'cp1252'));
    expect([page.root.body.data(), problemsOf(page.root)]).toEqual([{ note: value }, []]);
  });

  test.each([
    ['cp1251', 'Плата не загружается'],
    ['cp1251', 'да'],
    ['koi8-r', 'Плата не загружается'],
    ['cp866', 'Плата не загружается'],
    ['shift_jis', '日本'],
    ['shift_jis', 'テスト'],
    ['shift_jis', 'ボードが起動しません'],
    ['euc-jp', 'ボードが起動しません'],
    ['gbk', '开发板无法启动'],
    ['gbk', '库存'],
    ['gbk', '是'],
    ['gbk', '否'],
    ['gbk', '系统 状态'],
    ['gbk', 'é 启动失败 café'],
    ['big5', '測試'],
    ['euc-kr', '보드가 부팅되지 않습니다'],
  ])('has a problem that names the setting if it is in %s: %s', (name, value) => {
    const page = parse(iconv.encode(`; id: 1\n; note: ${value}\n`, name));
    const problem = { line: 2, column: 9, detail: expect.stringContaining('"encodings"') };
    expect(problemsOf(page.root)).toMatchObject([problem]);
    expect(problemsOf(placeIn(page, '#note'))).toMatchObject([problem]);
    expect(problemsOf(placeIn(page, '#id'))).toEqual([]);
  });

  test.each([
    ['windows-1254', 'Kart çalışıyor değil'],
    ['windows-1254', 'Bağlantı hatası'],
    ['windows-1250', 'Płyta nie uruchamia się'],
    ['windows-1250', 'Deska se nespouští, příliš horká'],
    ['windows-1250', 'A kártya nem működik'],
    ['windows-1250', 'Placa nu funcţionează'],
    ['windows-1250', 'Ploča ne radi'],
    ['windows-1257', 'Plate nestrādā, kļūda ierīcē'],
    ['windows-1257', 'Plokštė neveikia, daug klaidų'],
  ])('is read as %s, which is said to be a guess: %s', (name, value) => {
    const { root } = parse(iconv.encode(`; note: ${value}\n`, name));
    expect(root.body.data()).toEqual({ note: value });
    expect(problemsOf(root)).toMatchObject([{ detail: expect.stringMatching(`${name} is only a guess.*"encodings"`) }]);
  });

  test('has such a problem in ISO-2022-JP, which is all ASCII', () =>
    expect(problemsOf(parse('; a: \x1b$BF|K\\\x1b(B\n').root)).toMatchObject([{ detail: /ISO-2022-JP/ }]));

  const russian = (id) => iconv.encode(`; id: ${id}\n; note: Плата не загружается после обновления\n`, 'cp1251');

  test('is read in the likeliest code page', () =>
    expect(dataOf(russian(1), '#note')).toBe('Плата не загружается после обновления'));

  test('takes ASCII while it is in doubt', () => expectEdit(russian(1), set('#id', '2')).toGive(russian(2)));

  test('takes no new letter while it is in doubt', () =>
    expectEdit(russian(1), set('#id', 'Щ')).toBeRefused(/"encodings"/));
});

describe('a stray byte in UTF-8', () => {
  const page = (a, b) => bytesOf(`; a: ${a}\n; c: x`, 0x92, `y\n; b: ${b}\n`);

  test('spoils only itself, and is a problem at its place', () => {
    const { root } = parse(page('Geë', 1));
    expect(root.body.data()).toEqual({ a: 'Geë', c: 'x’y', b: '1' });
    expect(problemsOf(root)).toMatchObject([{ line: 2, column: 7, detail: expect.stringContaining('0x92') }]);
  });

  test('does so also where strays outnumber the accents', () =>
    expect(dataOf(bytesOf('; a: Köln ', 0x93, 'x', 0x94), '#a')).toBe('Köln “x”'));

  test('is kept through edits on both sides of it', () =>
    expectEdit(page('Geë', 1), set('#a', '日本語'), set('#b', '😀')).toGive(page('日本語', '😀')));

  test('is kept when the last accent goes', () => expectEdit(page('Geë', 1), set('#a', 'x')).toGive(page('x', 1)));

  test('is kept when the whole page is written with its line unchanged', () =>
    expectEdit(page('Geë', 1), set('', '; a: Zoë\n; c: x’y\n; b: 2\n')).toGive(page('Zoë', 2)));

  test('is kept by appending', () =>
    expectEdit(page('Geë', 1), append('', 'é')).toGive(bytesOf(page('Geë', 1), 'é\n')));

  test('goes with its item', () => expectEdit(page('Geë', 1), remove('#c')).toGive('; a: Geë\n; b: 1\n'));

  test('is kept beside a row that moves', () =>
    expectEdit(bytesOf('||a||\n||é||\n||', 0x92, '||\n'), move('#0', { after: 1 })).toGive(
      bytesOf('||a||\n||', 0x92, '||\n||é||\n'),
    ));
});

describe('lines that end in CR alone', () => {
  test('are read as lines, and the page keeps its exact content', () => {
    const { root } = parse('; a: 1\r; b: 2\r');
    expect([root.body.data(), problemsOf(root), textOfPart(root)]).toEqual([
      { a: '1', b: '2' },
      [],
      '; a: 1\r; b: 2\r',
    ]);
  });

  test('are kept, and new lines follow them', () =>
    expectEdit('||a||\r||1||\r', set('#0/a', '2'), add('', { data: { a: '3' } })).toGive('||a||\r||2||\r||3||\r'));

  test.each([
    ['a=1\rb=2\r', 'a=1\nb=2\n'],
    ['a=1\nb=2\n', 'a=1\rb=2\r'],
    ['a=1\rb=2\r', 'a=1\r\nb=3\r\n'],
  ])('the whole page %j can be set to %j', (before, after) => expectEdit(before, set('', after)).toGive(after));

  test('are a problem if another program has added an LF', () =>
    expect(problemsOf(parse('; a: 1\r; b: 2\r\n').root)).toMatchObject([{ line: 1, column: 7 }]));
});
