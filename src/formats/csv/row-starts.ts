import { bisect } from '../../bisect.js';
import { conflictsIn } from '../core/conflict-markers.js';
import type { Source } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';
import { isForeignLine, isGap, splitRow } from './split-row.js';

/** Where the rows of a range start. That is all that is kept of them: a row is split when it is asked for. */
export interface RowStarts extends Range {
  readonly delimiter: string;
  readonly starts: readonly number[];
  /** Set if some quote is not closed, so that a quote written into another row could come to close it. */
  readonly hasStrayQuote: boolean;
}

const known = new WeakMap<Source, RowStarts>();

/** @param range what follows the header */
export function findRowStarts(source: Source, { start, end }: Range, delimiter: string): RowStarts {
  const earlier = known.get(source);
  if (earlier?.start === start && earlier.end === end && earlier.delimiter === delimiter) return earlier;

  const { text } = source;
  const hasConflicts = conflictsIn(source).length > 0;
  const starts: number[] = [];
  let hasStrayQuote = false;
  let nextQuote = -1;
  for (let offset = start; offset < end; ) {
    if (nextQuote < offset) nextQuote = indexOrEnd(text, '"', offset);
    const lineEnd = indexOrEnd(text, '\n', offset);
    // Most lines start with a value and have no quote, and so are rows that need no splitting.
    if (nextQuote >= lineEnd && text.charCodeAt(offset) > 32 && text[offset] !== delimiter && !hasConflicts) {
      starts.push(offset);
      offset = lineEnd + 1;
      continue;
    }
    const row = splitRow(text, offset, end, delimiter);
    if (!isGap(row) && !isForeignLine(text, row, hasConflicts)) starts.push(offset);
    hasStrayQuote ||= row.strayQuote !== undefined;
    offset = row.next;
  }
  const found = { start, end, delimiter, starts, hasStrayQuote };
  known.set(source, found);
  return found;
}

function indexOrEnd(text: string, sought: string, from: number): number {
  const index = text.indexOf(sought, from);
  return index < 0 ? text.length : index;
}

/**
 * Spares scanning a table again after an edit of one row. If the splices stay inside that row, and it still
 * ends where it did, then the rows are the same ones, and those after it have only moved.
 */
export function carryRowStarts(before: Source, after: Source, splices: readonly Splice[]): void {
  const earlier = known.get(before);
  const [first] = splices;
  if (!earlier || !first || earlier.hasStrayQuote) return;
  const { starts, delimiter } = earlier;
  const start = starts[bisect(starts.length, (index) => (starts[index] as number) <= first.start) - 1];
  if (start === undefined) return;
  const oldRow = splitRow(before.text, start, earlier.end, delimiter);
  if (splices.some((splice) => splice.start < start || splice.end > oldRow.end)) return;

  const growth = after.text.length - before.text.length;
  const end = earlier.end + growth;
  const row = splitRow(after.text, start, end, delimiter);
  if (row.next !== oldRow.next + growth || row.strayQuote !== undefined || isGap(row)) return;
  if (isForeignLine(after.text, row, true) || conflictsIn(before).length + conflictsIn(after).length > 0) return;
  const moved = growth === 0 ? starts : starts.map((offset) => (offset > start ? offset + growth : offset));
  known.set(after, { ...earlier, end, starts: moved });
}
