import { type Source, SourceMemo } from '../core/source.js';
import { extentOf, type Range, type Splice } from '../core/splice.js';
import { type RowOffsets, rowsAround, splicedOffsets } from '../grid/row-offsets.js';
import { isRowLine } from './cells.js';

/** `||` lines with nothing between them. */
export interface RowRun extends Range {
  /** Where each line starts. */
  readonly starts: RowOffsets;
}

/** The long runs that were found in a text, by where they start. */
const longRuns = new SourceMemo<Map<number, RowRun>>();
const fewestLinesKept = 100;

function keepIfLong(source: Source, run: RowRun): void {
  if (run.starts.length < fewestLinesKept) return;
  const runs = longRuns.get(source) ?? new Map<number, RowRun>();
  runs.set(run.start, run);
  longRuns.set(source, runs);
}

/** The run that starts with the row at `start`. */
export function rowRunAt(source: Source, start: number): RowRun {
  const known = longRuns.get(source)?.get(start);
  if (known) return known;
  const run = scanRows(source, start, Infinity);
  keepIfLong(source, run);
  return run;
}

/** The rows from `start` on that start before `limit`. */
function scanRows(source: Source, start: number, limit: number): Range & { starts: number[] } {
  const starts: number[] = [];
  let end = start;
  for (let line = source.lineAt(end); end < limit && isRowLine(source, line); line = source.lineAt(end)) {
    starts.push(end);
    end = line.next;
  }
  return { start, end, starts };
}

/** Spares scanning long tables again after an edit. Only the rows that the splices reach are scanned. */
export function carryRowRuns(before: Source, after: Source, splices: readonly Splice[]): void {
  const runs = longRuns.get(before);
  if (!runs) return;
  const touched = extentOf(splices);
  const growth = after.text.length - before.text.length;
  for (const run of runs.values()) {
    const { start, end, starts } = run;
    // It is the line below a run that ends it, so that line counts as a part of the run here.
    if (touched.start > before.lineAt(end).next) keepIfLong(after, run);
    else if (touched.end < start) {
      const moved = splicedOffsets(starts, { from: 0, to: 0 }, [], growth);
      keepIfLong(after, { start: start + growth, end: end + growth, starts: moved });
    } else if (touched.start >= start) {
      const rows = rowsAround(starts, touched);
      const limit = (starts[rows.to] ?? Infinity) + growth;
      const fresh = scanRows(after, starts[rows.from] as number, limit);
      if (limit !== Infinity && fresh.end !== limit) continue;
      const spliced = splicedOffsets(starts, rows, fresh.starts, growth);
      keepIfLong(after, { start, end: limit === Infinity ? fresh.end : end + growth, starts: spliced });
    }
  }
}

/** The runs of a range. With `strict`, any text but blank lines among them means that it has none. */
export function rowRunsIn(source: Source, range: Range, strict: boolean): RowRun[] {
  const runs: RowRun[] = [];
  for (let offset = range.start; offset < range.end; ) {
    const line = source.lineAt(offset);
    const run = isRowLine(source, line) ? rowRunAt(source, offset) : undefined;
    if (run) runs.push(run);
    else if (strict && !source.isBlank(line)) return [];
    offset = run?.end ?? line.next;
  }
  return runs;
}
