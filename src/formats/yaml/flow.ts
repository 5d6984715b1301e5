import type { NewChild } from '../core/node.js';
import type { Source } from '../core/source.js';
import { insertAt, type Range, replace, type Splice } from '../core/splice.js';
import type { MemberRun } from '../structured/changes.js';
import { spliceCommaList } from '../structured/commas.js';
import { commentsAbove } from './comments.js';
import { below, columnOf, leadsLine, lineEnd, pad, skipBlanks, wholeLines } from './lines.js';
import type { FlowMember } from './moved.js';
import { flowMember, hasComments, neighbourAt, textAlone } from './new-members.js';
import type { Document } from './parse.js';
import type { Value, YamlMember } from './tree.js';

/** Carries out runs in a collection between brackets, or in a pair that is about to get braces. */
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
    if (isCommented || (added.some(hasComments) && runs.length === 1))
      return spliceAroundComments(source, value, run, added);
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

function separatorNear(source: Source, inside: Range, members: readonly YamlMember[], { from }: MemberRun): string {
  const next = Math.min(Math.max(from, 1), members.length - 1);
  const [left, right] = [members[next - 1], members[next] as YamlMember];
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

function spliceAroundComments(source: Source, value: Value, run: MemberRun, added: FlowMember[]): Splice[] {
  const { members, slot } = value;
  const [first, before] = [members[0] as YamlMember, members[run.from - 1]];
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
    if (ownsLine)
      return [insertAt(commentsAbove(source, value, 0).start, lines.map((it) => `${it}\n`).join('')), ...removals];
    return [insertAt(first.start, added.map((it) => `${textAlone(it)}, `).join('')), ...removals];
  }
  const tail = tailOf(source, before);
  if (added.length > 0 && tail.endsLine && (tail.comma ?? 0) < tail.end) {
    const separator = insertAt(before.end, tail.comma === undefined ? ',' : '');
    return [separator, insertAt(lineEnd(source, tail.end), below(lines)), ...removals];
  }
  const spare =
    tail.comma === undefined || endsInComma ? [] : [replace({ start: tail.comma, end: tail.comma + 1 }, '')];
  return [insertAt(before.end, added.map((it) => `, ${textAlone(it)}`).join('')), ...spare, ...removals];
}
