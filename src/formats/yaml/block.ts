import { WikiError } from '../../errors.js';
import type { Source } from '../source.js';
import { insertAt, replace, type Splice } from '../splice.js';
import type { Run } from '../structured/changes.js';
import { columnOf, linesAfter, nextLine, pad, wholeLines } from './lines.js';
import { blockMembers, neighbourAt } from './new-members.js';
import { isBareRoot, isCompact } from './overwrite.js';
import type { Document } from './parse.js';
import type { Place } from './print.js';
import { clearanceAt, endsInKeptBlanks } from './text.js';
import type { Member, Value } from './tree.js';

/** Carries out a run in a block collection. Comments on lines of their own between the members stay. */
export function spliceBlock(document: Document, value: Value, run: Run): Splice[] {
  const { source, layout } = document;
  const { members } = value;
  const { slot } = (members[0] as Member).value;
  const [before, removed] = [members[run.from - 1], members.slice(run.from, run.to)];
  const last = removed.at(-1) ?? before;
  const isUnended = last && !source.text.includes('\n', last.end);
  const place: Place = { ...slot, layout, clearance: last ? clearanceAt(source, last.end) : 0, isUnended };
  const lines = blockMembers(document, run.children, place, neighbourAt(value, run.from));

  if (removed.length === members.length && lines.length === 0) return emptyOut(source, value);
  if (!before && isCompact(source, value)) return spliceOnDashLine(source, value, removed, lines);
  const offset = before && removed.length === 0 ? nextLine(source, before.end) : undefined;
  const added = lines.map((line) => `${line}\n`).join('');
  const keepsBlanks = before && lines.length === 0 && endsInKeptBlanks(source, before.value);
  return [
    insertAt(offset ?? source.lineStart((removed[0] ?? value).start), added),
    ...removed.map((member) => removeLines(source, member, keepsBlanks)),
  ];
}

/**
 * Blank lines below the member go too if a block scalar above it could take them for its own.
 * @param keepsBlanks whether a `|+` scalar, which takes any blank line, is above it
 */
function removeLines(source: Source, member: Member, keepsBlanks = false): Splice {
  const range = { ...wholeLines(source, member) };
  for (const line of linesAfter(source, member.end)) {
    if (!source.isBlank(line)) break;
    if (keepsBlanks || line.end - line.start > member.value.slot.indent + 1) range.end = nextLine(source, line.start);
  }
  return replace(range, '');
}

/** A block collection cannot be empty, so it becomes `{}` or `[]`. */
function emptyOut(source: Source, value: Value): Splice[] {
  const brackets = value.shape === 'record' ? '{}' : '[]';
  const [first, ...rest] = value.members as [Member, ...Member[]];
  const removals = rest.map((member) => removeLines(source, member));
  if (value.after === undefined || isBareRoot(value) || isCompact(source, value)) {
    return [replace(first, brackets), ...removals];
  }
  return [insertAt(value.after, ` ${brackets}`), removeLines(source, first), ...removals];
}

/** A run that starts with the member which shares its line with the dash. */
function spliceOnDashLine(source: Source, value: Value, removed: Member[], lines: string[]): Splice[] {
  const column = columnOf(source, value.start);
  const added = lines.join('\n').slice(column);
  const [first, ...rest] = removed;
  if (!first) return [insertAt(value.start, `${added}\n${pad(column)}`)];
  if (added) return [replace(first, added), ...rest.map((member) => removeLines(source, member))];
  // Whatever comes next, member or comment, moves up to the dash.
  const space = /\s*/y;
  let end = first.start;
  const splices: Splice[] = [];
  for (const member of removed) {
    if (member.start === end) {
      space.lastIndex = member.end;
      end = member.end + (space.exec(source.text)?.[0].length ?? 0);
    } else splices.push(removeLines(source, member));
  }
  return [replace({ start: first.start, end }, ''), ...splices];
}

export const tooFewDocuments = (): WikiError =>
  new WikiError(
    'unrepresentable',
    'Several YAML documents read as a list, and fewer than two would not. Write the whole content instead.',
  );

/** Carries out a run among the documents of a file. */
export function spliceStream(document: Document, { members, start }: Value, { from, to, children }: Run): Splice[] {
  const { source, layout } = document;
  const place: Place = { kind: 'root', indent: -1, layout, clearance: 0 };
  const added = children.map((child) => `---\n${blockMembers(document, [child], place).join('\n')}\n`).join('');
  const before = members[from - 1];
  const needsMarker = !before && to === 0 && !source.text.startsWith('---', start);
  return [
    insertAt(before ? nextLine(source, before.end) : source.lineStart(start), needsMarker ? `${added}---\n` : added),
    ...members.slice(from, to).map((member) => removeLines(source, member)),
  ];
}
