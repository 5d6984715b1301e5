import { structuredPatch } from 'diff/lib/patch/create.js';

const contextLines = 3;
/** Past this many changed lines, finding the shortest diff costs more than it is worth. */
const longestEditScript = 1000;
const chunkLength = 4096;

/** How many characters two texts share at their start, or with `fromEnd` at their end, up to `most`. */
function sharedLength(a: string, b: string, most: number, fromEnd: boolean): number {
  const part = (text: string, from: number, length: number): string =>
    fromEnd ? text.slice(text.length - from - length, text.length - from) : text.slice(from, from + length);
  let shared = 0;
  for (let step = chunkLength; step >= 1; step /= 4) {
    while (shared + step <= most && part(a, shared, step) === part(b, shared, step)) shared += step;
  }
  return shared;
}

/** The texts less the lines that they share at both ends, but for some context; and how many lines were cut above. */
function trimShared(before: string, after: string): [before: string, after: string, skippedLines: number] {
  const shortest = Math.min(before.length, after.length);
  let start = sharedLength(before, after, shortest, false);
  let end = before.length - sharedLength(before, after, shortest - start, true);
  for (let line = 0; line <= contextLines; line += 1) {
    const from = start - (line === 0 ? 1 : 2);
    start = from < 0 ? 0 : before.lastIndexOf('\n', from) + 1;
    end = before.indexOf('\n', end) + 1 || before.length;
  }
  let skipped = 0;
  for (let lf = before.indexOf('\n'); lf >= 0 && lf < start; lf = before.indexOf('\n', lf + 1)) skipped += 1;
  return [before.slice(start, end), after.slice(start, after.length - (before.length - end)), skipped];
}

function markedLines(mark: string, text: string): { count: number; lines: string[] } {
  const lines = text.split('\n').map((line) => mark + line);
  if (lines.at(-1) === mark) return { count: lines.length - 1, lines: lines.slice(0, -1) };
  return { count: lines.length, lines: [...lines, '\\ No newline at end of file'] };
}

/** A unified diff, as `git apply` reads it. `undefined` stands for a text that does not exist. */
export function unifiedDiff(name: string, before: string | undefined, after: string | undefined): string {
  if (before === after) return '';
  const [old, current, skipped] = trimShared(before ?? '', after ?? '');
  const options = { context: contextLines, maxEditLength: longestEditScript };
  const hunks = structuredPatch('', '', old, current, '', '', options)?.hunks ?? [replaceAll(old, current)];
  const span = (start: number, count: number): string => `${skipped + start - (count === 0 ? 1 : 0)},${count}`;
  const body = hunks.map(
    (hunk) =>
      `@@ -${span(hunk.oldStart, hunk.oldLines)} +${span(hunk.newStart, hunk.newLines)} @@\n${hunk.lines.join('\n')}\n`,
  );
  const label = (side: string, text: string | undefined): string =>
    text === undefined ? '/dev/null' : `${side}/${name}`;
  return `--- ${label('a', before)}\n+++ ${label('b', after)}\n${body.join('')}`;
}

function replaceAll(
  before: string,
  after: string,
): { oldStart: number; oldLines: number; newStart: number; newLines: number; lines: string[] } {
  const [removed, added] = [markedLines('-', before), markedLines('+', after)];
  return {
    oldStart: 1,
    oldLines: removed.count,
    newStart: 1,
    newLines: added.count,
    lines: [...removed.lines, ...added.lines],
  };
}
