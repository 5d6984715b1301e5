import { counted } from '../../counted.js';
import { finish, finishInSlices, type Steps } from '../../formats/core/chunks/steps.js';
import { sharedLength } from '../../formats/core/shared-ends.js';
import { detached } from '../../memory/detached.js';
import { TimeSlice } from '../../time-slice.js';
import { countLines, type Hunk, hunksOf, type LineRun } from './hunks.js';

/** One text before and after. `undefined` stands for a text that does not exist, and a buffer for a binary page. */
export interface TextChange {
  readonly name: string;
  readonly before: string | Buffer | undefined;
  readonly after: string | Buffer | undefined;
}

/** A diff that would pass either of these is shortened. Both are in characters. */
export interface DiffLimits {
  readonly length: number;
  readonly lineLength?: number;
}

export interface Diff {
  readonly text: string;
  readonly isShortened: boolean;
}

export const defaultDiffLimits: DiffLimits = { length: 1024 * 1024 };

/** The diffs of one answer, be it a history or a revision, share this many characters. */
export const allDiffsLength = 8 * 1024 * 1024;

/** After this long, no more time goes into making a diff as short as can be. */
const searchMs = 1000;

/** A shortened diff ends at about this many characters. */
const shortenedLength = 32 * 1024;
/** A shortened diff shows this many lines of each run. */
const shortenedRunLines = 20;
/** Of a long line, a shortened diff shows this many characters on each side of where its change starts and ends. */
const margin = 60;

/** A unified diff of one text, within the default limits. */
export const unifiedDiff = (name: string, before: string | undefined, after: string | undefined): string =>
  diffOf([{ name, before, after }]).text;

/**
 * A unified diff, as `git apply` reads it. Past the limits it is shortened for people to read: every cut is marked, and
 * its hunks are headed so that no tool can take it for a patch.
 */
export function diffOf(changes: readonly TextChange[], limits = defaultDiffLimits): Diff {
  return finish(diffSteps(changes, limits));
}

/** As `diffOf`, but other work passes meanwhile. */
export const diffInSlices = (changes: readonly TextChange[], limits = defaultDiffLimits): Promise<Diff> =>
  finishInSlices(diffSteps(changes, limits), new TimeSlice());

function* diffSteps(changes: readonly TextChange[], limits: DiffLimits): Steps<Diff> {
  const deadline = performance.now() + searchMs;
  const differing = changes.filter(({ before, after }) =>
    before instanceof Buffer && after instanceof Buffer ? !before.equals(after) : before !== after,
  );
  // Both forms are written side by side, since the hunks are costly to find and too many to keep.
  let whole: string | undefined = '';
  let shortened = '';
  let firstLeftOut: number | undefined;
  const shortenedRoom = Math.min(limits.length, shortenedLength);
  for (const { index, header, hunk } of partsOf(differing, deadline)) {
    if (whole !== undefined) {
      const text: string | undefined = hunk ? printWhole(hunk, limits.length - whole.length, limits.lineLength) : '';
      const fits: boolean = text !== undefined && whole.length <= limits.length;
      whole = fits ? whole + header + text : undefined;
    }
    if (shortened.length >= shortenedRoom) {
      firstLeftOut ??= index;
    } else {
      shortened += header + (hunk ? printShortened(hunk, shortenedRoom - shortened.length) : '');
    }
    if (whole === undefined && firstLeftOut !== undefined) break;
    yield;
  }
  // Either form is made of slices, which would keep the pages alive for as long as the diff.
  if (whole !== undefined) return { text: detached(whole), isShortened: false };
  if (firstLeftOut !== undefined) shortened += restLeftOut(differing.slice(firstLeftOut));
  return { text: detached(shortened), isShortened: true };
}

/**
 * Each hunk, with the index of its change. The first hunk of a change comes with the file header.
 * An empty text that is created or deleted has a header and no hunk. A binary page has the one line that git prints.
 */
function* partsOf(
  changes: readonly TextChange[],
  deadline: number,
): Generator<{ index: number; header: string; hunk?: Hunk }> {
  for (const [index, { name, before, after }] of changes.entries()) {
    const from = before === undefined ? '/dev/null' : `a/${name}`;
    const to = after === undefined ? '/dev/null' : `b/${name}`;
    if (typeof before === 'object' || typeof after === 'object') {
      yield { index, header: `Binary files ${from} and ${to} differ\n` };
      continue;
    }
    let header = `--- ${from}\n+++ ${to}\n`;
    for (const hunk of hunksOf(before ?? '', after ?? '', deadline)) {
      yield { index, header, hunk };
      header = '';
    }
    if (header) yield { index, header };
  }
}

