import { diffLines } from 'diff/lib/diff/line.js';
import { sharedLength } from '../../formats/core/shared-ends.js';
import type { Splice } from '../../formats/core/splice.js';

const contextLines = 3;
/** Past this many changed lines, finding the shortest diff costs more than it is worth. */
const longestEditScript = 1000;
/** Texts with more lines than this are compared in parts if they can be cut, so that other work can pass in between. */
const mostLinesInPart = 20_000;
/** A part with more lines than this is not compared, since the comparison makes an object of every line. */
const mostLinesCompared = 200_000;
/** How many lines two texts must share to be cut among them. */
const anchorLines = 8;

/** Neighbouring lines that are all kept, all removed or all added. Each has its line end, if it has one in its text. */
export interface LineRun {
  readonly mark: ' ' | '-' | '+';
  readonly text: string;
}

/** Changed lines with their context. Lines count from 1. */
export interface Hunk {
  readonly oldStart: number;
  readonly newStart: number;
  readonly runs: readonly LineRun[];
}

export function countLines(text: string): number {
  let count = text === '' || text.endsWith('\n') ? 0 : 1;
  for (let lf = text.indexOf('\n'); lf >= 0; lf = text.indexOf('\n', lf + 1)) count += 1;
  return count;
}

/**
 * The hunks that turn one text into another, found as they are asked for. Their context comes from the whole text,
 * since `git apply` takes a hunk with no lines below its change for the end of the file.
 * @param deadline a value of `performance.now()`
 */
export function* hunksOf(before: string, after: string, deadline: number): Generator<Hunk> {
  let hunk: { oldStart: number; newStart: number; runs: LineRun[] } | undefined;
  // How far the old text has been gone through, and the number of the next line in each text.
  let offset = 0;
  const line = { old: 1, new: 1 };
  const add = (mark: LineRun['mark'], text: string): void => {
    if (text !== '') hunk?.runs.push({ mark, text });
    const count = countLines(text);
    if (mark !== '+') offset += text.length;
    if (mark !== '+') line.old += count;
    if (mark !== '-') line.new += count;
  };
  const keepUpTo = (end: number): void => add(' ', before.slice(offset, end));

  for (const { start, end, text } of changedLines(before, after, deadline)) {
    if (hunk && start > linesDown(before, offset, 2 * contextLines)) {
      keepUpTo(linesDown(before, offset, contextLines));
      yield hunk;
      hunk = undefined;
    }
    if (!hunk) {
      keepUpTo(linesUp(before, start, contextLines));
      hunk = { oldStart: line.old, newStart: line.new, runs: [] };
    }
    keepUpTo(start);
    add('-', before.slice(start, end));
    add('+', text);
  }
  keepUpTo(linesDown(before, offset, contextLines));
  if (hunk) yield hunk;
}

/** Where the line starts that is `count` lines above the one at an offset, or else the text starts. */
function linesUp(text: string, offset: number, count: number): number {
  let start = offset + 1;
  for (let line = 0; line <= count; line += 1) start = start < 2 ? 0 : text.lastIndexOf('\n', start - 2) + 1;
  return start;
}

/** Where the line starts that is `count` lines below the one at an offset, or else the text ends. */
function linesDown(text: string, offset: number, count: number): number {
  let start = offset;
  for (let line = 0; line < count; line += 1) start = text.indexOf('\n', start) + 1 || text.length;
  return start;
}

/**
 * The splices of whole lines that turn one text into another, in order. Where the shortest diff would take too long to
 * find, one splice replaces all that lies between the first difference and the last, which is longer but still true.
 * @param above how many characters stand above `before` in the text that it is part of
 */
function* changedLines(before: string, after: string, deadline: number, above = 0): Generator<Splice> {
  if (before === after) return;
  const [old, current, skipped] = trimShared(before, after);
  let start = above + skipped;
  const timeout = deadline - performance.now();
  const lineCount = countLines(old) + countLines(current);
  const cut = timeout > 0 && lineCount > mostLinesInPart && sharedCut(old, current);
  if (cut) {
    yield* changedLines(old.slice(0, cut.old), current.slice(0, cut.new), deadline, start);
    yield* changedLines(old.slice(cut.old), current.slice(cut.new), deadline, start + cut.old);
    return;
  }
  const isComparable =
    timeout > 0 && lineCount <= mostLinesCompared && (lineCount <= longestEditScript || mayDifferLittle(old, current));
  const changes = isComparable ? diffLines(old, current, { maxEditLength: longestEditScript, timeout }) : undefined;
  if (!changes) yield { start, end: start + old.length, text: current };
  for (const { value, added, removed } of changes ?? []) {
    const end = added ? start : start + value.length;
    if (added || removed) yield { start, end, text: added ? value : '' };
    start = end;
  }
}

/** False if so many lines have no equal in the other text that the search for the shortest diff would be in vain. */
function mayDifferLittle(old: string, current: string): boolean {
  const surplus = new Map<string, number>();
  for (const line of old.split('\n')) surplus.set(line, (surplus.get(line) ?? 0) + 1);
  for (const line of current.split('\n')) surplus.set(line, (surplus.get(line) ?? 0) - 1);
  let unmatched = 0;
  for (const count of surplus.values()) unmatched += Math.abs(count);
  return unmatched <= longestEditScript;
}

/** The texts less the lines that they share at both ends, and how many characters were cut above. */
function trimShared(before: string, after: string): [string, string, number] {
  const shortest = Math.min(before.length, after.length);
  const head = sharedLength(before, after, shortest, false);
  const start = linesUp(before, head, 0);
  const end = linesDown(before, before.length - sharedLength(before, after, shortest - head, true), 1);
  return [before.slice(start, end), after.slice(start, after.length - (before.length - end)), start];
}

/**
 * Where both texts can be cut in two, to be compared in halves. A few lines from the middle of the
 * old text are sought in the new one, and the cut goes through them.
 */
function sharedCut(old: string, current: string): { old: number; new: number } | undefined {
  const lineEnds = [old.indexOf('\n', old.length >>> 1)];
  while (lineEnds.length <= anchorLines && lineEnds.at(-1) !== -1) {
    lineEnds.push(old.indexOf('\n', (lineEnds.at(-1) as number) + 1));
  }
  if (lineEnds.includes(-1)) return undefined;
  const first = lineEnds[0] as number;
  const middle = lineEnds[anchorLines / 2] as number;
  const last = lineEnds.at(-1) as number;
  const anchor = old.slice(first, last + 1);
  // Lines may repeat, so the place that is nearest to where they were is taken.
  const [nearest] = [current.indexOf(anchor, first), current.lastIndexOf(anchor, first)]
    .filter((index) => index >= 0)
    .sort((a, b) => Math.abs(a - first) - Math.abs(b - first));
  return nearest === undefined ? undefined : { old: middle + 1, new: nearest + middle - first + 1 };
}
