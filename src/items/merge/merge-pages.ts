import { conflictsIn } from '../../formats/core/conflict-markers.js';
import type { NodePath } from '../model/node-path.js';
import type { PageSnapshot } from '../model/page-snapshot.js';
import { offLoop } from '../off-loop/off-loop.js';
import { holdsBothChanges, parsesAsWell } from './check/check-merge.js';
import { listSides, mapSides, type Sides } from './core/sides.js';
import { mostThatMerges } from './narrow-conflict.js';
import { inOneCharset, MergedStorage, pageWithText } from './storage.js';
import { clashEverywhere, mergeLines } from './text/merge-lines.js';
import {
  causeIn,
  isClash,
  type MarkerOptions,
  type MergeConflict,
  type MergedPiece,
  settledFor,
  withMarkers,
} from './text/pieces.js';
import { mergeTree } from './tree/merge-item.js';
import { keepsParents, otherOutlines } from './tree/outlines.js';
import { rewriteDocument } from './tree/rewrite.js';

export type { MergeConflict };

export interface MergeOptions extends MarkerOptions {
  /** Settles every conflict for one side, and writes no markers. The conflicts are still listed. */
  readonly favor?: 'ours' | 'theirs';
}

export interface MergedPage {
  /** With conflicts, git's markers stand around the lines that conflict. A binary page is then ours. */
  readonly bytes: Buffer;
  readonly conflicts: readonly MergeConflict[];
}

/** Merges the changes that two sides made to one page, item by item. `docs/git.md` has the rules. */
export function mergePages(pages: Sides<PageSnapshot>, options: MergeOptions = {}): MergedPage {
  const { base, ours, theirs } = pages;
  if (theirs.bytes.equals(base.bytes) || theirs.bytes.equals(ours.bytes)) return { bytes: ours.bytes, conflicts: [] };
  if (ours.bytes.equals(base.bytes)) return { bytes: theirs.bytes, conflicts: [] };
  if (listSides(pages).some((page) => page.isBinary)) {
    const conflict = { ...causeIn(ours.root, 'Both sides changed this binary page.'), line: 1 };
    return { bytes: pages[options.favor ?? 'ours'].bytes, conflicts: [conflict] };
  }

  const decoded = inOneCharset(pages);
  const storage = new MergedStorage(decoded);
  const attempt = mergeTexts(decoded, storage);
  if (!Array.isArray(attempt)) return { bytes: attempt.bytes, conflicts: [] };
  const result = attempt.some((piece) => isClash(piece) && piece.cause) ? attempt : locateConflict(decoded, storage);
  const { text, conflicts } = withMarkers(result, storage.eol, options);
  if (options.favor) return { bytes: storage.store(settledFor(options.favor, result)).bytes, conflicts };
  return { bytes: storage.store(text, /(?:^|\n)>+ .*\r?\n$/.test(text.slice(-1000))).bytes, conflicts };
}

export const mergePagesOffLoop = offLoop(import.meta.url, { mergePages });

/** @returns the merged page if it has no conflict and passes its check; otherwise the pieces of its text */
function mergeTexts(pages: Sides<PageSnapshot>, storage: MergedStorage): PageSnapshot | MergedPiece[] {
  const rootOf = rootReader(pages);
  const originals = mapSides(pages, rootOf);
  const roots = mapSides(storage.comparable, (page, side) => (page === pages[side] ? originals[side] : rootOf(page)));
  const texts = mapSides(roots, ({ source }) => source.text);
  const accept = (pieces: MergedPiece[], check: (merged: NodePath) => boolean): PageSnapshot | undefined => {
    if (pieces.some(isClash)) return undefined;
    const merged = storage.store(pieces.join(''));
    return check(rootOf(merged)) ? merged : undefined;
  };

  // The lines of a conflict that was left in a page would be taken for items.
  if (listSides(pages).some(({ source }) => conflictsIn(source).length > 0)) {
    const pieces = mergeLines(texts, (detail) => causeIn(roots.ours, detail));
    return accept(pieces, (merged) => parsesAsWell(originals, merged)) ?? pieces;
  }

  const holdsBoth = (merged: NodePath): boolean => holdsBothChanges(originals, merged);
  const pieces = mergeTree(roots);
  let merged = accept(pieces, holdsBoth);
  const hasTrueConflict = pieces.some((piece) => isClash(piece) && piece.cause && !piece.cause.isOfLayout);
  if (!hasTrueConflict) merged ??= accept(mergeTree(roots, rewriteDocument), holdsBoth);

  const isProse = listSides(roots).every(({ definition }) => definition.prose !== undefined);
  for (const outline of otherOutlines) {
    if (merged || !isProse || !outline.suits(roots)) continue;
    const { divide } = outline;
    merged = accept(
      mergeTree(mapSides(roots, divide)),
      (root) => holdsBothChanges(mapSides(originals, divide), divide(root)) && keepsParents(outline, originals, root),
    );
  }
  return merged ?? pieces;
}

/** Makes clashes of the changes that cause a merge to fail its check. */
function locateConflict(pages: Sides<PageSnapshot>, storage: MergedStorage): MergedPiece[] {
  const texts = mapSides(storage.comparable, ({ source }) => source.text);
  const mostProblems = Math.max(...listSides(pages).map(({ root }) => root.body.problems.length));
  const versions = mostThatMerges(texts, (some) => {
    const trial = mapSides(some, (text) => pageWithText(pages.ours, text));
    // A trial has only some of a side's changes, which may not parse without the others.
    if (listSides(trial).some(({ root }) => root.body.broken || root.body.problems.length > mostProblems))
      return undefined;
    const merged = mergeTexts(trial, new MergedStorage(trial));
    return Array.isArray(merged) ? undefined : merged.source.text;
  });
  const detail = 'Put together, the changes of the two sides would not read as they were made.';
  return clashEverywhere(versions.ours === versions.theirs ? texts : versions, causeIn(pages.ours.root, detail));
}

/**
 * A bare table becomes a page of prose with its first other line, and that becomes a record with its
 * first field. Each side is read in the format that can hold them all.
 */
function rootReader(pages: Sides<PageSnapshot>): (page: PageSnapshot) => NodePath {
  const prose = listSides(pages)
    .map(({ root }) => root.definition)
    .filter((definition) => definition.prose !== undefined);
  const widest = prose.find(({ name, recordFormat }) => name === recordFormat) ?? prose[0];
  return ({ root }) => {
    const fits = widest && (root.body.columns || root.definition.prose === widest.prose);
    return fits ? root.readAs(widest.name, false) : root;
  };
}
