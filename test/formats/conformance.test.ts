import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { WikiError } from '../../src/errors.js';
import { definitions } from '../../src/formats/registry.js';
import { resourceOf } from '../../src/items/address/canonical-address.js';
import { describe as describeItem, textOfPart } from '../../src/items/read/describe.js';
import { holderOf } from '../../src/items/write/ops/guards.js';
import { restore } from '../../src/items/write/ops/revert.js';
import {
  add,
  append,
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
} from '../support/edit.js';
import {
  anyMoinPages,
  anyPages,
  anyText,
  moinPages,
  names,
  pagesByFormat,
  plainValues,
  values,
} from '../support/pages.js';
import { check, runs } from '../support/properties.js';

/* What must hold in every registered format. A format joins by its generator in support/pages.ts. */

/** A binary page has no text to parse or edit. Its own properties are in binary/. */
const formats = definitions.filter(({ claimsBytes }) => !claimsBytes).map(({ name }) => name);

const descendants = (item) => [...item.children()].flatMap((child) => [child, ...descendants(child)]);
const lf = (text) => text.replaceAll('\r\n', '\n');
const where = (item) => `${item.chain().map((step) => step.index)},`;

/** What the leaves of a page say, in order. It goes by nodes, and so is independent of the check under test. */
const leaves = (snapshot, except) =>
  descendants(snapshot.root)
    .filter((item) => item.body.shape === 'value' && !(except && where(item).startsWith(where(except))))
    .map(({ node, body }) => [node.name, body.data()]);

test.each(formats)('%s has a generator, and most of its pages hold items in that format', (format) => {
  expect(Object.keys(pagesByFormat)).toContain(format);
  const samples = fc.sample(pagesByFormat[format], { seed: runs.seed, numRuns: 50 });
  const inFormat = samples.filter(({ page, text }) => {
    const { root } = parse(text, page);
    return [root, ...descendants(root)].some((item) => item.format === format);
  });
  expect(inFormat.length).toBeGreaterThan(samples.length / 2);
});

const generators = { ...pagesByFormat, MoinMoin: moinPages, 'any text': fc.oneof(anyPages, anyPages, anyMoinPages) };

