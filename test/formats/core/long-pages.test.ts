import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { WikiError } from '../../../src/errors.js';
import { replace } from '../../../src/formats/core/splice.js';
import { stringifyJson } from '../../../src/formats/data-json.js';
import { applyAndVerify } from '../../../src/items/write/verify/apply-and-verify.js';
import { add, expectEditOf, parse, placeIn, remove, setData } from '../../support/edit.js';
import { pagesByFormat, values } from '../../support/pages.js';
import { runs } from '../../support/properties.js';

/* A long page inherits most of its parse from the snapshot before an edit. That must never show. */

const each = (count, print) => Array.from({ length: count }, (_, n) => print(n));
const ended = (text) => (text.endsWith('\n') ? text : `${text}\n`);

/** A generated page, made long enough to be read in several chunks. */
function lengthened({ page, text }) {
  const copies = (length, print) => each(Math.min(Math.ceil(length / (text.length + 8)), 600), print);
  if (page === 'p.json') return `{"all":[${copies(40_000, () => text.padEnd(70)).join(',')}]}`;
  if (page === 'p.jsonl') return copies(40_000, () => ended(text).replaceAll('}', '}'.padEnd(70))).join('');
  if (page === 'p.yaml') return copies(8000, (n) => `k${n}:\n${ended(text).replace(/^(?=.)/gm, '  ')}`).join('');
  if (page === 'p.toml')
    return copies(8000, () => `[[k]]\n${ended(text).replace(/^([ \t]*\[\[? ?)(?=[a-z"'])/gm, '$1k.')}`).join('');
  return copies(40_000, () => ended(text)).join('');
}

function listed(item) {
  const { node, body } = item;
  const own = [node.kind, node.name, node.outer.start, node.outer.end, node.content.start, node.content.end];
  const line = JSON.stringify([...own, node.parts?.map(({ start, end }) => [start, end]), body.format, body.problems]);
  return [line, ...[...item.children()].flatMap(listed)];
}

const reading = ({ root }) => `${listed(root).join('\n')}\n${stringifyJson(root.body.data())}`;

const edits = fc.record({
  way: fc.array(fc.nat(), { minLength: 1, maxLength: 4 }),
  kind: fc.constantFrom('data', 'content', 'raw', 'remove', 'add', 'rename'),
  value: values,
});

/** The splices that a format proposes, without the check that would refuse the harmful ones. */
function splicesFor(snapshot, { way, kind, value }) {
  const item = way.reduce((at, choice) => at.child(choice % (at.body.children.length || 1)) ?? at, snapshot.root);
  const { node, body, parent, index } = item;
  if (!parent) return [];
  if (kind === 'data') return body.setData(value);
  if (kind === 'content') return node.setContent(value);
  if (kind === 'raw') return [replace(node.content, value)];
  if (kind === 'rename') return node.rename(value);
  if (kind === 'remove') return parent.body.remove([index]);
  return parent.body.insert(index, [{ kind: node.kind, name: node.name && 'added', level: node.level, data: value }]);
}

test.each(Object.entries(pagesByFormat))(
  '%s reads after a chain of edits as it does afresh',
  (_format, pages) => {
    const property = fc.property(pages, fc.array(edits, { minLength: 4, maxLength: 4 }), (generated, chain) => {
      let snapshot = parse(lengthened(generated), generated.page);
      for (const edit of chain) {
        try {
          const next = snapshot.spliced(splicesFor(snapshot, edit));
          const afresh = parse(next.bytes, generated.page);
          expect(reading(next) === reading(afresh)).toBe(true);
          if (!next.root.body.broken) snapshot = next;
        } catch (error) {
          if (!(error instanceof WikiError)) throw error;
        }
      }
    });
    fc.assert(property, { ...runs, numRuns: Math.ceil(runs.numRuns / 50), endOnFailure: true });
  },
  120_000,
);

const note = 'x'.repeat(60);
const longPages = {
  'p.yaml': {
    text: (count) => `title: t\nall:\n${each(count, (n) => `  r${n}:\n    n: ${n} # c\n    note: ${note}\n`).join('')}`,
    at: (n) => `#all/r${n}`,
  },
  'p.toml': {
    text: (count) => `title = "t"\n${each(count, (n) => `\n[all.r${n}]\nn = ${n} # c\nnote = "${note}"\n`).join('')}`,
    at: (n) => `#all/r${n}`,
  },
  'p.json': {
    text: (count) =>
      `{"title": "t", "all": {\n${each(count, (n) => `"r${n}": {"n": ${n}, "note": "${note}"}`).join(',\n')}\n}}\n`,
    at: (n) => `#all/r${n}`,
  },
  'p.jsonl': {
    text: (count) => each(count, (n) => `{"n": ${n}, "note": "${note}"}\n`).join(''),
    at: (n) => `#${n}`,
  },
};

describe.each(Object.entries(longPages))('%s', (page, { text, at }) => {
  const count = 1200;
  const setNumber = (snapshot, n, data) => {
    const target = placeIn(snapshot, `${at(n)}/n`);
    return applyAndVerify({ target, splices: target.body.setData(data), outcome: { data } }).snapshot;
  };

  test('an edit parses only the chunks that it touches', () => {
    const before = parse(text(count), page);
    const groupsIn = (snapshot) => placeIn(snapshot, at(0)).parent.body.children.groups;
    const known = new Set(groupsIn(before).map(({ origin }) => origin));
    const groups = groupsIn(setNumber(before, 600, -1));
    expect(groups.length).toBeGreaterThan(4);
    expect(groups.filter(({ origin }) => !known.has(origin)).length).toBeOneOf([1, 2]);
  });

  test('a value is set, and a member is added and removed, with the bytes of a short page', async () => {
    const data = { n: 7, note };
    await expectEditOf(page, text(count), setData(`${at(600)}/n`, -1)).toGive(text(count).replace(/ 600\b/, ' -1'));
    await expectEditOf(page, text(count), remove(at(count - 1))).toGive(text(count - 1));
    const [holder, name] = page === 'p.jsonl' ? ['#'] : ['#all', 'new'];
    const added = name ? '#all/new' : at(count);
    await expectEditOf(page, text(count), add(holder, { name, data }), remove(added)).toGive(text(count));
  });

  test('a splice that changes a distant sibling is refused', () => {
    const snapshot = parse(text(count), page);
    const target = placeIn(snapshot, `${at(3)}/n`);
    const splices = [...target.body.setData(-1), ...placeIn(snapshot, `${at(900)}/n`).body.setData(901)];
    expect(() => applyAndVerify({ target, splices, outcome: { data: -1 } })).toThrow(/would also change.*900/);
  });

  test('a first read lets other work pass', async () => {
    const snapshot = parse(text(page.includes('json') ? 50 * count : 2 * count), page);
    let hasPassed = false;
    setImmediate(() => {
      hasPassed = true;
    });
    await snapshot.parseInSlices();
    expect(hasPassed).toBe(true);
  });

  test('a chain of snapshots keeps no old text alive', () => {
    setFlagsFromString('--expose-gc');
    const used = () => {
      runInNewContext('gc')();
      return process.memoryUsage().heapUsed;
    };
    // Each old text that is kept would weigh a megabyte.
    let snapshot = setNumber(parse(text(count) + `${' '.repeat(1000)}\n`.repeat(1000), page), 30, -1);
    const before = used();
    for (let n = 60; n < count - 200; n += 30) snapshot = setNumber(snapshot, n, -n);
    expect(used() - before).toBeLessThan(5e6);
    expect(placeIn(snapshot, `${at(60)}/n`).body.data()).toBe(-60);
  });
});
