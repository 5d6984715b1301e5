import { bisect } from '../../bisect.js';
import { WikiError } from '../../errors.js';
import type { SourceProblem } from './node.js';
import type { Line, Source } from './source.js';
import type { Range, Splice } from './splice.js';

/* Git writes its conflict markers into a file of any format, so they are found in the text and not by a codec. */

/** The whole lines from `<<<<<<<` to `>>>>>>>`, or the line of one marker that was left behind. */
export interface Conflict extends Range {
  readonly isLeftover: boolean;
}

/** Seven characters by default; the attribute `conflict-marker-size` and merges of merges make longer ones. */
const marker = /(?<![^\n])(?:(<{7,}|>{7,})(?: |\r?(?![^\n]))|(={7,})[ \t]*\r?(?![^\n]))/g;

/** A marker alone counts only with a label such as git writes, since banners and quoted mail start the same way. */
const leftover = /^(?:<{7}|>{7}) (?:[^\s<>]+(?: \(.*\))?|Updated upstream|Stashed changes)$/;

const found = new WeakMap<Source, readonly Conflict[]>();
const none: readonly Conflict[] = [];

/** The conflicts of a text, in order and without overlap. The text is searched once, when they are first asked for. */
export function conflictsIn(source: Source): readonly Conflict[] {
  let conflicts = found.get(source);
  if (!conflicts) {
    conflicts = source.text.includes('<<<<<<<') || source.text.includes('>>>>>>>') ? findConflicts(source) : none;
    found.set(source, conflicts);
  }
  return conflicts;
}

/**
 * Spares searching a large page again after an edit. A text without any run of arrows gains one only if a splice
 * writes an arrow or borders on one.
 */
export function carryNoConflicts(before: Source, after: Source, splices: readonly Splice[]): void {
  const touchesArrow = ({ start, end, text }: Splice): boolean =>
    /[<>]/.test(before.text.charAt(start - 1) + text + before.text.charAt(end));
  if (found.get(before) === none && !splices.some(touchesArrow)) found.set(after, none);
}

function findConflicts(source: Source): Conflict[] {
  const conflicts: Conflict[] = [];
  const openBySize = new Map<number, { readonly line: Line; isDivided: boolean }>();
  for (const { 1: arrows, 2: divider, index } of source.text.matchAll(marker)) {
    const line = source.lineAt(index);
    const size = (arrows ?? divider ?? '').length;
    const open = openBySize.get(size);
    if (divider) {
      if (open) open.isDivided = true;
    } else if (arrows?.startsWith('>') && open?.isDivided) {
      // Markers inside the conflict, such as those of an inner merge in diff3's base, are part of it.
      let { start } = open.line;
      while ((conflicts.at(-1)?.end ?? 0) > start) start = Math.min(start, conflicts.pop()?.start ?? start);
      conflicts.push({ start, end: line.next, isLeftover: false });
      openBySize.delete(size);
    } else {
      if (arrows?.startsWith('<')) openBySize.set(size, { line, isDivided: false });
      if (leftover.test(source.slice(source.trim(line))))
        conflicts.push({ start: line.start, end: line.next, isLeftover: true });
    }
  }
  return conflicts;
}

/** The conflicts that share text with a range. An empty range must lie strictly inside one. */
export function conflictsOver(source: Source, { start, end }: Range): readonly Conflict[] {
  const all = conflictsIn(source);
  if (!all.length) return none;
  return all.slice(
    bisect(all.length, (at) => (all[at] as Conflict).end <= start),
    bisect(all.length, (at) => (all[at] as Conflict).start < end),
  );
}

export function conflictProblem(source: Source, { start, end, isLeftover }: Conflict): SourceProblem {
  const [first, last] = [source.position(start).line, source.position(end - 1).line];
  const detail = isLeftover
    ? `Line ${first} is a git conflict marker that was left behind. Check the lines around it, and remove it.`
    : `Lines ${first} to ${last} are an unresolved git conflict. Keep the lines that are right, and remove the markers.`;
  return { code: 'invalid', detail, offset: start };
}

/** The refusal of an edit that a conflict stands in the way of. */
export function conflictError(source: Source, conflict: Conflict): WikiError {
  const { detail, offset } = conflictProblem(source, conflict);
  const mend = 'To do so, edit the file, or set the content of the page or of an item that holds all of the conflict.';
  return new WikiError('invalid', `${detail} ${mend}`, source.position(offset));
}

/** Throws if a splice changes a part of a conflict. One that replaces all of it is how a conflict is resolved. */
export function requireOutsideConflicts(source: Source, splices: readonly Splice[]): void {
  for (const splice of splices) {
    const cut = conflictsOver(source, splice).find(({ start, end }) => splice.start > start || splice.end < end);
    if (cut) throw conflictError(source, cut);
  }
}
