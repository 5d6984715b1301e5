import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WikiError } from '../../../src/errors.js';
import { PageSnapshot } from '../../../src/items/model/page-snapshot.js';
import { add, parse, pathsOf, remove, setData, tryEdits, update } from '../../support/edit.js';
import { pagesByFormat } from '../../support/pages.js';
import { check } from '../../support/properties.js';
import { makeWiki } from '../../support/wiki.js';

const each = (count, print, separator = '') => Array.from({ length: count }, (_, n) => print(n)).join(separator);
const addRow = (id) => add('', { data: { id, state: 'new' } });
const addField = (name) => add('', { name, data: { id: name, state: 'new' } });
const addSection = (name) => add('', { kind: 'section', name, content: `${name} is new\n` });
const row = (n) => `{"id": "r${n}", "state": "open"}`;

/** Pages of records: the name, the text for a number of records, the address of a record, and a new record. */
const recordPages = {
  'wiki table': [
    'P',
    (count) => `||id||state||\n${each(count, (n) => `||r${n}||open||\n`)}`,
    (n) => `#id=r${n}`,
    addRow,
  ],
  'table by position': [
    'P',
    (count) => `Text\n\n||id||state||\n${each(count, (n) => `||r${n}||open||\n`)}`,
    (n) => `#${n}`,
    addRow,
  ],
  CSV: ['p.csv', (count) => `id,state\r\n${each(count, (n) => `r${n},open\r\n`)}`, (n) => `#id=r${n}`, addRow],
  JSON: ['p.json', (count) => `[\n  ${each(count, row, ',\n  ')}\n]\n`, (n) => `#${n}`, addRow],
  'JSON Lines': ['p.jsonl', (count) => `${each(count, row, '\n')}\n`, (n) => `#id=r${n}`, addRow],
  YAML: [
    'p.yaml',
    (count) => each(count, (n) => `r${n}:\n  id: r${n} # c\n  state: open\n`),
    (n) => `#r${n}`,
    addField,
  ],
  TOML: [
    'p.toml',
    (count) => each(count, (n) => `[r${n}]\nid = "r${n}"\nstate = "open"\n`, '\n'),
    (n) => `#r${n}`,
    addField,
  ],
  INI: ['p.ini', (count) => each(count, (n) => `[r${n}]\nid = r${n}\nstate = open\n`, '\n'), (n) => `#r${n}`, addField],
  sections: [
    'P',
    (count) => each(count, (n) => `== r${n} ==\n; id: r${n}\n; state: open\n`, '\n'),
    (n) => `#r${n}`,
    addSection,
  ],
};

async function expectAsOneByOne(page, text, edits, comparable = (result) => result) {
  let expected = text;
  let refused: number | undefined;
  for (const [index, edit] of edits.entries()) {
    expected = await tryEdits(expected, [edit], page);
    if (expected instanceof WikiError) refused = index;
    if (refused !== undefined) break;
  }
  const actual = await tryEdits(text, edits, page);
  if (refused === undefined) expect(comparable(actual)).toBe(comparable(expected));
  else expect(actual).toMatchObject({ code: expected.code, facts: { edit: refused } });
}

test.each(Object.keys(recordPages))('mixed edits of records equal the same made one by one: %s', (title) => {
  const [page, textOf, address, addRecord] = recordPages[title];
  const edit = fc.tuple(fc.nat(10), fc.nat(29), fc.nat(99)).map(([kind, n, other]) => {
    if (kind < 3) return setData(`${address(n)}/state`, `s${other}`);
    if (kind < 5) return update(address(n), { state: `u${other}` });
    if (kind < 7) return remove(address(n));
    if (kind < 9) return addRecord(`r${other + 25}`);
    return kind === 9 ? setData(`${address(n)}/id`, `r${other}`) : remove(`${address(n)}/id`);
  });
  return check(fc.array(edit, { minLength: 2, maxLength: 10 }), (edits) => expectAsOneByOne(page, textOf(28), edits));
});

test.each(Object.keys(pagesByFormat))('mixed edits of any items equal the same made one by one: %s', (format) =>
  check(
    pagesByFormat[format],
    fc.array(fc.tuple(fc.nat(5), fc.nat()), { minLength: 2, maxLength: 5 }),
    async ({ page, text }, choices) => {
      const paths = ['', ...pathsOf(parse(text, page)).filter((path) => path.startsWith('#'))];
      const edits = choices.map(([kind, n], index) => {
        const path = paths[n % paths.length];
        if (kind < 2) return setData(path, `v${index}`);
        if (kind === 2) return update(path, { [`k${index}`]: 'x' });
        if (kind === 3) return add(path, n % 2 ? { name: `k${index}`, data: 'x' } : { data: {} });
        return path ? remove(path) : add(path, { kind: 'section', name: `k${index}`, content: 'x\n' });
      });
      // New text is spaced like its neighbours, which are others if the edits are made in another order.
      // In TOML, replacing a table can also hand the comments below it to another table, which a later edit replaces.
      const ignored = format === 'toml' ? /\s|#.*/g : /\s/g;
      await expectAsOneByOne(page, text, edits, (result) => String(result).replace(ignored, ''));
    },
  ),
);

test.each(Object.keys(recordPages))('200 mixed edits go through the page three times: %s', async (title) => {
  const [page, textOf, address, addRecord] = recordPages[title];
  const edits = Array.from({ length: 50 }, (_, n) => [
    setData(`${address(6 * n)}/state`, 'set'),
    addRecord(`a${n}`),
    remove(address(6 * n + 2)),
    update(address(6 * n + 4), { state: 'updated' }),
  ]).flat();
  const spliced = vi.spyOn(PageSnapshot.prototype, 'spliced');
  onTestFinished(() => spliced.mockRestore());
  expect(await tryEdits(textOf(400), edits, page)).toContain('a49');
  expect(spliced).toHaveBeenCalledTimes(3);
});

test('an edit of an item with an alias sees the edit of its anchor', () =>
  expectAsOneByOne('p.yaml', 'a: &x {n: 1}\nb:\n  <<: *x\n  m: 1\n', [setData('#a/n', 2), update('#b', { n: 1 })]));

test('each edit answers with its own item, though later edits move it', async () => {
  const { wiki } = await makeWiki({ 'p.json': '[1, 2, 3, 4]\n' });
  const { items } = await wiki.write([
    { op: 'set', resource: 'p.json#2', data: 30 },
    { op: 'add', resource: 'p.json', data: 5 },
    { op: 'remove', resource: 'p.json#0' },
    { op: 'set', resource: 'p.json#0', data: 20 },
  ]);
  expect(items.map((item) => item && [item.resource, item.contentToData()])).toEqual([
    ['p.json#1', 30],
    ['p.json#3', 5],
    null,
    ['p.json#0', 20],
  ]);
});
