import { resourceOf } from '../../address/canonical-address.js';
import { countLines } from '../../history/hunks.js';
import type { NodePath } from '../../model/node-path.js';
import type { Branch } from '../core/sides.js';

/** Why the sides cannot be merged, and in which item. */
export interface Cause {
  readonly resource: string;
  readonly detail: string;
  /** Set if the texts are laid out too differently to be merged by item, so that their values may yet agree. */
  readonly isOfLayout?: boolean;
}

export const causeIn = (item: NodePath, detail: string): Cause => ({ resource: resourceOf(item), detail });

/**
 * A stretch of text that each side wants otherwise. It has no cause if it only follows from another, as a comma may.
 */
export interface Clash {
  readonly ours: string;
  readonly theirs: string;
  readonly cause?: Cause;
}

/** Merged text is a sequence of these. */
export type MergedPiece = string | Clash;

export interface MergeConflict {
  /** The smallest item that holds the conflict. */
  readonly resource: string;
  readonly detail: string;
  /** The line of the merged text, from 1, on which the conflict's first marker stands. */
  readonly line: number;
}

export interface MarkerOptions {
  /** What follows the markers. The defaults are `ours` and `theirs`. */
  readonly labels?: { readonly ours?: string; readonly theirs?: string };
  /** How many characters a marker has. The default is 7, as in git. */
  readonly markerSize?: number;
}

export const isClash = (piece: MergedPiece): piece is Clash => typeof piece !== 'string';

/** The text in which every clash is settled for one side. */
export const settledFor = (branch: Branch, pieces: readonly MergedPiece[]): string =>
  pieces.map((piece) => (isClash(piece) ? piece[branch] : piece)).join('');

export const splitLines = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

/** The text with git's markers around the lines that have a clash. */
export function withMarkers(
  pieces: readonly MergedPiece[],
  eol: string,
  { labels, markerSize = 7 }: MarkerOptions,
): { text: string; conflicts: MergeConflict[] } {
  const parts: string[] = [];
  const conflicts: MergeConflict[] = [];
  let line = 1;
  const write = (text: string): void => {
    parts.push(text);
    line += countLines(text);
  };
  const ended = (lines: string[]): string => lines.join('').replace(/(?<=[^\n])$/, eol);

  for (const run of wholeLines(pieces)) {
    const ours = splitLines(settledFor('ours', run));
    const causes = run.filter(isClash).flatMap(({ cause }) => cause ?? []);
    if (!run.some(isClash)) {
      write(ours.join(''));
      continue;
    }
    const theirs = splitLines(settledFor('theirs', run));
    const most = Math.min(ours.length, theirs.length);
    let head = 0;
    let tail = 0;
    while (head < most && ours[head] === theirs[head]) head += 1;
    while (head + tail < most && ours.at(-1 - tail) === theirs.at(-1 - tail)) tail += 1;

    write(ours.slice(0, head).join(''));
    for (const { resource, detail } of causes) conflicts.push({ resource, detail, line });
    write(`${'<'.repeat(markerSize)} ${labels?.ours ?? 'ours'}${eol}`);
    write(ended(ours.slice(head, ours.length - tail)));
    write('='.repeat(markerSize) + eol);
    write(ended(theirs.slice(head, theirs.length - tail)));
    write(`${'>'.repeat(markerSize)} ${labels?.theirs ?? 'theirs'}${eol}`);
    write(ours.slice(ours.length - tail).join(''));
  }
  return { text: parts.join(''), conflicts };
}

/** Groups the pieces into runs that are whole lines for both sides. Clashes on neighbouring lines share a run. */
function* wholeLines(pieces: readonly MergedPiece[]): Generator<MergedPiece[]> {
  let run: MergedPiece[] = [];
  let text = '';
  const isAtLineStart = { ours: true, theirs: true };
  const add = (piece: MergedPiece): void => {
    run.push(piece);
    for (const branch of ['ours', 'theirs'] as const) {
      const added = isClash(piece) ? piece[branch] : piece;
      if (added) isAtLineStart[branch] = added.endsWith('\n');
    }
  };
  for (const piece of [...pieces, undefined]) {
    if (typeof piece === 'string') {
      text += piece;
      continue;
    }
    // Of the text between two clashes, the first line may end the one, and the last may start the other.
    const start = isAtLineStart.ours && isAtLineStart.theirs ? 0 : text.indexOf('\n') + 1 || text.length;
    const end = piece ? Math.max(start, text.lastIndexOf('\n') + 1) : text.length;
    add(text.slice(0, start));
    if (end > start) {
      yield run;
      yield [text.slice(start, end)];
      run = [];
      isAtLineStart.ours = isAtLineStart.theirs = true;
    }
    add(text.slice(end));
    if (piece) add(piece);
    text = '';
  }
  yield run;
}
