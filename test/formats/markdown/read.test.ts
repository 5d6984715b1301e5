import { describe, expect, test } from 'vitest';
import { problemsOf } from '../../../src/items/address/problems.js';
import { parse, pathsOf, placeIn } from '../../support/edit.js';

const page = (text) => parse(text, 'p.md');
const dataOf = (text, path = '') => placeIn(page(text), path).body.data();
const paths = (text) => pathsOf(page(text));
const problems = (text) => problemsOf(page(text).root).map(({ line, detail }) => `${line}: ${detail}`);

describe('data', () => {
  test('front matter is typed, and fields are text', () => {
    const text = '---\npoints: 3\ntags: [a, b]\n---\nowner:: Kim\n\n# Log\n**due date**:: 3\nempty::\n';
    expect(dataOf(text)).toEqual({ points: 3, tags: ['a', 'b'], owner: 'Kim', 'due date': '3', empty: '' });
    expect(dataOf(text, '#tags/1')).toBe('b');
    expect(dataOf(text, '#Log')).toEqual({ 'due date': '3', empty: '' });
    expect(dataOf(text, '#due_date')).toBe('3');
  });

  test('a page without fields is an empty record, and such a section has no data', () => {
    expect([dataOf(''), dataOf('# A\ntext\n'), dataOf('# A\ntext\n', '#A')]).toEqual([{}, {}, null]);
  });

  test.each([
    ['CRLF and a BOM', '\uFEFF---\r\na: 1\r\n---\r\n', { a: 1 }],
    ['dots as its end', '---\na: 1\n...\n', { a: 1 }],
    ['spaces after the markers, and no final newline', '--- \na: 1\n--- ', { a: 1 }],
    ['prose between two rules', '---\nSome words\n---\n', {}],
    ['a list between two rules', '---\n- a: 1\n---\n', {}],
    ['no end', '---\na: 1\n', {}],
    ['a blank line above it', '\n---\na: 1\n---\n', {}],
  ])('front matter with %s', (_, text, data) => {
    expect([dataOf(text), problems(text)]).toEqual([data, []]);
  });

  test.each([
    'use std::vector',
    'see `a:: b`',
    '- a:: b',
    '- item\n  a:: b',
    '> a:: b',
    '    a:: b',
    '```\na:: b\n```',
    '<!--\na:: b\n-->',
  ])('%j has no field', (text) => expect(dataOf(text)).toEqual({}));

  test('a field right below a list is still a whole line', () => {
    expect(dataOf('- item\nstatus:: open\n')).toEqual({ status: 'open' });
  });

  test('a field hides a key of the front matter, and says so', () => {
    const text = '---\na: 1\n---\na:: 2\n';
    expect(dataOf(text)).toEqual({ a: '2' });
    expect(problems(text)).toEqual([expect.stringMatching(/^4: The key "a" has another value in the front matter/)]);
  });

  test('broken front matter is a problem, and the rest stays usable', () => {
    const text = '---\na: [1\n---\n# One\n';
    expect(problems(text)).toEqual([expect.stringMatching(/front matter is not valid YAML/)]);
    expect(paths(text)).toEqual(['#One']);
  });
});

describe('sections', () => {
  test('have ATX and setext headings', () => {
    const text = 'One\n===\n## Two ##\nThree\nlines\n---\n   ### C#\n#hashtag\n####### seven\n#\n';
    expect(
      paths(text)
        .map((path) => placeIn(page(text), path).node)
        .map(({ name, level }) => [name, level]),
    ).toEqual([
      ['One', 1],
      ['Two', 2],
      ['Three lines', 2],
      ['C#', 3],
    ]);
  });

  test('what stands in a list, a quote or HTML is prose', () => {
    const text = '- # a\n\n  ```json\n  1\n  ```\n\n> # b\n>\n> | c |\n> |---|\n\n<!--\n# d\n-->\n';
    expect(paths(text)).toEqual([]);
  });

  test('a no-break space that spoils a heading is a problem', () => {
    expect(problems('text\n##\u00A0Boards\n')).toEqual([expect.stringMatching(/^2: This line is no heading/)]);
  });

  test('a git conflict makes no heading and no row', () => {
    const text = '# A\n| id |\n|----|\n| 1 |\n<<<<<<< HEAD\n| 2 |\n=======\n| 3 |\n>>>>>>> other\n';
    expect(dataOf(text, '#__table1')).toEqual([{ id: '1' }]);
    expect(page(text).root.body.children).toHaveLength(1);
    expect(problems(text)).toEqual([expect.stringMatching(/^5: .* unresolved git conflict/)]);
  });

  test('quotes that would take quadratic time are a problem, and the rest is read', () => {
    const text = `${'> ```\nb\n'.repeat(1000)}# End\n`;
    expect([paths(text), problems(text)]).toEqual([['#End'], [expect.stringMatching(/Hundreds of quotes/)]]);
  });

  test('quotes that nest too deeply are a problem', () => {
    expect(problems(`${'>'.repeat(200)} a\n`)).toEqual([expect.stringMatching(/nest 100 levels/)]);
  });
});