describe.each(Object.entries(generators))('%s', (name, pages) => {
  /** A page with one of its items. */
  const targets = fc.tuple(pages, fc.nat()).map(([{ page, text }, choice]) => {
    const paths = ['', ...pathsOf(parse(text, page))];
    return { page, text, path: paths[choice % paths.length], paths };
  });

  test('parses without a throw, in every format', () =>
    check(pages, async ({ page, text }) => {
      for (const format of formats) {
        const top = parse(text, page).root.readAs(format);
        for (const item of [top, ...descendants(top)])
          expect(describeItem({ nodePath: item }).content).toBe(
            item.parent ? item.content : text.replace(/^\uFEFF/, ''),
          );
      }
    }));

  test('every address in the outline resolves to its item', () =>
    check(pages, async ({ page, text }) => {
      const snapshot = parse(text, page);
      const found = pathsOf(snapshot).map((path) => placeIn(snapshot, path));
      expect(found.map(where)).toEqual(descendants(snapshot.root).map(where));
      expect(found.map(resourceOf)).toEqual(pathsOf(snapshot).map((path) => page + path));
    }));

  test('writing back what was read changes no byte', () =>
    check(targets, async ({ page, text, path }) => {
      const target = placeIn(parse(text, page), path);
      const { body } = target;
      const read = (part) => describeItem({ nodePath: target }, part).content;
      const edits = [set(path, read('content')), set(path, read('outer'), { part: 'outer' })];
      // Data is refused where the text does not parse, or seems to be in another format.
      if (!body.problems.length && !holderOf(target).foreignSign) edits.push(setData(path, body.data()));
      expect(await tryEdits(text, edits, page)).toBe(text);
    }));

  test('new content reads back, with every byte around it unchanged, or is refused', () =>
    check(targets, fc.oneof(values, anyText), async ({ page, text, path }, content) => {
      const before = parse(text, page);
      const target = placeIn(before, path);
      const result = await tryEdits(text, [set(path, content)], page);
      if (result instanceof WikiError) return void expect(['unrepresentable', 'invalid']).toContain(result.code);
      const after = parse(result, page);
      const now = target.in(after);
      const squeezed = (it) => (target.node.normaliseContent ? it.replace(/\s/g, '') : lf(it).trimEnd());
      expect(squeezed(textOfPart(now))).toBe(squeezed(content));
      expect(leaves(after, now)).toEqual(leaves(before, target));
      const { start, end } = target.node.outer;
      const [head, tail] = [before.source.text.slice(0, start), before.source.text.slice(end)];
      const isPastShortRow = start === end && target.node.kind === 'field';
      expect(after.source.text.startsWith(isPastShortRow ? head : head.replace(/\r?\n$/, ''))).toBe(true);
      expect(after.source.text.endsWith(tail)).toBe(true);
    }));

  test('any edit is refused, or keeps the line ends and all that is outside its target', () =>
    check(targets, names, values, fc.nat(), async ({ page, text, path, paths }, key, value, choice) => {
      const other = paths[choice % paths.length] || '#';
      const kind = ['section', 'block', 'field'][choice % 3];
      const edits = [
        update(path, Object.fromEntries([[key, value]])),
        update(path, Object.fromEntries([[key, null]])),
        add(path, { kind, name: key, data: value }),
        add(path, { data: Object.fromEntries([[key, value]]) }),
        append(path, value),
        ...(path ? [remove(path), rename(path, key), move(path, { to: other }), move(path, { before: other })] : []),
      ];
      const before = parse(text, page);
      const target = placeIn(before, path);
      for (const edit of edits) {
        const result = await tryEdits(text, [edit], page);
        if (result instanceof WikiError || name === 'any text' || /[\r\uFEFF]/.test(value)) continue;
        // A line break inside a quoted cell is part of its value, and no line end.
        const lines = /\.[ct]sv$/.test(page) ? result.replace(/"[^"]*"/g, '') : result;
        if (text.includes('\r\n')) expect(lines, edit.op).not.toMatch(/(?<!\r)\n/);
        const remaining = leaves(parse(result, page)).map((leaf) => JSON.stringify(leaf));
        for (const leaf of leaves(before, target)) {
          // A collection that is left empty has no leaves, and one that is moved into need not have been one.
          if (edit.op !== 'move' || leaf[1] !== null) expect(remaining, edit.op).toContain(JSON.stringify(leaf));
        }
      }
    }));

  test('edits in one write give what they give one after the other', () =>
    check(
      targets,
      fc.nat(3),
      fc.array(fc.tuple(fc.nat(), plainValues), { minLength: 2, maxLength: 5 }),
      async ({ page, text, path, paths }, op, picks) => {
        const inner = paths
          .slice(1)
          .filter((it) => ['row', 'field'].includes(placeIn(parse(text, page), it).node.kind));
        if (!inner.length) return;
        const edits = picks.map(([choice, value]) => {
          const target = inner[choice % inner.length];
          return [
            setData(target, value),
            update(target, { a: value }),
            remove(target),
            add(path, { data: { a: value } }),
          ][op];
        });
        let expected = text;
        for (const edit of edits) if (typeof expected === 'string') expected = await tryEdits(expected, [edit], page);
        // A new row is padded like the one above it, which for rows that are added together is not the same one.
        const outcome = (result) =>
          result instanceof WikiError ? result.code : op === 3 ? result.replaceAll(' ', '') : result;
        expect(outcome(await tryEdits(text, edits, page))).toBe(outcome(expected));
      },
    ));

  if (name === 'any text') return;

  test('items are of the kinds that the definition of their parent lists', () =>
    check(pages, async ({ page, text }) => {
      for (const { node, parent } of descendants(parse(text, page).root)) {
        expect(parent.definition.childKinds).toContain(node.kind);
      }
    }));

  test('a value that is set and then reverted leaves the bytes as they were', () =>
    check(targets, values, fc.boolean(), async ({ page, text, path }, value, isData) => {
      const before = parse(text, page);
      const old = placeIn(before, path);
      // A carriage return can become a part of the line end after it.
      if (!old.isRowOrField || value.includes('\r')) return;
      const edited = await tryEdits(text, [(isData ? setData : set)(path, value)], page);
      if (edited instanceof WikiError) return;
      const after = parse(edited, page);
      // The item is found by its position, since the new value may be the key in its address.
      const { snapshot } = restore(after, old.in(after), { page: before, item: old }, false);
      expect(snapshot.source.text).toBe(text);
    }));

  test('a plain value can be set on any field', () =>
    check(targets, plainValues, async ({ page, text, path }, value) => {
      const target = placeIn(parse(text, page), path);
      if (target.node.kind !== 'field') return;
      // A section of INI is a field too, but where values have no types a record cannot become text.
      if (target.body.shape === 'record' && !target.definition.hasTypedValues) return;
      const result = await tryEdits(text, [setData(path, value)], page);
      expect(result).toBeTypeOf('string');
      expect(target.in(parse(result, page)).body.data()).toBe(value);
    }));
});
