import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { definitions } from '../../../src/formats/registry.js';
import { resourceOf } from '../../../src/items/address/canonical-address.js';
import { add, append, move, parse, remove, rename, set, tryEdits } from '../../support/edit.js';
import { merge } from '../../support/merge.js';
import { anyPages, anyText, pagesByFormat } from '../../support/pages.js';
import { check } from '../../support/properties.js';

const formats = definitions.filter(({ claimsBytes }) => !claimsBytes).map(({ name }) => name);

const descendants = (item) => [...item.children()].flatMap((child) => [child, ...descendants(child)]);
const pathOf = (item) => resourceOf(item).slice(item.snapshot.page.length);
const isValue = (item) => item.body.shape === 'value';
const contents = (text, page) =>
  descendants(parse(text, page).root)
    .filter(isValue)
    .map((item) => [item.node.name, item.body.data()]);

/** Text for a new value, in a form that every format takes. It is known by its digits. */
const [ourMark, theirMark] = ['7001', '7002'];

/** One of the edits that people make to an item. */
function editOf(item, choice, mark) {
  const path = pathOf(item);
  const sibling = item.parent?.child(0);
  const edits = [
    set(path, mark),
    set(path, mark),
    remove(path),
    rename(path, `n${mark}`),
    append(path, `${mark}\n`),
    add(
      path,
      item.body.shape === 'list'
        ? { data: item.body.columns ? [mark] : Number(mark) }
        : { kind: 'field', name: `k${mark}`, content: mark },
    ),
    add(path, { kind: 'section', name: `S${mark}`, content: 'text\n' }),
    move(path, { before: sibling && resourceOf(sibling) }),
  ];
  return edits[choice % edits.length];
}

/** The text after those of the chosen edits that the page takes. */
async function edited(page, text, choices, mark) {
  let result = text;
  for (const [target, choice] of choices) {
    const { root } = parse(result, page);
    const items = [root, ...descendants(root)];
    const item = items[target % items.length];
    const edit = editOf(item, choice, mark);
    const next =
      item.parent || edit.op === 'add' || edit.op === 'append' ? await tryEdits(result, [edit], page) : undefined;
    if (typeof next === 'string') result = next;
  }
  return result;
}

const choices = fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 1, maxLength: 4 });

describe.each(formats)('%s', (format) => {
  const pages = pagesByFormat[format];

  test('a side equal to the base gives the other side byte for byte', () =>
    check(pages, pages, async ({ page, text }, other) => {
      const clean = { bytes: Buffer.from(other.text), conflicts: [] };
      expect(merge(page, text, text, other.text)).toEqual(clean);
      expect(merge(page, text, other.text, text)).toEqual(clean);
    }));

  test('edits to different items merge in either order, to the data that they give one after the other', () =>
    check(pages, fc.nat(), fc.nat(), fc.boolean(), async ({ page, text }, first, second, removes) => {
      const values = descendants(parse(text, page).root).filter(isValue);
      const [one, other] = [values[first % values.length], values[second % values.length]];
      if (!one || pathOf(one) === pathOf(other)) return;
      // The text does not show which of two equal siblings was removed.
      if (removes && one.node.name === other.node.name && one.content === other.content) return;
      const ourEdit = set(pathOf(one), ourMark);
      const theirEdit = removes ? remove(pathOf(other)) : set(pathOf(other), theirMark);
      const texts = await Promise.all(
        [[ourEdit], [theirEdit], [ourEdit, theirEdit]].map((edits) => tryEdits(text, edits, page)),
      );
      if (texts.some((it) => typeof it !== 'string')) return;
      const [ours, theirs, both] = texts;
      for (const { bytes, conflicts } of [merge(page, text, ours, theirs), merge(page, text, theirs, ours)]) {
        // A row with a new key, and no value of its own to be known by, may be another row.
        if (
          one.parent.node.kind === 'row' &&
          pathOf(one.parent) === pathOf(other.parent) &&
          /or replaced/.test(conflicts[0]?.detail)
        )
          return;
        expect(conflicts, JSON.stringify({ text, ours, theirs })).toEqual([]);
        expect(contents(bytes, page), JSON.stringify({ text, ours, theirs })).toEqual(contents(both, page));
      }
    }));

  test('no edit of either side is missing from a clean result, and a conflict has markers', () =>
    check(pages, choices, choices, async ({ page, text }, ourChoices, theirChoices) => {
      const ours = await edited(page, text, ourChoices, ourMark);
      const theirs = await edited(page, text, theirChoices, theirMark);
      const { bytes, conflicts } = merge(page, text, ours, theirs);
      const merged = String(bytes);
      const count = (within, word) => within.split(word).length - 1;
      const sides = JSON.stringify({ text, ours, theirs, merged });
      for (const { line } of conflicts) expect(merged.split('\n')[line - 1], sides).toMatch(/^<{7} ours/);
      if (conflicts.length > 0) return;
      expect(count(merged, ourMark), sides).toBeGreaterThanOrEqual(count(ours, ourMark));
      expect(count(merged, theirMark), sides).toBeGreaterThanOrEqual(count(theirs, theirMark));
      // No more of the old text is gone than the two sides removed.
      for (const word of new Set(text.match(/[a-z]{3,}/g))) {
        const [before, ...after] = [text, ours, theirs].map((side) => count(side, word));
        expect(count(merged, word), `${word} in ${sides}`).toBeGreaterThanOrEqual(
          Math.min(before, after[0] + after[1] - before),
        );
      }
    }));

  test('any three pages merge without a throw', () =>
    check(pages, pages, pages, async (base, ours, theirs) => {
      const { bytes, conflicts } = merge(base.page, base.text, ours.text, theirs.text);
      expect(conflicts.length > 0).toBe(String(bytes).includes('<<<<<<< ours'));
    }));
});

test('any three texts merge without a throw', () =>
  check(anyPages, anyText, anyText, async ({ page, text }, ours, theirs) => {
    const { bytes, conflicts } = merge(page, text, text + ours, theirs + text);
    expect(conflicts.length > 0).toBe(String(bytes).includes('<<<<<<< ours'));
  }));
