import { WikiError } from '../../errors.js';
import type { NewChild } from '../core/node.js';
import { withLf } from '../core/source.js';
import { replace, type Splice } from '../core/splice.js';
import { type MemberEdits, type MemberRun, toRuns } from '../structured/changes.js';
import { spliceCommaList } from '../structured/commas.js';
import { toStrict } from './comments.js';
import { placeExcerpt } from './excerpt.js';
import type { JsonDocument } from './json-document.js';
import { enclose, indentAfter, type JsonLayout, printJsonValue } from './json-layout.js';
import type { JsonValue } from './json-value.js';
import { readJson } from './read-json.js';
import { hasJsonComments, type JsonMemberText, spliceCommented, withComma } from './splice-commented.js';

/** Where a value is printed, and in what layout. */
interface ValueTarget {
  readonly layout: JsonLayout;
  readonly indent: string;
  readonly document: JsonDocument;
}

/** Where a new member is printed. `colon` is set in a record. */
interface MemberTarget extends ValueTarget {
  readonly colon?: string;
}

export function changeJsonMembers(value: JsonValue, edits: MemberEdits): Splice[] {
  const { members, document, layout } = value;
  const inside = { start: value.start + 1, end: value.end - 1 };
  const keyed = value.shape === 'record';
  const colon = keyed ? layout.colon : undefined;
  const isPlain = hasPlainGaps(value);
  return toRuns(edits).flatMap((run) => {
    if (members.length === 0) {
      if (isPlain) return replace(value, printMembers(keyed, run.children, value));
      const indent = value.indent + (layout.step ?? '  ');
      const added = run.children.map((child) => printJsonMember(child, { colon, layout, indent, document }));
      return spliceCommented(value, run, added, { spacing: `\n${indent}`, indent });
    }
    const separator = isPlain ? separatorNear(value, run) : usualSeparator(value, run);
    const model = value.valueAt(Math.max(run.from - 1, 0));
    const indent = indentAfter(separator) ?? model.indent;
    // A list on one line says little about how the values of other keys should look.
    const place = { colon, layout: keyed && model.shape === 'list' ? layout : model.layout, indent, document };
    const added = run.children.map((child) => printJsonMember(child, place));
    if (isPlain && !added.some(hasJsonComments)) {
      const texts = added.map(({ text }) => text);
      return spliceCommaList({ inside, members }, run, separator, texts);
    }
    return spliceCommented(value, run, added, { spacing: withLf(separator).replace(',', ''), indent });
  });
}

/** Whether nothing but white space and commas stands between the members, and no comma after the last. */
function hasPlainGaps({ document, source, members, start, end }: JsonValue): boolean {
  if (document.dialect !== 'commented') return true;
  const isPlain = (from: number, to: number): boolean => source.text.slice(from, to) === document.code.slice(from, to);
  const isPlainBefore = members.every((member, index) => isPlain(members[index - 1]?.end ?? start, member.start));
  return isPlainBefore && isPlain(members.at(-1)?.end ?? start, end);
}

/** Prints a collection of new members, which opens on a line that is indented by `indent`. */
export function printMembers(keyed: boolean, children: readonly NewChild[], target: ValueTarget): string {
  const { layout, indent, document } = target;
  const colon = keyed ? layout.colon : undefined;
  const place = { colon, layout, indent: indent + (layout.step ?? ''), document };
  const members = children.map((child) => printJsonMember(child, place));
  const brackets = keyed ? '{}' : '[]';
  if (!members.some(hasJsonComments)) {
    const texts = members.map(({ text }) => text);
    return enclose(brackets, texts, layout, indent);
  }
  // Members with comments each need a line of their own.
  const lines = members.map((member, index) => `\n${place.indent}${withComma(member, index < members.length - 1)}`);
  return `${brackets[0]}${lines.join('')}\n${indent}${brackets[1]}`;
}

/** Returns the text trimmed, and throws unless it is one JSON value. */
export function requireValue(text: string, { source, dialect }: JsonDocument): string {
  const { problem } = readJson(dialect === 'commented' ? toStrict(text) : text, source.nesting);
  if (!problem) return text.trim();
  const isBare = !/^\s*["[{]/.test(text);
  const detail = isBare ? 'A string needs its double quotes; or send it as data.' : problem.detail;
  throw new WikiError(problem.code, `The content is not a JSON value. ${detail}`, { limit: problem.limit });
}

/** The text between two members next to a run, less any empty line. */
function separatorNear(value: JsonValue, run: MemberRun): string {
  const { members, source } = value;
  const next = Math.min(Math.max(run.from, 1), members.length - 1);
  const left = members[next - 1];
  const right = members[next];
  return left && right ? source.text.slice(left.end, right.start).replace(/\n\s*\n/, '\n') : usualSeparator(value, run);
}

function usualSeparator(value: JsonValue, { from }: MemberRun): string {
  const { step, comma } = value.layout;
  return step === undefined ? comma : `,\n${value.valueAt(Math.max(from - 1, 0)).indent}`;
}

/** A value that is being moved keeps its text and its comments. */
export function printJsonMember(child: NewChild, place: MemberTarget): JsonMemberText {
  const { layout, indent, document, colon } = place;
  const key = colon === undefined ? undefined : { name: child.name, text: JSON.stringify(child.name) + colon };
  const { original, members } = child;
  if (original?.format === 'json' || original?.format === 'jsonl') return placeExcerpt(original.outer, place, key);
  let value: string;
  if (members) value = printMembers(members[0]?.kind !== 'row', members, place);
  else if ('data' in child) value = printJsonValue(child.data, layout, indent);
  else value = withLf(requireValue(child.content, document));
  return { lead: '', text: (key?.text ?? '') + value, trail: '' };
}
