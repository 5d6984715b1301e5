import type { Source } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';
import { isRowLine } from './cells.js';

/** `||` lines with nothing between them. */
export interface RowRun extends Range {
  /** Where each line starts. */
  readonly starts: readonly number[];
}

/** The long runs that were found in a text, by where they start. */
const longChunks = new WeakMap<Source, Map<number, RowRun>>();
const fewestLinesKept = 100;

function keepIfLong(source: Source, run: RowRun): void {
  if (run.starts.length < fewestLinesKept) return;
  const runs = longChunks.get(source) ?? new Map<number, RowRun>();
  runs.set(run.start, run);
  longChunks.set(source, runs);
}

/** The run that starts with the row at `start`. */
export function rowRunAt(source: Source, start: number): RowRun {
  const known = longChunks.get(source)?.get(start);
  if (known) return known;
  const starts: number[] = [];
  let end = start;
  for (let line = source.lineAt(end); isRowLine(source, line); line = source.lineAt(end)) {
    starts.push(end);
    end = line.next;
  }
  const run = { start, end, starts };
  keepIfLong(source, run);
  return run;
}

/**
 * Spares scanning a long table again after an edit of one row. If the splice stays inside a line, and that line is
 * still a row, then the lines are the same ones, and those after it have only moved.
 */
export function carryRowRuns(before: Source, after: Source, splices: readonly Splice[]): void {
  const [first] = splices;
  if (!first || !longChunks.has(before)) return;
  const line = before.lineAt(before.lineStart(first.start));
  const staysInLine = ({ start, end, text }: Splice): boolean =>
    start >= line.start && end <= line.end && !text.includes('\n');
  if (!splices.every(staysInLine) || !isRowLine(after, after.lineAt(line.start))) return;
  const growth = after.text.length - before.text.length;
  for (const { start, end, starts } of longChunks.get(before)?.values() ?? []) {
    if (line.start < start || line.start >= end) continue;
    keepIfLong(after, {
      start,
      end: end + growth,
      starts: growth ? starts.map((offset) => (offset > line.start ? offset + growth : offset)) : starts,
    });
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
