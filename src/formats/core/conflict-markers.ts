import { bisect } from '../../bisect.js';
import { type Problem, WikiError } from '../../errors.js';
import type { SourceProblem } from './node.js';
import { type Line, type Source, SourceMemo } from './source.js';
import type { Range, Splice } from './splice.js';

/* Git writes conflict markers into files of any format, so they are found in the plain text. */

/** The whole lines from `<<<<<<<` to `>>>>>>>`, or the line of one marker that was left behind. */
export interface Conflict extends Range {
  readonly isLeftover: boolean;
}

/**
 * A line that opens, closes or divides a conflict. A marker has seven characters by default. Git's
 * attribute `conflict-marker-size` and merges of merges make longer ones.
 */
const markerLine = /(?<![^\n])(?:(<{7,}|>{7,})(?: |\r?(?![^\n]))|(={7,})[ \t]*\r?(?![^\n]))/g;

/**
 * A marker that stands alone counts only with a label such as git writes, since banners and quoted
 * mail start the same way.
 */
const leftoverLine = /^(?:<{7}|>{7}) (?:[^\s<>]+(?: \(.*\))?|Updated upstream|Stashed changes)$/;

const conflictsBySource = new SourceMemo<readonly Conflict[]>();
/** The answer for a text without any run of seven arrows. It is recognised by its identity. */
const noMarkers: readonly Conflict[] = [];

/** The conflicts of a text, in order and without overlap. Each text is searched only once. */
export function conflictsIn(source: Source): readonly Conflict[] {
  let conflicts = conflictsBySource.get(source);
  if (!conflicts) {
    const hasArrows = source.text.includes('<<<<<<<') || source.text.includes('>>>>>>>');
    conflicts = hasArrows ? findConflicts(source) : noMarkers;
    conflictsBySource.set(source, conflicts);
  }
  return conflicts;
}

/**
 * Spares searching a large page again after an edit. A text without any run of arrows gains one
 * only if a splice writes an arrow or borders on one.
 */
export function carryNoConflicts(before: Source, after: Source, splices: readonly Splice[]): void {
  const touchesArrow = ({ start, end, text }: Splice): boolean =>
    /[<>]/.test(before.text.charAt(start - 1) + text + before.text.charAt(end));
  if (conflictsBySource.get(before) === noMarkers && !splices.some(touchesArrow)) {
    conflictsBySource.set(after, noMarkers);
  }
}

function findConflicts(source: Source): Conflict[] {
  const conflicts: Conflict[] = [];
  const openBySize = new Map<number, { readonly line: Line; isDivided: boolean }>();
  for (const { 1: arrows, 2: divider, index } of source.text.matchAll(markerLine)) {
    const line = source.lineAt(index);
    const size = (arrows ?? divider ?? '').length;
    const open = openBySize.get(size);
    if (divider) {
      if (open) open.isDivided = true;
    } else if (arrows?.startsWith('>') && open?.isDivided) {
      // Markers inside the conflict, such as those of an inner merge in diff3's base, are part of it.
      let { start } = open.line;
      while ((conflicts.at(-1)?.end ?? 0) > start) {
        const inner = conflicts.pop() as Conflict;
        start = Math.min(start, inner.start);
      }
      conflicts.push({ start, end: line.next, isLeftover: false });
      openBySize.delete(size);
    } else {
      if (arrows?.startsWith('<')) openBySize.set(size, { line, isDivided: false });
      if (leftoverLine.test(source.slice(source.trim(line)))) {
        conflicts.push({ start: line.start, end: line.next, isLeftover: true });
      }
    }
  }
  return conflicts;
}

/** The conflicts that share text with a range. An empty range must lie strictly inside one. */
export function conflictsOver(source: Source, { start, end }: Range): readonly Conflict[] {
  const all = conflictsIn(source);
  if (all.length === 0) return all;
  return all.slice(
    bisect(all.length, (index) => (all[index] as Conflict).end <= start),
    bisect(all.length, (index) => (all[index] as Conflict).start < end),
  );
}

const unresolved = 'are an unresolved git conflict. Keep the lines that are right, and remove the markers.';
const leftBehind = 'is a git conflict marker that was left behind. Check the lines around it, and remove it.';

export function conflictProblem(source: Source, { start, end, isLeftover }: Conflict): SourceProblem {
  const first = source.position(start).line;
  const last = source.position(end - 1).line;
  const detail = isLeftover ? `Line ${first} ${leftBehind}` : `Lines ${first} to ${last} ${unresolved}`;
  return { code: 'invalid', detail, offset: start };
}

/**
 * Throws the first of these problems that is a git conflict. Call it before answering with bare
 * data, which has no room for problems. A conflict is known by its words, so that the problems in a
 * server's reply serve too.
 */
export function requireNoConflictAmong(problems: readonly Problem[]): void {
  const conflict = problems.find(({ detail }) => detail.endsWith(unresolved) || detail.endsWith(leftBehind));
  if (!conflict) return;
  const { code, detail, ...location } = conflict;
  const subject = location.resource === undefined ? 'The data' : `The data of ${location.resource}`;
  throw new WikiError(code, `${subject} is in doubt. ${detail}`, location);
}

/** The refusal of an edit that a conflict stands in the way of. */
export function conflictError(source: Source, conflict: Conflict): WikiError {
  const { detail, offset } = conflictProblem(source, conflict);
  const mend = 'To do so, edit the file, or set the content of the page or of an item that holds all of the conflict.';
  return new WikiError('invalid', `${detail} ${mend}`, source.position(offset));
}

/** Throws if a splice changes a part of a conflict. A splice that replaces all of it resolves it. */
export function requireOutsideConflicts(source: Source, splices: readonly Splice[]): void {
  for (const splice of splices) {
    const cut = conflictsOver(source, splice).find(({ start, end }) => splice.start > start || splice.end < end);
    if (cut) throw conflictError(source, cut);
  }
}

/** Whether a line, without its line end, is one that git writes around or between the sides of a conflict. */
export const isMarkerLine = (line: string): boolean => /^(?:(?:<{7,}|>{7,}|\|{7,})(?: |$)|={7,}[ \t]*$)/.test(line);
