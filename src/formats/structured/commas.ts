import { type Range, replace, type Splice } from '../core/splice.js';
import type { MemberRun } from './changes.js';

/** Members between brackets, with nothing but commas and white space between them. There is at least one. */
export interface CommaList {
  /** What lies between the brackets. */
  readonly inside: Range;
  readonly members: readonly Range[];
}

/**
 * Removes and adds the members of a run, leaving one comma between any two members and the padding inside the brackets
 * as it is.
 * @param texts the texts of the run's new members
 */
export function spliceCommaList(
  { inside, members }: CommaList,
  { from, to }: MemberRun,
  separator: string,
  texts: readonly string[],
): Splice {
  const before = members[from - 1];
  const after = members[to];
  const start = before?.end ?? members[0]?.start ?? inside.start;
  const end = members[to - 1]?.end ?? start;
  if (before) return replace({ start, end }, texts.map((text) => separator + text).join(''));
  if (after) return replace({ start, end: after.start }, texts.map((text) => text + separator).join(''));
  return texts.length > 0 ? replace({ start, end }, texts.join(separator)) : replace(inside, '');
}
