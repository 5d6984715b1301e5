import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { KeyIndex } from '../../../src/formats/core/key-index.js';
import { Source } from '../../../src/formats/core/source.js';
import { replace } from '../../../src/formats/core/splice.js';
import { columnValues, rowsWith } from '../../../src/items/address/row-keys.js';
import { applyEdit } from '../../../src/items/write/ops/apply-edit.js';
import { parse, placeIn } from '../../support/edit.js';
import { runs } from '../../support/properties.js';

/* A list hands the places and the keys of its rows on to the list that an edit makes of it. That must never show. */

const each = (count, print) => Array.from({ length: count }, (_, n) => print(n)).join('');
const note = 'x'.repeat(200);

/** By page: the text of a list with the keys r0, r1 and so on, and the address of that list. */
const lists = {
  Table: [(count) => `||id||note||\n${each(count, (n) => `||r${n}||${note}||\n`)}`, '#'],
  Page: [(count) => `= T =\r\n||id||note||\r\n${each(count, (n) => `||r${n}||${note}||\r\n`)}end`, '#__table1'],
  'p.csv': [(count) => `id,note${each(count, (n) => (n % 7 ? `\nr${n},${note}` : `\n\n"r${n}","a\nb"`))}`, '#'],
  'p.md': [(count) => `|id|note|\n|-|-|\n${each(count, (n) => `|r${n}|${note}|\n`)}`, '#__table1'],
  'p.json': [(count) => `[${each(count, (n) => `${n ? ',' : ''}\n{"id": "r${n}", "note": "${note}"}`)}]`, '#'],
  'p.jsonl': [(count) => each(count, (n) => `{"id": "r${n}", "note": "${note}"}\n`), '#'],
  'p.yaml': [(count) => each(count, (n) => `- id: r${n}\n  note: ${note}\n`), '#'],
  'p.toml': [(count) => each(count, (n) => `[[all]]\nid = "r${n}"\nnote = "${note}"\n`), '#all'],
};

const keys = ['r0', 'r1', 'r199', 'new', 'other'];
const edits = fc.record({
  op: fc.constantFrom('key', 'note', 'add', 'remove'),
  row: fc.constantFrom(0, 1, 2, 100, -2, -1),
  key: fc.constantFrom(...keys),
});

function edited(list, { op, row, key }) {
  const position = row < 0 ? list.body.children.length + row : row;
  const target = list.child(position);
  if (op === 'remove') return applyEdit(target, { op }).snapshot;
  if (op === 'add') return applyEdit(list, { op, data: { id: key, note: 'n' }, after: position }).snapshot;
  return applyEdit(target.child(op === 'key' ? 0 : 1), { op: 'set', data: key }).snapshot;
}

describe.each(Object.entries(lists))('%s', (page, [text, address]) => {
  test('finds after a chain of edits the rows that have a key, and knows whether keys repeat', () => {
    const start = parse(text(200), page);
    const property = fc.property(fc.array(edits, { minLength: 6, maxLength: 6 }), (chain) => {
      let list = placeIn(start, address);
      for (const edit of chain) {
        rowsWith(list, 'id', 'r0');
        list = placeIn(edited(list, edit), address);
        const ids = columnValues(list.body, 'id');
        for (const key of keys)
          expect(rowsWith(list, 'id', key)).toEqual(ids.flatMap((id, n) => (id === key ? n : [])));
        if (list.body.columns) expect(list.body.columns.isUnique(0)).toBe(new Set(ids).size === ids.length);
      }
      expect(list.body.data()).toEqual(placeIn(parse(list.snapshot.bytes, page), address).body.data());
    });
    fc.assert(property, { ...runs, numRuns: Math.ceil(runs.numRuns / 4), endOnFailure: true });
  }, 120_000);

  test('is neither indexed nor scanned again after a row is added, removed or given another key', () => {
    const count = 3000;
    let list = placeIn(parse(text(count), page), address);
    rowsWith(list, 'id', 'r0');
    const [build, lineAt] = [vi.spyOn(KeyIndex, 'build'), vi.spyOn(Source.prototype, 'lineAt')];
    for (const op of ['add', 'remove', 'key']) list = placeIn(edited(list, { op, row: 100, key: op }), address);
    const found = ['add', 'key', 'r2999'].map((key) => rowsWith(list, 'id', key));
    const [builds, linesRead] = [build.mock.calls.length, lineAt.mock.calls.length];
    vi.restoreAllMocks();
    expect([found, builds]).toEqual([[[], [100], [count - 1]], 0]);
    expect(linesRead).toBeLessThan(count);
  });
});

test.each([
  [
    'Table',
    `${each(120, (n) => `||a${n}||\n`)}text\n\n${each(120, (n) => `||b${n}||\n`)}`,
    ['||', '||c||\n', '\n', 't', ''],
  ],
  [
    'p.csv',
    `id,v\n${each(120, (n) => (n % 3 ? `a${n},1\n` : `"a${n}","1\n2"\n\n`))}`,
    ['"', '"x"', ',', 'c,3\n', '\n', ''],
  ],
])('the rows of %s are those of a fresh read after any splice', (page, text, insertions) => {
  const rowsOf = ({ root }) => {
    const tables = root.body.columns ? [root] : root.scope.tables;
    return tables.map((table) => [...table.children()].map(({ node }) => [node.outer.start, node.outer.end]).join());
  };
  const borders = [0, text.indexOf('text'), text.length].filter((offset) => offset >= 0);
  const near = fc.tuple(fc.constantFrom(...borders), fc.integer({ min: -12, max: 12 })).map(([at, by]) => at + by);
  const splices = fc.tuple(fc.oneof(near, fc.nat(text.length)), fc.nat(14), fc.constantFrom(...insertions));
  const property = fc.property(fc.array(splices, { minLength: 3, maxLength: 3 }), (chain) => {
    let snapshot = parse(text, page);
    for (const [offset, length, insertion] of chain) {
      rowsOf(snapshot);
      const within = (at) => Math.min(Math.max(at, 0), snapshot.source.text.length);
      snapshot = snapshot.spliced([replace({ start: within(offset), end: within(offset + length) }, insertion)]);
      expect(rowsOf(snapshot)).toEqual(rowsOf(parse(snapshot.source.text, page)));
    }
  });
  fc.assert(property, { ...runs, numRuns: 3 * runs.numRuns });
});

test('a key that is an alias follows its anchor in a long list', () => {
  const text = `- id: &first a\n${each(400, (n) => `- id: r${n}\n  note: ${note}\n`)}- id: *first\n`;
  const list = parse(text, 'p.yaml').root;
  expect(rowsWith(list, 'id', 'a')).toEqual([0, 401]);
  const { root } = edited(list, { op: 'key', row: 0, key: 'b' });
  expect(['a', 'b'].map((key) => rowsWith(root, 'id', key))).toEqual([[], [0, 401]]);
});
