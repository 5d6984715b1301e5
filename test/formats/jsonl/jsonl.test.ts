import { expect, test } from 'vitest';
import { problemsOf } from '../../../src/items/address/problems.js';
import { add, expectEditOf, move, parse, patch, remove, set, setData, update } from '../../support/edit.js';

const expectEdit = (text, ...edits) => expectEditOf('p.jsonl', text, ...edits);
const log = '{"id": 1, "v": 1.50}\n\n{"id":\n{"id":2,"v":[1]}\n';

test('a bad line is a problem, and the other lines are rows', () => {
  const { root } = parse(log, 'p.ndjson');
  expect(root.body.data().map(({ id, v }) => [id, String(v)])).toEqual([
    [1, '1.50'],
    [2, '1'],
  ]);
  expect(problemsOf(root)).toMatchObject([{ line: 3, detail: expect.stringMatching(/no row\. A value is missing/) }]);
});

test('only the first hundred bad lines are listed', () => {
  const problems = problemsOf(parse('{x\n'.repeat(150), 'p.jsonl').root);
  expect(problems).toHaveLength(100);
  expect(problems.at(-1).detail).toMatch(/there are 50/);
});

test.each([
  [update('#id=2', { w: { a: [1, 2] } }), log.replace('[1]', '[1],"w":{"a":[1,2]}')],
  [set('#id=1/v', '{\n  "a": 1,\n  "b": 2\n}'), log.replace('1.50', '{"a": 1, "b": 2}')],
  [add('', { data: { id: 3, v: 'a\nb' } }), `${log}{"id":3,"v":"a\\nb"}\n`],
  [remove('#id=2'), '{"id": 1, "v": 1.50}\n\n{"id":\n'],
  [move('#id=1', { after: 'id=2' }), '\n{"id":\n{"id":2,"v":[1]}\n{"id": 1, "v": 1.50}\n'],
  [patch('', { op: 'move', from: '/0/v', path: '/1/w' }), '{"id": 1}\n\n{"id":\n{"id":2,"v":[1],"w":1.50}\n'],
  [patch('', { op: 'replace', path: '', value: [] }), '\n{"id":\n'],
  [
    setData('', [
      { id: 2, v: [1] },
      { id: 1, v: 1.5 },
    ]),
    /^(?=.*\{"id":\n)(?=.*"v": 1\.50).*"id":2.*"id": 1/s,
  ],
])('%j', (edit, after) => expectEdit(log, edit).toGive(after instanceof RegExp ? expect.stringMatching(after) : after));

test('line ends and a missing final newline stay', () =>
  expectEdit('1\r\n2', add('', { data: 3 })).toGive('1\r\n2\r\n3'));

test('an empty page is an empty list', () => expectEdit('', setData('', [{ a: [1] }, 2])).toGive('{"a": [1]}\n2\n'));

test('the data must be a list', () => expectEdit(log, setData('', { a: 1 })).toBeRefused(/is a list/));
