import type { NewChild } from '../../core/node.js';
import type { Source } from '../../core/source.js';
import { insertAt, type Range, replace, type Splice } from '../../core/splice.js';
import type { MemberRun } from '../../structured/changes.js';
import { spliceCommaList } from '../../structured/commas.js';
import type { FlowMember } from '../print/moved-member.js';
import { flowMember, hasComments, neighbourAt, textAlone } from '../print/new-members.js';
import { commentsAbove } from '../read/comments.js';
import type { Document } from '../read/parse-yaml.js';
import { below, columnOf, leadsLine, lineEnd, pad, skipBlanks, wholeLines } from '../syntax/lines.js';
import type { Value, YamlMember } from '../syntax/tree.js';

/** Removes and adds members between brackets, or in a pair that is about to get braces. */
export function spliceFlow(document: Document, value: Value, runs: readonly MemberRun[]): Splice[] {
  const { source } = document;
  const { members } = value;
  const inside = value.style === 'pair' ? value : { start: value.start + 1, end: value.end - 1 };
  const isCommented = gapsOf(inside, members).some((gap) => source.slice(gap).includes('#'));
  return runs.flatMap((run) => {
    const print = (child: NewChild): FlowMember =>
      flowMember(document, child, value.slot.indent, neighbourAt(value, run.from));
    const added = run.children.map(print);
    if (members.length === 0) {
      const text = added.map(textAlone).join(', ');
      return [isCommented ? insertAt(inside.start, text) : replace(inside, text)];
    }
    if (isCommented || (added.some(hasComments) && runs.length === 1)) {
      return spliceAroundComments(source, value, run, added);
    }
    return [
      spliceCommaList({ inside, members }, run, separatorNear(source, inside, members, run), added.map(textAlone)),
    ];
  });
}

const gapsOf = (inside: Range, members: readonly YamlMember[]): Range[] =>
  [...members, undefined].map((member, index) => ({
    start: members[index - 1]?.end ?? inside.start,
    end: member?.start ?? inside.end,
  }));

/** The text between the two members nearest to a run, which new members copy. */
function separatorNear(source: Source, inside: Range, members: readonly YamlMember[], { from }: MemberRun): string {
  const next = Math.min(Math.max(from, 1), members.length - 1);
  const left = members[next - 1];
  const right = members[next] as YamlMember;
  const gap = source.slice({ start: left?.end ?? inside.start, end: right.start });
  if (leadsLine(source, right.start) && gap.includes('\n')) return `,${gap.slice(gap.lastIndexOf('\n'))}`;
  return left ? gap : ', ';
}

/** The comma that follows a member, across any comments. */
function commaAfter(source: Source, { end }: YamlMember): number | undefined {
  let at = end;
  while (/[\s#]/.test(source.text.charAt(at))) at = source.text[at] === '#' ? lineEnd(source, at) : at + 1;
  return source.text[at] === ',' ? at : undefined;
}

/** Where a member ends with the comma beside it, and whether only a comment follows on that line. */
function tailOf(source: Source, member: YamlMember): { comma?: number; end: number; endsLine: boolean } {
  const comma = commaAfter(source, member);
  const end = comma === skipBlanks(source, member.end) ? comma + 1 : member.end;
  return { comma, end, endsLine: /[#\r\n]/.test(source.text.charAt(skipBlanks(source, end))) };
}

/** A member goes with its comma, and with its line if it has that to itself. */
function removeMember(source: Source, member: YamlMember): Splice[] {
  const { comma, end, endsLine } = tailOf(source, member);
  const range = { start: member.start, end: endsLine ? end : skipBlanks(source, end) };
  const splices = [replace(endsLine && leadsLine(source, member.start) ? wholeLines(source, range) : range, '')];
  return comma === undefined || comma < end ? splices : [...splices, replace({ start: comma, end: comma + 1 }, '')];
}

/** Edits member by member, since the gaps between the members hold comments that must stay. */
function spliceAroundComments(source: Source, value: Value, run: MemberRun, added: FlowMember[]): Splice[] {
  const { members, slot } = value;
  const first = members[0] as YamlMember;
  const before = members[run.from - 1];
  const removals = members.slice(run.from, run.to).flatMap((member, at) => {
    const above = run.moved?.has(run.from + at) ? commentsAbove(source, value, run.from + at) : undefined;
    return [...(above && above.start < above.end ? [replace(above, '')] : []), ...removeMember(source, member)];
  });
  const endsInComma = run.to < members.length || commaAfter(source, members.at(-1) as YamlMember) !== undefined;
  const model = before ?? first;
  const ownsLine = leadsLine(source, model.start);
  const indent = pad(ownsLine ? columnOf(source, model.start) : slot.indent + 2);
  const comma = (index: number): string => (endsInComma || index < added.length - 1 ? ',' : '');
  const lines = added.flatMap(({ above = [], text, comment = '' }, index) =>
    [...above, text + comma(index) + comment].map((line) => indent + line),
  );

  if (!before) {
    if (ownsLine) {
      const text = lines.map((line) => `${line}\n`).join('');
      return [insertAt(commentsAbove(source, value, 0).start, text), ...removals];
    }
    const text = added.map((member) => `${textAlone(member)}, `).join('');
    return [insertAt(first.start, text), ...removals];
  }
  const tail = tailOf(source, before);
  if (added.length > 0 && tail.endsLine && (tail.comma ?? 0) < tail.end) {
    const separator = insertAt(before.end, tail.comma === undefined ? ',' : '');
    return [separator, insertAt(lineEnd(source, tail.end), below(lines)), ...removals];
  }
  const spare =
    tail.comma === undefined || endsInComma ? [] : [replace({ start: tail.comma, end: tail.comma + 1 }, '')];
  return [insertAt(before.end, added.map((member) => `, ${textAlone(member)}`).join('')), ...spare, ...removals];
}
