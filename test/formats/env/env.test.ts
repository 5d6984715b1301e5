// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are shell text
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  add,
  append,
  expectEditOf,
  move,
  parse,
  remove,
  rename,
  set,
  setData,
  tryEdits,
  update,
} from '../../support/edit.js';
import { envText } from '../../support/generators/settings.js';
import { values } from '../../support/pages.js';
import { check } from '../../support/properties.js';
import { readWithShell } from '../../support/settings-readers.js';

const read = (text, page = 'p.env') => parse(text, page).root.body;
const expectEdit = (text, ...edits) => expectEditOf('p.env', text, ...edits);

describe('reading', () => {
  test.each([
    ['export A=1 # one\nreadonly B=a#b\n', { A: '1', B: 'a#b' }],
    ['A=\'x \\ "\'\nB="\\$ \\a \\\\ \'"\n', { A: 'x \\ "', B: "$ \\a \\ '" }],
    ['A=a\\ b\'c\'"d"\\\ne\nB="1\\\n2\n3"\n', { A: 'a bcde', B: '12\n3' }],
    ['A=1 B=2\nA=3; export C B=4', { A: '3', B: '4' }],
    ['A=1\n: <<-"E" <<F\n\tB=2\n\tE\nB=\'\nF\nC=3\n', { A: '1', C: '3' }],
    ['f() {\n  B=2\n  case x in\n  if) B=3;;\n  (y|done) ;;\n  esac\n}\nA=1\n', { A: '1' }],
    ['inherit "x\nB=2\n" \\\nC=3\nA=1\n', { A: '1' }],
    ['if false\nthen\nB=2\nfi\nfalse &&\nB=3\n(\nB=4\n)\nC=1 | :\nA=1\n', { A: '1' }],
    ["# it's\n: $(: # it's\n: <<E\n'\nE\n) $((1<<2))\nA=1\n", { A: '1' }],
  ])('%j is read as sh reads it', (text, data) => {
    expect([read(text).data(), read(text).problems]).toEqual([data, []]);
    expect(readWithShell(text, ['A', 'B', 'C'])).toEqual(data);
  });

  test.each(['$HOME/x', '${B:-"a b"}', '$(echo "a)" \'b\')', '`echo a b`', '$((1 + (2)))'])(
    '%s keeps its text',
    (word) => {
      expect(read(`A=${word}\nB="${word}"\n`).data()).toEqual({ A: word, B: word });
    },
  );

  test("bash's functions and arrays, and Fuego's, hold no settings", () => {
    const text = 'function f {\n B=1\n}\noverride-func g() {\n B=2\n}\nL=(\n B=3 if\n)\nA=1\n';
    expect([read(text).data(), read(text).problems]).toEqual([{ A: '1' }, []]);
  });

  test.each([
    ['A=two words\n', 'put it in quotes'],
    ['A = 1\n', 'Remove the spaces'],
    ['a.b=1\n', 'A name has letters'],
    ["A=it's\nB=1\n", 'quote or bracket is never closed'],
    ['cat <<E\nB=1\n', 'here-document is never closed'],
    ['if x; then\nB=1\n', '"if" is never closed'],
  ])('%j has a problem', (text, detail) => {
    expect([read(text).data(), read(text).problems]).toMatchObject([{}, [{ detail: expect.stringContaining(detail) }]]);
  });

  test('deep nesting does not overflow the stack', () => {
    for (const opener of ['"$(', '$(<<', '${', '{ ', '( ']) {
      expect(read(`A=1\n${opener.repeat(50_000)}`).data()).toEqual({ A: '1' });
    }
  });

  test.each([
    ['bbb.board', 'inherit "base"\nA=1\n', 'env'],
    ['configs/bbb_defconfig', 'CONFIG_A=y\n', 'env'],
    ['a.env', 'A="\n= x =\n"\ncat <<E\n; a: b\nE\n', 'env'],
    ['bbb.board', "It's a board.\n= Notes =\nIt's slow.\n", 'tbmarkup'],
    ['bbb.board', '; Owner: lab\n', 'tbwikidb'],
  ])('%s with %j is %s', (page, text, format) => {
    expect(read(text, page).format).toBe(format);
  });
});

