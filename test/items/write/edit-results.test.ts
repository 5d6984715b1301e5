import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Stage } from '../../../src/items/write/stage.js';
import { defaultLimits } from '../../../src/limits.js';
import { parse } from '../../support/edit.js';
import { check } from '../../support/properties.js';
import { makeWiki } from '../../support/wiki.js';

const ids = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', 'j', 'k', 'l'];
const rowOf = (id) => ({ group: 'x', id, state: 'open' });

/** Lists whose rows have only their positions: the page, the list's address, and the text. */
const lists = [
  ['p.json', 'p.json#', JSON.stringify(ids.map(rowOf), null, 2)],
  ['p.yaml', 'p.yaml#all/', `all:\n${ids.map((id) => `- group: x\n  id: ${id}\n  state: open\n`).join('')}`],
  ['p.csv', 'p.csv#', `group,id,state\n${ids.map((id) => `x,${id},open\n`).join('')}`],
];

test.each(lists)('each edit answers with its own row of %s, whatever later edits do to the list', (page, list, text) =>
  check(fc.array(fc.tuple(fc.nat(6), fc.nat(), fc.nat()), { minLength: 2, maxLength: 9 }), async (choices) => {
    const rows = [...ids];
    const edited: string[] = [];
    const edits = choices.map(([kind, first, second], number) => {
      const [at, other] = [first % rows.length, second % rows.length];
      const [resource, whole, added] = [list + at, list.replace(/\/$/, ''), `new${number}`];
      edited.push(kind < 5 ? rows[at] : added);
      if (kind === 0) return { op: 'update', resource, data: { state: 'done' } };
      if (kind === 1) return { op: 'patch', resource, operations: [{ op: 'replace', path: '/state', value: 'done' }] };
      if (kind === 2 && at !== other) {
        rows.splice(other > at ? other - 1 : other, 0, ...rows.splice(at, 1));
        return { op: 'move', resource, before: other };
      }
      if (kind < 5) {
        rows.splice(at, 1);
        return { op: 'remove', resource };
      }
      rows.splice(kind === 5 ? at : rows.length, 0, added, `${added}b`);
      const place = kind === 5 && { before: at };
      return { op: 'add', resource: whole, rows: [rowOf(added), rowOf(`${added}b`)], ...place };
    });
    const snapshot = parse(text, page);
    const stage = new Stage({ limits: defaultLimits, read: async () => snapshot, store: {} });
    await stage.applyAll(edits);
    const answered = stage.results().map((found) => found?.nodePath.body.data().id);
    expect(answered).toEqual(edited.map((id) => (rows.includes(id) ? id : undefined)));
  }),
);

test('an edit answers with its own row when a revert brings back another above it', async () => {
  const { wiki } = await makeWiki({ 'p.json': '{"a": [1, 2, 3]}' });
  await wiki.write([{ op: 'remove', resource: 'p.json#a/0' }]);
  const { items } = await wiki.write([
    { op: 'set', resource: 'p.json#a/1', data: 3 },
    { op: 'revert', resource: 'p.json#a/0', rev: 0 },
  ]);
  expect(items.map(({ resource }) => resource)).toEqual(['p.json#a/2', 'p.json#a/0']);
});
