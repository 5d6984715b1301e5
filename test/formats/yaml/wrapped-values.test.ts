import { describe, expect, test } from 'vitest';
import { WikiError } from '../../../src/errors.js';
import {
  add,
  expectEditOf,
  move,
  parse,
  pathsOf,
  placeIn,
  remove,
  rename,
  set,
  setData,
  tryEdits,
  update,
} from '../../support/edit.js';
import { hasPyYaml, readWithPyYaml } from '../../support/pyyaml.js';

/* Quoted strings and bracketed collections that go on at the indentation of their key, or left of it. */

const wrapped = [
  '"one\n>two"',
  "'it''s\n\n>k: v\n># no comment\n>- x'",
  '"one\\\n>two\n>"',
  '[a,\n>b, c\n>d]',
  '[\n>"x\n>y", # note\n>[1,\n>2],\n>]',
  '{a: 1,\n>b: [2,\n>3]\n>}',
  '[a\n>, b]',
];
const holders = [
  'v: $\nn: 1\n',
  'm:\n  v: $\n  n: 1\no:\n  p:\n    q: 2\n',
  'l:\n  - v: $ # c\n    n: 1\n  - $\n  - z\n',
  'm:\n  v:\n    $\nn: 1',
];
const pages = holders.flatMap((holder) =>
  wrapped.flatMap((value) =>
    ['', '  '].map((indent) => {
      const content = value.replaceAll('>', indent);
      return { content, text: holder.replaceAll('$', content) };
    }),
  ),
);
const dataIn = (text) => parse(text, 'p.yaml').root.body.data();

function expectAsPyYaml(texts) {
  for (const [at, reading] of readWithPyYaml(texts).entries())
    expect({ data: dataIn(texts[at]) }, texts[at]).toEqual(reading);
}

test('the content of such a value is its exact text', () => {
  for (const { text, content } of pages) {
    const snapshot = parse(text, 'p.yaml');
    const path = pathsOf(snapshot).find((it) => it.endsWith('v'));
    expect(placeIn(snapshot, path).content).toBe(content);
  }
});

describe.runIf(hasPyYaml('the tests of wrapped values'))('PyYAML agrees', () => {
  test('on reading', () => expectAsPyYaml(pages.flatMap(({ text }) => [text, text.replaceAll('\n', '\r\n')])));

  test('after any edit of the value or its neighbours', async () => {
    const results = [];
    for (const { text } of pages) {
      const snapshot = parse(text, 'p.yaml');
      const paths = pathsOf(snapshot);
      const path = paths.find((it) => it.endsWith('v'));
      const { body, parent } = placeIn(snapshot, path);
      const edits = [setData(path, 'new'), set(path, '5'), remove(path), rename(path, 'w'), update('', { added: 1 })];
      edits.push(setData(paths.at(-1), 'last'), move(path, paths.includes('#o/p') ? { to: '#o/p' } : { to: '#' }));
      if (body.shape !== 'value') {
        const inner = paths.filter((it) => it.startsWith(`${path}/`));
        edits.push(add(path, { name: body.shape === 'record' ? 'k' : undefined, data: 'x' }));
        edits.push(...inner.flatMap((it) => [remove(it), setData(it, 'x')]));
      }
      if (parent.parent) edits.push(remove(path.replace(/\/v$/, '')));
      for (const edit of edits) {
        const result = await tryEdits(text, [edit], 'p.yaml');
        expect(result, `${JSON.stringify(edit)} in\n${text}`).not.toBeInstanceOf(WikiError);
        results.push(result);
      }
    }
    expectAsPyYaml(results);
  });
});

test('an edit leaves the wrapping alone', () =>
  expectEditOf('p.yaml', 'a: [x,\ny]\nb: "1\n2"\n', setData('#a/1', 'z')).toGive('a: [x,\nz]\nb: "1\n2"\n'));

test.each([
  ['a quote that is never closed', 'a: "one\nb: 2\nc: "x"\n', 1],
  ['a bracket that is never closed', 'a: [1\nb: 2\nc: 3\nd: 4\n', 2],
  ['a fault below a wrapped value', 'a: "one\ntwo"\nb: 1\nc: d: e\n', 4],
  ['a document marker inside quotes', 'a: "one\n---\ntwo"\n', 1],
])('%s is reported at its line', (_, text, line) => {
  const { body, source } = parse(text, 'p.yaml').root;
  expect(source.position(body.problems[0].offset).line).toBe(line);
});