describe('editing', () => {
  test.each([
    ['quotes and comments stay', "export A='x' # c\r\n", set('#A', 'y z'), "export A='y z' # c\r\n"],
    ['quotes come when needed', 'A=1\n', set('#A', 'y z'), 'A="y z"\n'],
    ['an expansion is written as text', 'A=1\n', set('#A', '$(date)'), "A='$(date)'\n"],
    ['double quotes escape', 'A="1"', set('#A', '$5 "x"'), 'A="\\$5 \\"x\\""'],
    ['an apostrophe', "A='1'\n", set('#A', "it's $5"), 'A="it\'s \\$5"\n'],
    ['an expansion outlasts an update', 'A="$B"\n', update('', { A: '$B', C: 1 }), 'A="$B"\nC="1"\n'],
    ['a new line is like its neighbour', 'export A=1\nrun\n', update('', { B: 2 }), 'export A=1\nexport B=2\nrun\n'],
    ['an added field', 'A=1\n', add('', { name: 'B', data: "'$" }), 'A=1\nB="\'\\$"\n'],
    ['a new file', '', setData('', { A: 'x y' }), 'A="x y"\n'],
    ['the last of two counts', 'A=1\nA=2; B=3\n', update('', { A: 4 }), 'A=1\nA=4; B=3\n'],
    ['text is appended to a value', 'A="\\$"\n', append('#A', '5'), 'A="\\$5"\n'],
    ['a removal', 'A="1\n2" # c\nB=2\n', remove('#A'), 'B=2\n'],
    ['a rename', 'export A="$B"\n', rename('#A', 'C'), 'export C="$B"\n'],
    ['a move', 'A=1\n# b\nB=$C # c\n', move('#B', { before: '#A' }), '# b\nB=$C # c\nA=1\n'],
  ])('%s', (_, before, edit, after) => expectEdit(before, edit).toGive(after));

  test.each([
    ['A=1\n', update('', { 'a b': '1' }), 'cannot name a shell variable'],
    ['A=1\n', set('#A', 'a\0'), 'NUL'],
    ['A=1; run\n', remove('#A'), 'shares its line'],
    ['A="$PATH"\n', append('#A', ':x'), 'has an expansion'],
  ])('refusal %#', (text, edit, detail) => expectEdit(text, edit).toBeRefused(detail));

  test('sh reads what was written', () =>
    check(envText, fc.constantFrom(...'abcdefg'), values, async (text, name, value) => {
      const result = await tryEdits(text, [update('', { [name]: value })], 'p.env');
      if (value.includes('\r\n')) return;
      expect(read(result).data()[name]).toBe(value);
      expect(readWithShell(result, [...'abcdefg', '__proto__'])).toEqual(read(result).data());
    }));
});

describe('a defconfig', () => {
  const text = 'A=y\nNAME="x"\n# B is not set\n# C is not set\n';
  const expectKconfig = (edit) => expectEditOf('bbb_defconfig', text, edit);

  test('has strings in double quotes, and tristates and numbers in none', () =>
    expectKconfig(update('', { A: 'm', NAME: '1', D: 'y', E: 'abc', F: '0x10', G: '$a"' })).toGive(
      'A=m\nNAME="1"\nD=y\nE="abc"\nF=0x10\nG="\\$a\\""\n# B is not set\n# C is not set\n',
    ));

  test.each([update('', { C: 'y' }), add('', { name: 'C', data: 'y' })])(
    'an option takes the place of its "is not set"',
    (edit) => expectKconfig(edit).toGive(text.replace('# C is not set', 'C=y')),
  );

  test('takes no line break', () => expectKconfig(set('#NAME', 'a\nb')).toBeRefused('Kconfig'));
});
