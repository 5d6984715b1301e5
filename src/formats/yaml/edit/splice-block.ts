import { WikiError } from '../../../errors.js';
import type { Source } from '../../core/source.js';
import { insertAt, type Range, replace, type Splice } from '../../core/splice.js';
import type { MemberRun } from '../../structured/changes.js';
import { blockMembers, neighbourAt } from '../print/new-members.js';
import type { PrintTarget } from '../print/print-value.js';
import { commentsAbove } from '../read/comments.js';
import type { Document } from '../read/parse-yaml.js';
import { clearanceAt, endsInKeptBlanks } from '../syntax/block-scalars.js';
import { columnOf, isCompact, linesAfter, nextLine, pad, wholeLines } from '../syntax/lines.js';
import type { Value, YamlMember } from '../syntax/tree.js';
import { hasBlanksBetween, joinAcrossBlanks, withSpareBlanks } from './blank-lines.js';
import { isBareRoot } from './overwrite.js';

/**
 * Removes and adds the members of one run in a block collection. Comments on lines of their own between the members
 * stay, except those right above a member that moves.
 */
export function spliceBlock(document: Document, value: Value, run: MemberRun): Splice[] {
  const { source, layout } = document;
  const { members } = value;
  const { slot } = (members[0] as YamlMember).value;
  const before = members[run.from - 1];
  const removed = members.slice(run.from, run.to);
  const last = removed.at(-1) ?? before;
  const isUnended = last && !source.text.includes('\n', last.end);
  const place: PrintTarget = { ...slot, layout, clearance: last ? clearanceAt(source, last.end) : 0, isUnended };
  const added = run.children.map((child) => blockMembers(document, [child], place, neighbourAt(value, run.from)));
  const keepsBlanks = before && added.length === 0 && endsInKeptBlanks(source, before.value);
  const ranges = removed.map((member, at) => {
    const { start, end } = linesOf(source, member, keepsBlanks);
    const index = run.from + at;
    if (!run.moved?.has(index)) return { start, end };
    return { start: Math.min(commentsAbove(source, value, index).start, start), end };
  });

  if (removed.length === members.length && added.length === 0) return emptyOut(source, value, ranges);
  if (!before && isCompact(source, value)) return spliceOnDashLine(source, value, run, ranges, added.flat());
  const gone = joinAcrossBlanks(source, ranges);
  const removeLines = (range: Range): Splice => replace(withSpareBlanks(source, value, range), '');
  if (added.length === 0) return gone.map(removeLines);

  // Members that move are set off by blank lines where all the others are.
  const isSpaced = run.children.some((child) => child.original) && hasBlanksBetween(source, value);
  const texts = added.map((lines) => `${lines.join('\n')}\n`);
  // A `|+` scalar would take a blank line below it for its own.
  const gap = isSpaced && !texts.some((text) => /[|>]\d?\+/.test(text)) ? '\n' : '';
  const text = texts.join(gap);
  const [replaced, ...others] = gone;
  if (replaced) return [replace(replaced, text), ...others.map(removeLines)];
  if (!before) return [insertAt(commentsAbove(source, value, 0).start, text + gap)];
  return [insertAt(nextLine(source, before.end), (endsInKeptBlanks(source, before.value) ? '' : gap) + text)];
}

/**
 * The lines of a member, and the blank lines below it if a block scalar above it could take them for its own.
 * @param keepsBlanks whether a `|+` scalar, which takes any blank line, is above it
 */
function linesOf(source: Source, member: YamlMember, keepsBlanks = false): Range {
  const range = { ...wholeLines(source, member) };
  for (const line of linesAfter(source, member.end)) {
    if (!source.isBlank(line)) break;
    if (keepsBlanks || line.end - line.start > member.value.slot.indent + 1) range.end = nextLine(source, line.start);
  }
  return range;
}

/** A block collection cannot be empty, so it becomes `{}` or `[]`. */
function emptyOut(source: Source, value: Value, ranges: readonly Range[]): Splice[] {
  const brackets = value.shape === 'record' ? '{}' : '[]';
  const gone = joinAcrossBlanks(source, ranges);
  if (value.after !== undefined && !isBareRoot(value) && !isCompact(source, value)) {
    return [insertAt(value.after, ` ${brackets}`), ...gone.map((range) => replace(range, ''))];
  }
  const [first, ...rest] = gone as [Range, ...Range[]];
  const opening = source.text.slice(source.lineStart(value.start), value.start);
  return [replace(first, `${opening}${brackets}\n`), ...rest.map((range) => replace(range, ''))];
}

/** Handles a run at the start of a collection whose first member shares the line of a dash, as in `- a: 1`. */
function spliceOnDashLine(source: Source, value: Value, run: MemberRun, ranges: Range[], lines: string[]): Splice[] {
  const removed = value.members.slice(run.from, run.to);
  const column = columnOf(source, value.start);
  const added = lines.join('\n').slice(column);
  const [first] = removed;
  if (!first) return [insertAt(value.start, `${added}\n${pad(column)}`)];
  if (added) return [replace(first, added), ...ranges.slice(1).map((range) => replace(range, ''))];
  // Whatever comes next, member or comment, moves up to the dash.
  const space = /\s*/y;
  let end = first.start;
  const splices: Splice[] = [];
  for (const [at, member] of removed.entries()) {
    const range = ranges[at] as Range;
    if (range.start <= end) {
      space.lastIndex = member.end;
      end = member.end + (space.exec(source.text)?.[0].length ?? 0);
    } else splices.push(replace(range, ''));
  }
  return [replace({ start: first.start, end }, ''), ...splices];
}

export const tooFewDocuments = (): WikiError =>
  new WikiError(
    'unrepresentable',
    'Several YAML documents read as a list, and fewer than two would not. Write the whole content instead.',
  );

/** Removes and adds the documents of one run in a file that has several. */
export function spliceStream(
  document: Document,
  { members, start }: Value,
  { from, to, children }: MemberRun,
): Splice[] {
  const { source, layout } = document;
  const place: PrintTarget = { kind: 'root', indent: -1, layout, clearance: 0 };
  const added = blockMembers(document, children, place)
    .map((line) => `${line}\n`)
    .join('');
  const before = members[from - 1];
  const needsMarker = !before && to === 0 && !source.text.startsWith('---', start);
  return [
    insertAt(before ? nextLine(source, before.end) : source.lineStart(start), needsMarker ? `${added}---\n` : added),
    ...members.slice(from, to).map((member) => replace(linesOf(source, member), '')),
  ];
}
