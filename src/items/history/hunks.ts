import { structuredPatch } from 'diff/lib/patch/create.js';

const contextLines = 3;
/** Past this many changed lines, finding the shortest diff costs more than it is worth. */
const longestEditScript = 1000;
/** Texts with more lines than this are compared in parts if they can be cut, so that other work can pass in between. */
const mostLinesInPart = 20_000;
/** A part with more lines than this is not compared, since the comparison makes an object of every line. */
const mostLinesCompared = 200_000;
/** How many lines two texts must share for a cut among them to leave context on both sides. */
const anchorLines = 2 * contextLines + 2;
const chunkLength = 4096;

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

/** How many characters two texts share at their start, or with `fromEnd` at their end, up to `most`. */
export function sharedLength(a: string, b: string, most: number, fromEnd: boolean): number {
  const part = (text: string, from: number, length: number): string =>
    fromEnd ? text.slice(text.length - from - length, text.length - from) : text.slice(from, from + length);
  let shared = 0;
  for (let step = chunkLength; step >= 1; step /= 4) {
    while (shared + step <= most && part(a, shared, step) === part(b, shared, step)) shared += step;
  }
  return shared;
}

/**
 * The hunks that turn one text into another, found as they are asked for. Where the shortest diff would take too long
 * to find, a hunk replaces all that lies between the first difference and the last, which is longer but still true.
 * @param deadline a value of `performance.now()`
 * @param above how many lines stand above each of the texts
 */
export function* hunksOf(before: string, after: string, deadline: number, above = { old: 0, new: 0 }): Generator<Hunk> {
  if (before === after) return;
  const [old, current, skipped] = trimShared(before, after);
  const start = { old: above.old + skipped, new: above.new + skipped };
  const timeout = deadline - performance.now();
  const lineCount = countLines(old) + countLines(current);
  const cut = timeout > 0 && lineCount > mostLinesInPart && sharedCut(old, current);
  if (cut) {
    const oldHead = old.slice(0, cut.old);
    const newHead = current.slice(0, cut.new);
    yield* hunksOf(oldHead, newHead, deadline, start);
    const below = { old: start.old + countLines(oldHead), new: start.new + countLines(newHead) };
    yield* hunksOf(old.slice(cut.old), current.slice(cut.new), deadline, below);
    return;
  }
  const isComparable =
    timeout > 0 && lineCount <= mostLinesCompared && (lineCount <= longestEditScript || mayDifferLittle(old, current));
  const options = { context: contextLines, maxEditLength: longestEditScript, timeout };
  const patch = isComparable ? structuredPatch('', '', old, current, '', '', options) : undefined;
  if (!patch) yield { oldStart: start.old + 1, newStart: start.new + 1, runs: replacement(old, current) };
  for (const { oldStart, newStart, lines } of patch?.hunks ?? []) {
    yield { oldStart: start.old + oldStart, newStart: start.new + newStart, runs: runsOf(lines) };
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

/** The texts less the lines that they share at both ends, but for some context; and how many lines were cut above. */
function trimShared(before: string, after: string, context = contextLines): [string, string, number] {
  const shortest = Math.min(before.length, after.length);
  let start = sharedLength(before, after, shortest, false);
  let end = before.length - sharedLength(before, after, shortest - start, true);
  for (let line = 0; line <= context; line += 1) {
    const from = start - (line === 0 ? 1 : 2);
    start = from < 0 ? 0 : before.lastIndexOf('\n', from) + 1;
    end = before.indexOf('\n', end) + 1 || before.length;
  }
  const skipped = countLines(before.slice(0, start));
  return [before.slice(start, end), after.slice(start, after.length - (before.length - end)), skipped];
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

/** Removes the one text and adds the other, but for the lines that they share at both ends. */
function replacement(old: string, current: string): LineRun[] {
  const [removed, added, skipped] = trimShared(old, current, 0);
  let start = 0;
  for (let line = 0; line < skipped; line += 1) start = old.indexOf('\n', start) + 1;
  const runs: LineRun[] = [
    { mark: ' ', text: old.slice(0, start) },
    { mark: '-', text: removed },
    { mark: '+', text: added },
    { mark: ' ', text: old.slice(start + removed.length) },
  ];
  return runs.filter(({ text }) => text !== '');
}

/**
 * Groups the lines of a hunk into runs. A line that starts with a backslash says that the line
 * before it has no line end.
 */
function runsOf(lines: readonly string[]): LineRun[] {
  const runs: { mark: LineRun['mark']; text: string }[] = [];
  for (const [index, line] of lines.entries()) {
    if (line.startsWith('\\')) continue;
    const text = line.slice(1) + (lines[index + 1]?.startsWith('\\') ? '' : '\n');
    const last = runs.at(-1);
    if (last && last.mark === line[0]) last.text += text;
    else runs.push({ mark: line[0] as LineRun['mark'], text });
  }
  return runs;
}
