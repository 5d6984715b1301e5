import { WikiError } from '../../errors.js';
import type { NewChild } from '../core/node.js';
import { type Source, withLf } from '../core/source.js';
import { replace, type Splice, spliceWithin } from '../core/splice.js';
import { type MemberEdits, type MemberRun, toRuns } from '../structured/changes.js';
import { spliceCommaList } from '../structured/commas.js';
import { enclose, indentAfter, type JsonLayout, printJsonValue } from './json-layout.js';
import type { JsonValue } from './json-value.js';
import { readJson } from './read-json.js';
import { type JsonMember, skipSpace, stringEnd } from './scan-members.js';

/** Where a value is printed, and in what layout. */
interface ValueTarget {
  readonly layout: JsonLayout;
  readonly indent: string;
  readonly source: Source;
}

/** Where a new member is printed. `keyed` is set in a record. */
interface MemberTarget extends ValueTarget {
  readonly keyed: boolean;
  readonly colon: string;
}

export function changeJsonMembers(value: JsonValue, edits: MemberEdits): Splice[] {
  const { members } = value;
  const inside = { start: value.start + 1, end: value.end - 1 };
  return toRuns(edits).map((run) => {
    if (members.length === 0) return replace(value, printMembers(value.shape === 'record', run.children, value));
    const separator = separatorNear(value, run);
    const model = value.valueAt(Math.max(run.from - 1, 0));
    const indent = indentAfter(separator)?.replace(/,.*/, '') ?? model.indent;
    const { source, layout, shape } = value;
    const place = { keyed: shape === 'record', colon: layout.colon, layout: model.layout, indent, source };
    // A list on one line says little about how the values of other keys should look.
    if (place.keyed && model.shape === 'list') place.layout = layout;
    return spliceCommaList(
      { inside, members },
      run,
      separator,
      run.children.map((child) => printMember(child, place)),
    );
  });
}

/** Prints a collection of new members, which opens on a line that is indented by `indent`. */
export function printMembers(
  keyed: boolean,
  children: readonly NewChild[],
  { layout, indent, source }: ValueTarget,
): string {
  const place = { keyed, colon: layout.colon, layout, indent: indent + (layout.step ?? ''), source };
  const members = children.map((child) => printMember(child, place));
  return enclose(keyed ? '{}' : '[]', members, layout, indent);
}

/** Returns the text trimmed, and throws unless it is one JSON value. */
export function requireValue(text: string, nesting: number): string {
  const { problem } = readJson(text, nesting);
  if (!problem) return text.trim();
  const isBare = !/^\s*["[{]/.test(text);
  const detail = isBare ? 'A string needs its double quotes; or send it as data.' : problem.detail;
  throw new WikiError(problem.code, `The content is not a JSON value. ${detail}`, { limit: problem.limit });
}

function separatorNear(value: JsonValue, { from }: MemberRun): string {
  const { members, source, layout } = value;
  const next = Math.min(Math.max(from, 1), members.length - 1);
  const left = members[next - 1];
  const right = members[next];
  if (left && right) return source.text.slice(left.end, right.start).replace(/\n\s*\n/, '\n');
  return layout.step === undefined ? layout.comma : `,\n${value.valueAt(0).indent}`;
}

/** The text of a member after the indentation of its line, from which it can be written in another place. */
export function jsonExcerptOf(holder: JsonValue, index: number, splices: readonly Splice[] = []): string {
  return (
    holder.valueAt(index).indent +
    withLf(spliceWithin(holder.source.text, holder.members[index] as JsonMember, splices))
  );
}

function printMember(child: NewChild, place: MemberTarget): string {
  const value = printJsonChild(child, place);
  if (!place.keyed) return value;
  const { key } = child.original?.format === 'json' ? readExcerpt(child.original.outer) : {};
  const keepsKey = key !== undefined && JSON.parse(key.slice(0, key.lastIndexOf(':'))) === child.name;
  return (keepsKey ? key : JSON.stringify(child.name) + place.colon) + value;
}

/** A value that is being moved keeps its text, indented for its new place. */
export function printJsonChild(child: NewChild, place: ValueTarget): string {
  const { layout, indent, source } = place;
  if (child.original?.format === 'json') {
    const old = readExcerpt(child.original.outer);
    return old.value.replaceAll(`\n${old.indent}`, `\n${indent}`);
  }
  if (child.members) return printMembers(child.members[0]?.kind !== 'row', child.members, place);
  return 'data' in child
    ? printJsonValue(child.data, layout, indent)
    : withLf(requireValue(child.content, source.nesting));
}

/** Splits an excerpt into its parts. `key` runs up to the value, so it includes the colon. */
function readExcerpt(text: string): { indent: string; key?: string; value: string } {
  const start = skipSpace(text, 0);
  const colon = text[start] === '"' ? skipSpace(text, stringEnd(text, start)) : text.length;
  const valueStart = text[colon] === ':' ? skipSpace(text, colon + 1) : start;
  const key = valueStart > start ? text.slice(start, valueStart) : undefined;
  return { indent: text.slice(0, start), key, value: text.slice(valueStart) };
}
