import { expect, test } from 'vitest';
import { expectMerge, marked, merge } from '../../support/merge.js';

test.each([
  ['a missing final newline', 'a=1', 'a=1\nb=2', 'a=1\nc=3', 'a=1\nb=2\nc=3'],
  ['a final newline that one side adds', 'a=1', 'a=1\n', 'a=2', 'a=2\n'],
  ['line ends that one side converts', 'a=1\n', 'a=1\r\n', 'a=2\nb=3\n', 'a=2\r\nb=3\r\n'],
  ['mixed line ends', 'a=1\r\nb=1\nc=1\r\n', 'a=2\r\nb=1\nc=1\r\n', 'a=1\r\nb=2\nc=1\r\n', 'a=2\r\nb=2\nc=1\r\n'],
  ['lines that end in CR', 'a=1\rb=1\r', 'a=2\rb=1\r', 'a=1\rb=2\r', 'a=2\rb=2\r'],
  ['a byte-order mark that one side removes', '\uFEFFa=1\n', 'a=1\n', '\uFEFFa=2\n', 'a=2\n'],
  [
    'markers with the line ends of the page',
    'a=1\r\n',
    'a=2\r\n',
    'a=3\r\n',
    marked('a=2\n', 'a=3\n').replaceAll('\n', '\r\n'),
  ],
])('%s', (_, ...texts) => expectMerge('a.env', ...texts));

const latin1 = (text) => Buffer.from(text, 'latin1');
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const withStrayByte = (text) => Buffer.concat([Buffer.from(`${text}c=äöüß`), latin1('\xff\n')]);

test.each([
  ['one side converts to UTF-16', 'a=é\nb=1\n', utf16('a=é\nb=1\n'), 'a=é\nb=ü\n', utf16('a=é\nb=ü\n')],
  ['one side converts to UTF-8', latin1('a=café\n'), 'a=café\n', latin1('a=café\nb=für\n'), 'a=café\nb=für\n'],
  ['one side is left all ASCII', latin1('a=café\n'), 'a=tea\n', latin1('a=café\nb=für\n'), latin1('a=tea\nb=für\n')],
  ['only UTF-8 holds both', 'a=1\nb=1\n', latin1('a=café\nb=1\n'), 'a=1\nb=日本語\n', 'a=café\nb=日本語\n'],
  [
    'a stray byte stays',
    withStrayByte('a=1\nb=1\n'),
    withStrayByte('a=2\nb=1\n'),
    withStrayByte('a=1\nb=22\n'),
    withStrayByte('a=2\nb=22\n'),
  ],
])('%s', (_, base, ours, theirs, merged) => {
  expect(merge('a.env', base, ours, theirs)).toEqual({ bytes: Buffer.from(merged), conflicts: [] });
  expect(merge('a.env', base, theirs, ours)).toEqual({ bytes: Buffer.from(merged), conflicts: [] });
});

test('a binary page is taken from the side that changed it, and is ours if both did', () => {
  const [base, ours, theirs] = [1, 2, 3].map((byte) => Buffer.of(0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, byte));
  expect(merge('a.png', base, base, theirs)).toEqual({ bytes: theirs, conflicts: [] });
  expect(merge('a.png', base, ours, theirs)).toMatchObject({ bytes: ours, conflicts: [{ resource: 'a.png' }] });
});

test('a side that holds markers is merged by lines', () => {
  const left = '<<<<<<< HEAD\na=1\n=======\na=2\n>>>>>>> topic\n';
  expectMerge('a.env', 'a=0\nb=1\n', `${left}b=1\n`, 'a=0\nb=2\n', `${left}b=2\n`);
});

test('markers take their labels and size, and a favoured side leaves none', () => {
  const sides = ['a.env', 'a=1\nb=1\n', 'a=2\nb=1\n', 'a=3\nb=3\n'];
  const labelled = merge(...sides, { labels: { ours: 'HEAD', theirs: 'topic' }, markerSize: 9 });
  expect(String(labelled.bytes)).toBe('<<<<<<<<< HEAD\na=2\n=========\na=3\n>>>>>>>>> topic\nb=3\n');
  expect(labelled.conflicts).toEqual([
    { resource: 'a.env#a', detail: expect.stringContaining('different values'), line: 1 },
  ]);
  expect(merge(...sides, { favor: 'ours' })).toEqual({
    bytes: Buffer.from('a=2\nb=3\n'),
    conflicts: labelled.conflicts,
  });
});
