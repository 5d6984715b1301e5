import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { KeyIndex } from '../../../src/formats/core/key-index.js';
import { memberIndexOf } from '../../../src/formats/core/member-index.js';
import { foldName } from '../../../src/formats/core/names.js';
import { Source } from '../../../src/formats/core/source.js';
import { resourceOf } from '../../../src/items/address/canonical-address.js';
import { resolve } from '../../../src/items/address/resolve.js';
import { ListedScope } from '../../../src/items/model/listed-scope.js';
import { PageSnapshot } from '../../../src/items/model/page-snapshot.js';
import { formatChangesBetween } from '../../../src/items/write/format-changes.js';
import { applyEdit } from '../../../src/items/write/ops/apply-edit.js';
import { parseResource } from '../../../src/resource/resource.js';
import { runs } from '../../support/properties.js';

const snapshotOf = (page, text) => PageSnapshot.of(page, Buffer.from(text), 200);
const find = (snapshot, path) => resolve(snapshot.root, [...parseResource(`P#${path}`)][0].path).nodePath;
const each = (count, print) => Array.from({ length: count }, (_, n) => print(n)).join('');

test('the index of a long page gives the ids that a list of its members gives', () => {
  const name = fc.constantFrom('a', 'a', 'b', 'a b', 'a_b', 'a_', 'é', 'e\u0301', '7');
  const item = fc.oneof(
    fc.tuple(fc.constantFrom('=', '==', '==', '==='), name).map(([marks, title]) => `${marks} ${title} ${marks}`),
    name.map((label) => `; ${label}: 1`),
    fc.oneof(name, fc.constant('')).map((label) => `{{{${label}\n||x||\n}}}`),
    fc.constant('||x||'),
  );
  const prose = `\n${'prose '.repeat(300)}\n`;
  const property = fc.property(fc.array(item, { minLength: 20, maxLength: 40 }), (items) => {
    const { root } = snapshotOf('P', items.join(prose));
    fc.pre(memberIndexOf(root.body.children) !== undefined);
    const all = new ListedScope(root, undefined);
    for (const owner of [root, ...all.members.filter(({ node }) => node.kind === 'section')]) {
      const listed = new ListedScope(owner, owner === root ? undefined : all);
      const { scope } = owner;
      const positions = (members) => members.map(({ position }) => position.indexes);
      expect(listed.members.map((it) => scope.idOf(it))).toEqual(listed.members.map((it) => listed.idOf(it)));
      expect(positions(scope.blocks)).toEqual(positions(listed.blocks));
      const ids = [...all.members.map((it) => all.idOf(it)), '', 'c', 'a___9', 'a___02', '__block1', '__block2'];
      for (const id of new Set(ids)) {
        const expected = listed.withId(foldName(id));
        if (expected.length > 0 || !id.endsWith('___1'))
          expect(positions(scope.find(id)), id).toEqual(positions(expected));
      }
    }
  });
  fc.assert(property, { ...runs, numRuns: runs.numRuns / 2 });
}, 120_000);

test('a name that looks like a made id keeps its item in a long page', () => {
  const page = snapshotOf('P', `; a: 1\n; a___2: 2\n; a: 3\n; a: 4\n${each(4000, (n) => `; key${n}: 0\n`)}`);
  expect(['a___1', 'a___2', 'a___3', 'a'].map((path) => find(page, path).content)).toEqual(['1', '2', '3', '4']);
});

