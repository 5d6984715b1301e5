import { conflictsIn } from '../core/conflict-markers.js';
import { type Source, SourceMemo } from '../core/source.js';
import { extentOf, type Range, type Splice } from '../core/splice.js';
import { type RowOffsets, rowsAround, splicedOffsets } from '../grid/row-offsets.js';
import { isForeignLine, isGap, splitRow } from './split-row.js';

/** Where the rows of a range start. That is all that is kept of them: a row is split when it is asked for. */
export interface RowStarts extends Range {
  readonly delimiter: string;
  readonly starts: RowOffsets;
  /** Set if some quote is not closed, so that a quote written into another row could come to close it. */
  readonly hasStrayQuote: boolean;
}

const known = new SourceMemo<RowStarts>();

/** @param range what follows the header */
export function findRowStarts(source: Source, { start, end }: Range, delimiter: string): RowStarts {
  const earlier = known.get(source);
  if (earlier?.start === start && earlier.end === end && earlier.delimiter === delimiter) return earlier;
  const { starts, hasStrayQuote } = scanRows(source, { start, end }, delimiter, end);
  const found = { start, end, delimiter, starts, hasStrayQuote };
  known.set(source, found);
  return found;
}

/** Finds the rows of a range that start before `limit`. `next` is where the text after them starts. */
function scanRows(
  source: Source,
  { start, end }: Range,
  delimiter: string,
  limit: number,
): { starts: number[]; hasStrayQuote: boolean; next: number } {
  const { text } = source;
  const hasConflicts = conflictsIn(source).length > 0;
  const starts: number[] = [];
  let hasStrayQuote = false;
  let nextQuote = -1;
  let offset = start;
  while (offset < limit) {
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
  return { starts, hasStrayQuote, next: offset };
}

function indexOrEnd(text: string, sought: string, from: number): number {
  const index = text.indexOf(sought, from);
  return index < 0 ? text.length : index;
}

/**
 * Spares scanning a table again after an edit. Only the rows that the splices reach are scanned. If the row after those
 * still starts where it did, then the later ones have only moved.
 */
export function carryRowStarts(before: Source, after: Source, splices: readonly Splice[]): void {
  const earlier = known.get(before);
  if (!earlier || earlier.hasStrayQuote || conflictsIn(before).length + conflictsIn(after).length > 0) return;
  const touched = extentOf(splices);
  const { starts, delimiter } = earlier;
  const rows = rowsAround(starts, touched);
  const start = starts[rows.from];
  if (start === undefined || touched.start < start || touched.end > earlier.end) return;

  const growth = after.text.length - before.text.length;
  const end = earlier.end + growth;
  const limit = (starts[rows.to] ?? earlier.end) + growth;
  const fresh = scanRows(after, { start, end }, delimiter, limit);
  if (fresh.hasStrayQuote || (limit < end && fresh.next !== limit)) return;
  known.set(after, { ...earlier, end, starts: splicedOffsets(starts, rows, fresh.starts, growth) });
}
