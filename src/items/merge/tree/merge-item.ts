import type { Range } from '../../../formats/core/splice.js';
import type { NodePath } from '../../model/node-path.js';
import { branches, mapVersions, otherBranch, prevailing, type Versions } from '../core/sides.js';
import { planColumns } from '../match/column-plan.js';
import { comparableVersions, gathersAdditions, holdsLines, isRespelled, meaningOf } from '../match/likeness.js';
import { lineageOf } from '../match/lineage.js';
import { clashEverywhere, mergeFrame, mergeLines, withoutSpace } from '../text/merge-lines.js';
import { type Cause, causeIn, type MergedPiece, settledFor } from '../text/pieces.js';
import { type ItemLayout, layoutOf } from './layout.js';
import { ChildrenMerge, type MergeItem } from './merge-children.js';
import { RowMerge } from './merge-rows.js';

/** Lets the caller merge an item itself. It answers undefined for an item that is to be merged as usual. */
export type Override = (items: Versions<NodePath>) => MergedPiece[] | undefined;

const textsOf = (items: Versions<NodePath>, spans: Versions<Range>): Versions<string> =>
  mapVersions(items, ({ source }, side) => source.slice(spans[side] as Range));

/** Merges the text of a page from the texts of its items. */
export function mergeTree(roots: Versions<NodePath>, override?: Override): MergedPiece[] {
  const mergeItem: MergeItem = (items, spans) => {
    const { base, ours, theirs } = items;
    const texts = textsOf(items, spans);
    if (!base && !gathersAdditions(ours) && meaningOf(ours) !== meaningOf(theirs)) {
      return [{ ...texts, cause: causeIn(ours, 'Both sides added this, with different values.') }];
    }
    const comparable = comparableVersions(items);
    if (comparable) return override?.(items) ?? mergeCollection(comparable, spans, mergeItem);
    if (!holdsLines(items)) return mergeValue(items, spans);
    return mergeLines({ ...texts, base: texts.base ?? '' }, (detail) => causeIn(ours, detail));
  };
  return mergeItem(
    roots,
    mapVersions(roots, ({ node }) => node.outer),
  );
}

function mergeCollection(items: Versions<NodePath>, spans: Versions<Range>, mergeItem: MergeItem): MergedPiece[] {
  const blame = (detail: string): Cause => causeIn(items.ours, detail);
  const byLines = (): MergedPiece[] => {
    const { base = '', ours, theirs } = textsOf(items, spans);
    return mergeLines({ base, ours, theirs }, (detail) => ({ ...blame(detail), isOfLayout: true }));
  };
  const lineage = lineageOf(items);
  let rows: RowMerge | undefined;
  if (items.ours.body.columns) {
    const plan = planColumns(items);
    if (!plan) return clashEverywhere(textsOf(items, spans), blame('The two sides disagree about the columns.'));
    rows = new RowMerge(items, plan, lineage);
  }

  const found = mapVersions(items, (item, side) => layoutOf(item, spans[side] as Range, rows?.endOfHead(side)));
  const isAlike = (layout: ItemLayout | undefined): boolean =>
    layout !== undefined && layout.isBracketed === found.ours?.isBracketed;
  if (!isAlike(found.theirs) || (items.base && !isAlike(found.base))) return byLines();
  const layouts = found as Versions<ItemLayout>;

  // An empty collection closes up its brackets, which says nothing about how to set out the other side's children.
  const frame = (part: 'opening' | 'closing'): MergedPiece[] => {
    const base = layouts.base?.[part];
    const texts = mapVersions(layouts, ({ [part]: text, slots, isBracketed }) =>
      isBracketed && slots.length === 0 && base && withoutSpace(base) === withoutSpace(text) ? base : text,
    );
    return mergeFrame(texts, blame);
  };
  const opening = rows?.mergeHead(spans) ?? frame('opening');
  const openingText = settledFor('ours', opening);
  const continuesLine = openingText ? !openingText.endsWith('\n') : !items.ours.source.startsLine(spans.ours.start);
  const children = new ChildrenMerge(items, layouts, lineage, mergeItem, rows).merge(continuesLine);
  const pieces = opening.concat(children, frame('closing'));
  return pieces.every((piece) => typeof piece === 'string') ? [pieces.join('')] : pieces;
}

/** Merges the name, the value and the comment of an item, each on its own. */
function mergeValue(items: Versions<NodePath>, spans: Versions<Range>): MergedPiece[] {
  const parts = mapVersions(items, ({ node, source }, side) => {
    const span = spans[side] as Range;
    const { start, end } = node.writtenValue ?? node.content;
    const value = { start: Math.max(start, span.start), end: Math.min(end, span.end) };
    return {
      before: source.text.slice(span.start, value.start),
      value: source.slice(value),
      after: source.text.slice(value.end, span.end),
    };
  });
  const { base, ours, theirs } = items;
  const values = { base: parts.base?.value, ours: parts.ours.value, theirs: parts.theirs.value };
  const respeller = (): 'ours' | 'theirs' | undefined =>
    branches.find((branch) => base && isRespelled(base, items[branch], [values.base ?? '', values[branch]]));
  let branch = prevailing(values) ?? (meaningOf(ours) === meaningOf(theirs) ? 'ours' : undefined);
  if (!branch) {
    const loser = respeller();
    if (!loser)
      return [{ ...textsOf(items, spans), cause: causeIn(ours, 'The two sides gave this different values.') }];
    branch = otherBranch(loser);
  }
  const blame = (detail: string): Cause => causeIn(ours, detail);
  const frame = (part: 'before' | 'after'): MergedPiece[] =>
    mergeFrame(
      mapVersions(parts, (texts) => texts[part]),
      blame,
    );
  return [...frame('before'), values[branch], ...frame('after')];
}