/** The line ranges in a hunk's heading, such as `-3,7 +3,8`. */
function spansOf({ oldStart, newStart, runs }: Hunk): string {
  const span = (start: number, otherMark: LineRun['mark']): string => {
    const count = runs.reduce((sum, { mark, text }) => sum + (mark === otherMark ? 0 : countLines(text)), 0);
    return `${count === 0 ? start - 1 : start},${count}`;
  };
  return `-${span(oldStart, '+')} +${span(newStart, '-')}`;
}

const noNewline = '\\ No newline at end of file\n';

function firstLines(text: string, count?: number): string[] {
  return (text.endsWith('\n') ? text.slice(0, -1) : text).split('\n', count);
}

/** The hunk as a patch has it, or undefined if that does not fit. */
function printWhole(hunk: Hunk, room: number, lineLength = Infinity): string | undefined {
  if (hunk.runs.reduce((sum, { text }) => sum + text.length, 0) > room) return undefined;
  let printed = `@@ ${spansOf(hunk)} @@\n`;
  for (const { mark, text } of hunk.runs) {
    const lines = firstLines(text);
    if (lines.some((line) => line.length >= lineLength)) return undefined;
    printed += `${mark}${lines.join(`\n${mark}`)}\n${text.endsWith('\n') ? '' : noNewline}`;
  }
  return printed.length > room ? undefined : printed;
}

function printShortened(hunk: Hunk, room: number): string {
  const { runs } = hunk;
  let printed = `@@ ${spansOf(hunk)} (shortened) @@\n`;
  for (const [index, { mark, text }] of runs.entries()) {
    // Lines that replace others are shown however full the diff is, since neither side says much alone.
    if (printed.length > room && mark !== '+') {
      const rest = runs.slice(index).reduce((sum, run) => sum + countLines(run.text), 0);
      return `${printed}\\ ${plainCount(rest, 'more line')} of this hunk left out\n`;
    }
    let opposite: LineRun | undefined;
    if (mark === '-') opposite = runs[index + 1];
    if (mark === '+') opposite = runs[index - 1];
    const count = Math.min(shortenedRunLines, Math.ceil(room / (8 * margin)));
    const others = opposite && opposite.mark !== ' ' ? firstLines(opposite.text, count) : [];
    const lines = firstLines(text, count);
    for (const [position, line] of lines.entries()) printed += `${mark}${clipped(line, others[position])}\n`;
    const rest = countLines(text) - lines.length;
    if (rest > 0) printed += `\\ ${plainCount(rest, 'more line')} ${verbs[mark]}\n`;
    else if (!text.endsWith('\n')) printed += noNewline;
  }
  return printed;
}

const verbs = { ' ': 'unchanged', '-': 'removed', '+': 'added' };

/** A long line, cut down to where it begins and ends to differ from the line that it replaces or is replaced by. */
function clipped(line: string, other = ''): string {
  if (line.length <= 5 * margin) return line;
  const shortest = Math.min(line.length, other.length);
  const start = sharedLength(line, other, shortest, false);
  const end = line.length - sharedLength(line, other, shortest - start, true);
  const cuts = [
    [0, start - margin],
    [start + margin, end - margin],
    [end + margin, line.length],
  ] as const;
  let shown = '';
  let from = 0;
  for (const [cutStart, cutEnd] of cuts) {
    if (cutEnd - cutStart < margin) continue;
    const first = characterStart(line, cutStart);
    const last = characterStart(line, cutEnd);
    shown += `${line.slice(from, first)}[… ${plainCount(last - first, 'character')} …]`;
    from = last;
  }
  return shown + line.slice(from);
}

/** A cut must not part the two halves of a character such as an emoji. */
const characterStart = (text: string, index: number): number =>
  /[\udc00-\udfff]/.test(text.charAt(index)) ? index - 1 : index;

/**
 * The note that ends a shortened diff. It starts as a hunk does, so that `git apply` stops at it and does not skip it
 * as a comment.
 */
function restLeftOut([first, ...others]: readonly TextChange[]): string {
  const pages = others.length > 0 ? ` and ${plainCount(others.length, 'more page')}` : '';
  return `@@ - (shortened) further changes to ${first?.name}${pages} are left out @@\n`;
}

/** Programs read a diff's notes too, so their numbers have no commas. */
const plainCount = (count: number, noun: string): string => counted(count, noun, { grouped: false });