const count = 20_000;
const longPages = {
  'wiki sections': ['P', `= All =\r\n${each(count, (n) => `== r${n} ==\r\n; v: old\r\n\r\n`)}`, (n) => `r${n}/v`],
  'Markdown sections': ['p.md', `---\na: 1\n---\n${each(count, (n) => `## r${n}\n\nv:: old\n\n`)}`, (n) => `r${n}/v`],
  'a Markdown table': ['p.md', `# T\n|id|v|\n|-|-|\n${each(count, (n) => `|r${n}|old|\n`)}`, (n) => `id=r${n}/v`],
  INI: ['p.ini', each(count, (n) => `# about\n[r${n}]\nv = old\n\n`), (n) => `r${n}/v`],
  'one section of INI': ['p.ini', `[all]\n${each(2 * count, (n) => `r${n} = old\n`)}`, (n) => `all/r${n}`],
  'shell settings': ['p.env', each(2 * count, (n) => `# about\nR${n}=old\n`), (n) => `R${n}`],
  tbattr: ['P', each(2 * count, (n) => `# about\nR${n}=old\n`), (n) => `R${n}`],
};

test.each(Object.entries(longPages))(
  'an edit of %s reads few of its lines',
  (_title, [page, text, pathOf]) => {
    const set = (snapshot, n, data) => applyEdit(find(snapshot, pathOf(n)), { op: 'set', data });
    const first = set(snapshotOf(page, text), 7, 'first');
    resourceOf(first.item);
    const { result, linesRead } = countingLines(() => {
      const { snapshot, item } = set(first.snapshot, 12_345, 'second');
      return { snapshot, resource: resourceOf(item) };
    });
    const { snapshot, resource } = result;

    expect(linesRead).toBeLessThan(count);
    expect(snapshot.source.text.replace('first', 'old').replace('second', 'old') === text).toBe(true);
    const fresh = find(snapshotOf(page, snapshot.source.text), pathOf(12_345));
    expect([fresh.content, resourceOf(fresh)]).toEqual(['second', resource]);
  },
  120_000,
);

/** Answers with what some work gives, and with how many lines it has read. */
function countingLines(work) {
  const lineAt = vi.spyOn(Source.prototype, 'lineAt');
  const result = work();
  const linesRead = lineAt.mock.calls.length;
  lineAt.mockRestore();
  return { result, linesRead };
}

test('a section is added to a long INI page, and one is removed, with few of its lines read', () => {
  const sections = (from, to) => each(to - from, (n) => `[r${from + n}]\nv = old\n\n`);
  const page = snapshotOf('p.ini', sections(0, count));
  find(page, 'r7');
  const { result, linesRead } = countingLines(() => {
    const { snapshot } = applyEdit(page.root, { op: 'add', name: 'new', data: { v: 'x' } });
    return applyEdit(find(snapshot, 'r7'), { op: 'remove' }).snapshot;
  });
  expect(linesRead).toBeLessThan(count);
  expect(result.source.text === `${sections(0, 7)}${sections(8, count)}[new]\nv = x\n\n`).toBe(true);
});

test('an edit among many blocks is checked for a change of format without reading the others', () => {
  const page = snapshotOf('P', `= All =\n${each(count, (n) => `== r${n} ==\n{{{b${n}\nv=1\n}}}\n`)}`);
  const withContent = (content) => applyEdit(find(page, 'b700'), { op: 'set', content }).snapshot;
  const sameFormat = withContent('v=2\n');
  const { result, linesRead } = countingLines(() => formatChangesBetween(page, sameFormat));
  expect(result).toEqual([]);
  expect(linesRead).toBeLessThan(count);
  expect(formatChangesBetween(page, withContent('||v||\n||1||\n'))).toMatchObject([
    { resource: 'P#b700', from: 'tbattr', to: 'moin_table' },
  ]);
});

test.each([
  ['p.csv', `id,v\n${each(9000, (n) => `"r${n}",${n}\n`)}`],
  ['p.md', longPages['a Markdown table'][1].replaceAll(/r(\d+)\|old/g, 'r$1|$1')],
])(
  'the keys of %s that are indexed during its first read find their rows, also after one changes',
  async (page, text) => {
    const snapshot = snapshotOf(page, text);
    await snapshot.prepareInSlices();
    const build = vi.spyOn(KeyIndex, 'build');
    expect(find(snapshot, 'id=r8000/v').content).toBe('8000');
    expect(build).not.toHaveBeenCalled();
    build.mockRestore();
    const edited = applyEdit(find(snapshot, 'id=r8000/id'), { op: 'set', data: 'x8000' }).snapshot;
    expect(find(edited, 'id=x8000/v').content).toBe('8000');
    expect(() => find(edited, 'id=r8000')).toThrow(expect.objectContaining({ code: 'not_found' }));
  },
);

test('a name does not reach through a section of a long INI page, nor may a rename make twins there', () => {
  const page = snapshotOf('p.ini', `top = 1\n[all]\ntop = 2\n${each(5000, (n) => `r${n} = old\n`)}`);
  expect([find(page, 'top').content, resourceOf(find(page, 'all/top'))]).toEqual(['1', 'p.ini#all/top']);
  expect(() => find(page, 'r7')).toThrow(expect.objectContaining({ code: 'not_found' }));
  expect(() => applyEdit(find(page, 'all/r7'), { op: 'rename', name: 'R4999' })).toThrow(/ignore case/);
});

test('an edit of a long page that would swallow later sections is refused', () => {
  const [page, text] = longPages['Markdown sections'];
  const section = find(snapshotOf(page, text.slice(0, 60_000)), 'r7');
  expect(() => applyEdit(section, { op: 'set', content: '```\n' })).toThrow(/would also change|would read back/);
});
