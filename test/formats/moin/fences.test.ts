import { describe, expect, test } from 'vitest';
import {
  add,
  append,
  contentOf,
  dataOf,
  expectEdit,
  move,
  parse,
  pathsOf,
  prepend,
  remove,
  rename,
  set,
} from '../../support/edit.js';
import { makeWiki } from '../../support/wiki.js';

const moin = (text) => `#format wiki\n${text}`;
const contents = (text) => pathsOf(parse(text)).map((path) => contentOf(text, path));

test.each([
  ['{{{\nmake}}}\n= A =\nx\n', ['make', 'x\n'], ['make}}}\n= A =\nx\n', 'x\n']],
  [' * run: {{{\n= A =\n }}}\n', ['= A =\n', ''], [' }}}\n']],
  ['a {{{#!python\nb}}} c {{{\nd\n}}} e\n', ['b', 'd\n'], []],
  ['{{{{\na}}} b}}}}\n', ['a}}} b'], ['a}}} b}}}}\n']],
  ['{{{\nif (a) {\n}}} b\n', ['if (a) {\n'], ['if (a) {\n}}} b\n']],
])('%j is read in one way after an instruction line, and in another without', (text, asMoin, asTbwiki) => {
  expect([contents(moin(text)), contents(text)]).toEqual([asMoin, asTbwiki]);
});

test.each(['a `{{{`\n', 'a `{{{#!python`\n', 'a {{{b}}}\n', '## a {{{\n', 'a {{{ b\n', '#pragma a {{{\n'])(
  '%j opens no block',
  (text) => expect(contents(moin(text))).toEqual([]),
);

test('data ends at the closing braces, and nested JSON stays whole', () => {
  const nested = { a: { b: { c: 1 } } };
  expect(dataOf(moin('{{{J\n{"a":{"b":{"c":1}}}\n}}}\n'), '#J')).toEqual(nested);
  expect(dataOf(moin('{{{J\n{"a":{"b":{"c":1}}}}}} x\n'), '#J')).toEqual(nested);
  expect(dataOf(moin('{{{T\n||a||\n||1||}}} x\n'), '#T')).toEqual([{ a: '1' }]);
  expect(dataOf(moin('{{{T\na: 1}}} x\n'), '#T', 'yaml')).toEqual({ a: 1 });
});

test('a #!wiki block holds blocks, which end with it, down to a limit', () => {
  const text = moin('{{{{#!wiki\n{{{\na\n}}}}\n{{{\nb\n}}}\n');
  expect(contents(text)).toEqual(['{{{\na\n', 'a\n', 'b\n']);
  expect(pathsOf(parse(moin('{{{#!wiki\n'.repeat(5000))))).toHaveLength(5);
});

describe('edits keep the text around the braces', () => {
  const page = moin(' * run: {{{\nmake}}} and wait\nend\n');
  const block = '#__block1';
  test.each([
    [set(block, 'a\nb'), ' * run: {{{\na\nb}}} and wait\nend\n'],
    [set(block, 'a\n'), ' * run: {{{\na\n}}} and wait\nend\n'],
    [set(block, '{{{'), undefined],
    [set(block, ''), ' * run: {{{\n}}} and wait\nend\n'],
    [set(block, '`make`', { part: 'outer' }), ' * run: `make` and wait\nend\n'],
    [append(block, 'test'), ' * run: {{{\nmake\ntest}}} and wait\nend\n'],
    [remove(block), ' * run:  and wait\nend\n'],
    [add('', { name: 'a', data: '1', before: block }), '; a: 1\n * run: {{{\nmake}}} and wait\nend\n'],
    [add('', { name: 'a', data: '1', after: block }), ' * run: {{{\nmake}}} and wait\n; a: 1\nend\n'],
    [add('', { kind: 'block', content: 'a}}}b' }), ' * run: {{{\nmake}}} and wait\nend\n{{{{\na}}}b\n}}}}\n'],
    [set(block, 'a }}} b'), undefined],
    [rename(block, 'N'), undefined],
  ])('%j', (edit, result) =>
    result === undefined
      ? expectEdit(page, edit).toBeRefused(/block|read back/)
      : expectEdit(page, edit).toGive(moin(result)),
  );

  test('in data', async () => {
    await expectEdit(moin('{{{D\r\na=1}}} x\r\n'), set('#D/a', '2'), add('#D', { name: 'b', data: '3' })).toGive(
      moin('{{{D\r\na=2\r\nb=3}}} x\r\n'),
    );
    await expectEdit(moin('{{{D\n||a||\n||1||}}}\n'), add('#D', { data: { a: '2' } })).toGive(
      moin('{{{D\n||a||\n||1||\n||2||}}}\n'),
    );
  });

  test("a block that moves to a TBWiki page gets that page's fences", async () => {
    const { wiki, text } = await makeWiki({ M: moin('a {{{#!highlight sh\nls}}} b\n'), T: 'x\n' });
    await wiki.write([{ op: 'move', resource: 'M#__block1', to: 'T' }]);
    expect([text('M'), text('T')]).toEqual([moin('a  b\n'), 'x\n{{{#!highlight sh\nls\n}}}\n']);
  });
});

describe('the instruction line', () => {
  test('stays on top', async () => {
    await expectEdit(moin('a\n'), prepend('', 'b')).toGive(moin('b\na\n'));
    await expectEdit(moin('; a: 1\n'), add('', { name: 'b', data: '2', before: '#a' })).toGive(
      moin('; b: 2\n; a: 1\n'),
    );
  });

  test('does not come to the top by an edit of an item', async () => {
    const text = '; a: 1\n#format wiki\n= S =\nx {{{\ny}}}\n';
    await expectEdit(text, remove('#a')).toBeRefused(/instruction line/);
    await expectEdit(text, move('#a', { to: '#S' })).toBeRefused(/instruction line/);
  });

  test("can be removed with the page's content, and a block that this leaves open is a problem", async () => {
    const { wiki } = await makeWiki({ P: moin('{{{\nmake}}}\n') });
    await wiki.write([{ op: 'set', resource: 'P', content: '{{{\nmake}}}\n' }]);
    expect((await wiki.item('P')).problems).toMatchObject([{ detail: expect.stringContaining('never closed') }]);
  });
});
