import { WikiError } from '../../errors.js';
import type { Data } from '../data.js';
import type { NewChild } from '../node.js';
import { type Source, withLf } from '../source.js';
import { replace, type Splice } from '../splice.js';
import { diffMembers, type Run, type Turnover, toRuns } from '../structured/changes.js';
import { spliceCommaList } from '../structured/commas.js';
import { enclose, indentAfter, type Layout, printValue } from './layout.js';
import { readJson } from './read.js';
import type { JsonValue } from './value.js';

/** Where a new member is written, and how. */
interface Place {
  readonly keyed: boolean;
  readonly colon: string;
  readonly layout: Layout;
  readonly indent: string;
  readonly source: Source;
}

export function setValue(value: JsonValue, stored: Data, wanted: Data): Splice[] {
  const changes = diffMembers(value.members, stored, wanted);
  if (!changes) return [replace(value, printValue(wanted, value.layout, value.indent))];
  const inner = changes.changed.flatMap((it) => setValue(value.valueAt(it.index), it.stored, it.wanted));
  return inner.concat(changeMembers(value, changes));
}

export function changeMembers(value: JsonValue, turnover: Turnover): Splice[] {
  const { members } = value;
  const inside = { start: value.start + 1, end: value.end - 1 };
  return toRuns(turnover).map((run) => {
    if (members.length === 0) return replace(value, printCollection(value, value.shape === 'record', run.children));
    const separator = separatorNear(value, run);
    const model = value.valueAt(Math.max(run.from - 1, 0));
    const indent = indentAfter(separator)?.replace(/,.*/, '') ?? model.indent;
    const { source, layout, shape } = value;
    const place = { keyed: shape === 'record', colon: layout.colon, layout: model.layout, indent, source };
    // A list on one line says little about how the values of other keys should look.
    if (place.keyed && model.shape === 'list') place.layout = layout;
    return spliceCommaList({ inside, members }, run, separator, (child) => printMember(child, place));
  });
}

/** A collection of new members, to stand where `value` does. */
export function printCollection(value: JsonValue, keyed: boolean, children: readonly NewChild[]): string {
  const { layout, indent, source } = value;
  const place = { keyed, colon: layout.colon, layout, indent: indent + (layout.step ?? ''), source };
  const members = children.map((child) => printMember(child, place));
  return enclose(keyed ? '{}' : '[]', members, layout, indent);
}

/** The text less the white space around it. Throws unless it is one JSON value. */
export function requireValue(text: string, nesting: number): string {
  const { problem } = readJson(text, nesting);
  if (!problem) return text.trim();
  const isBare = !/^\s*["[{]/.test(text);
  const detail = isBare ? 'A string needs its double quotes; or send it as data.' : problem.detail;
  throw new WikiError(problem.code, `The content is not a JSON value. ${detail}`, { limit: problem.limit });
}

function separatorNear(value: JsonValue, { from }: Run): string {
  const { members, source, layout } = value;
  const next = Math.min(Math.max(from, 1), members.length - 1);
  const [left, right] = [members[next - 1], members[next]];
  if (left && right) return source.text.slice(left.end, right.start).replace(/\n\s*\n/, '\n');
  return layout.step === undefined ? layout.comma : `,\n${value.valueAt(0).indent}`;
}

function printMember(child: NewChild, place: Place): string {
  const value = 'data' in child ? printValue(child.data, place.layout, place.indent) : placeContent(child, place);
  return place.keyed ? JSON.stringify(child.name) + place.colon + value : value;
}

/** A value that is being moved is indented for its new place; its closing bracket shows how it was before. */
function placeContent({ content, original }: NewChild & { content: string }, { indent, source }: Place): string {
  const text = withLf(requireValue(content, source.nesting));
  if (!original) return text;
  const oldIndent = /^[ \t]*/.exec(indentAfter(text) ?? '')?.[0] ?? '';
  return text.replaceAll(`\n${oldIndent}`, `\n${indent}`);
}