describe('fences', () => {
  test.each([
    ['json', '', 'json'],
    ['JSON title="a: b"', '', 'json'],
    ['yaml:Rig', 'Rig', 'yaml'],
    [':Rig', 'Rig', undefined],
    ['#!Table:All rigs', 'All rigs', 'Table'],
    ['#Secret', 'Secret', undefined],
    ['c++', '', 'c++'],
  ])('the info string %s', (info, name, processor) => {
    const { node } = placeIn(page(`~~~ ${info}\n1\n~~~\n`), '#__block1');
    expect([node.name, node.fence.processor]).toEqual([name, processor]);
  });

  test('JSON and YAML have items', () => {
    expect(dataOf('```json\n{"a": [1]}\n```\n', '#__block1/a/0')).toBe(1);
    expect(dataOf('```yaml:Rig\na: true\n```\n', '#Rig/a')).toBe(true);
  });

  test('code is not taken for wiki markup or settings', () => {
    expect(paths('```sh\nA=1\n```\n\n```\n= a =\n; b: c\n```\n')).toEqual(['#__block1', '#__block2']);
  });

  test('only a fence as long and of the same kind closes one', () => {
    expect(placeIn(page('````\n```\n~~~~\n`````\n'), '#__block1').content).toBe('```\n~~~~\n');
    expect(problems('text\n\n````\n```\n')).toEqual(['3: This block is never closed. End it with a line "````".']);
  });
});

describe('pipe tables', () => {
  test('have escapes, short rows, bold headings and optional outer pipes', () => {
    const text = '**id** | max temp\n:-- | --:\na\\|b | `x \\| y`\nc\n';
    expect(dataOf(text, '#__table1')).toEqual([
      { id: 'a|b', max_temp: '`x | y`' },
      { id: 'c', max_temp: '' },
    ]);
    expect(dataOf(text, '#id=a|b/max_temp')).toBe('`x | y`');
  });

  test('a bare pipe in code splits the cell, which is a problem', () => {
    expect(problems('| a |\n|---|\n| `x|y` |\n')).toEqual([expect.stringMatching(/^3: This row has 2 cells/)]);
  });

  test('one that is cut off for its short rows says so', () => {
    const text = `${'|a'.repeat(300)}|\n${'|-'.repeat(300)}|\n${'|x|\n'.repeat(300)}`;
    expect(problems(text)).toEqual([expect.stringMatching(/the table ends here/)]);
  });

  test("may be a Table block's rows", () => {
    expect(dataOf('```#!Table:T\n| id |\n|----|\n| a  |\n```\n', '#T/id=a')).toEqual({ id: 'a' });
  });
});

test.each([
  ['= Notes =\ntext\n', 'tbmarkup'],
  ['; Owner: lab\n', 'tbwikidb'],
  ['{{{\ncode\n}}}\n', 'tbmarkup'],
  ['||a||b||\n||1||2||\n', 'moin_table'],
  ['---\na: 1\n---\n= Notes =\n', 'markdown'],
  ['```\n= Notes =\n; a: b\n```\n', 'markdown'],
  ['- item\n\n  ```\n  {{{\n  }}}\n  ```\n', 'markdown'],
  ['|a|b|c|\n|-|-|-|\n||x||\n', 'markdown'],
])('a page named p.md with the text %j is %s', (text, format) => expect(page(text).root.format).toBe(format));
