import type { NewChild } from '../node.js';
import type { Source } from '../source.js';
import { insertAt, type Range, replace, type Splice } from '../splice.js';
import type { Run } from '../structured/changes.js';
import { spliceCommaList } from '../structured/commas.js';
import { below, columnOf, leadsLine, lineEnd, pad, skipBlanks, wholeLines } from './lines.js';
import { flowMember, neighbourAt } from './new-members.js';
import type { Document } from './parse.js';
import type { Member, Value } from './tree.js';

/** Carries out runs in a collection between brackets, or in a pair that is about to get braces. */
export function spliceFlow(document: Document, value: Value, runs: readonly Run[]): Splice[] {
  const { source } = document;
  const { members } = value;
  const inside = value.style === 'pair' ? value : { start: value.start + 1, end: value.end - 1 };
  const hasComments = gapsOf(inside, members).some((gap) => source.slice(gap).includes('#'));
  return runs.flatMap((run) => {
    const print = (child: NewChild): string => flowMember(document, child, value, neighbourAt(value, run.from));
    if (members.length === 0) {
      const text = run.children.map(print).join(', ');
      return [hasComments ? insertAt(inside.start, text) : replace(inside, text)];
    }
    if (hasComments) return spliceAroundComments(source, value, run, run.children.map(print));
    return [spliceCommaList({ inside, members }, run, separatorNear(source, inside, members, run), print)];
  });
}

const gapsOf = (inside: Range, members: readonly Member[]): Range[] =>
  [...members, undefined].map((member, index) => ({
    start: members[index - 1]?.end ?? inside.start,
    end: member?.start ?? inside.end,
  }));

function separatorNear(source: Source, inside: Range, members: readonly Member[], { from }: Run): string {
  const next = Math.min(Math.max(from, 1), members.length - 1);
  const [left, right] = [members[next - 1], members[next] as Member];
  const gap = source.slice({ start: left?.end ?? inside.start, end: right.start });
  if (leadsLine(source, right.start) && gap.includes('\n')) return `,${gap.slice(gap.lastIndexOf('\n'))}`;
  return left ? gap : ', ';
}

/** The comma that follows a member, across any comments. */
function commaAfter(source: Source, { end }: Member): number | undefined {
  let at = end;
  while (/[\s#]/.test(source.text.charAt(at))) at = source.text[at] === '#' ? lineEnd(source, at) : at + 1;
  return source.text[at] === ',' ? at : undefined;
}

/** Where a member ends with the comma beside it, and whether only a comment follows on that line. */
function tailOf(source: Source, member: Member): { comma?: number; end: number; endsLine: boolean } {
  const comma = commaAfter(source, member);
  const end = comma === skipBlanks(source, member.end) ? comma + 1 : member.end;
  return { comma, end, endsLine: /[#\r\n]/.test(source.text.charAt(skipBlanks(source, end))) };
}

/** A member goes with its comma, and with its line if it has that to itself. */
function removeMember(source: Source, member: Member): Splice[] {
  const { comma, end, endsLine } = tailOf(source, member);
  const range = { start: member.start, end: endsLine ? end : skipBlanks(source, end) };
  const splices = [replace(endsLine && leadsLine(source, member.start) ? wholeLines(source, range) : range, '')];
  return comma === undefined || comma < end ? splices : [...splices, replace({ start: comma, end: comma + 1 }, '')];
}

function spliceAroundComments(source: Source, { members, slot }: Value, run: Run, texts: string[]): Splice[] {
  const [first, before] = [members[0] as Member, members[run.from - 1]];
  const removals = members.slice(run.from, run.to).flatMap((member) => removeMember(source, member));
  const endsInComma = run.to < members.length || commaAfter(source, members.at(-1) as Member) !== undefined;
  const model = before ?? first;
  const ownsLine = leadsLine(source, model.start);
  const indent = pad(ownsLine ? columnOf(source, model.start) : slot.indent + 2);
  const comma = (index: number): string => (endsInComma || index < texts.length - 1 ? ',' : '');
  const lines = texts.map((text, index) => indent + text + comma(index));

  if (!before) {
    if (ownsLine) return [insertAt(source.lineStart(first.start), lines.map((it) => `${it}\n`).join('')), ...removals];
    return [insertAt(first.start, texts.map((text) => `${text}, `).join('')), ...removals];
  }
  const tail = tailOf(source, before);
  if (texts.length > 0 && tail.endsLine && (tail.comma ?? 0) < tail.end) {
    const separator = insertAt(before.end, tail.comma === undefined ? ',' : '');
    return [separator, insertAt(lineEnd(source, tail.end), below(lines)), ...removals];
  }
  const spare =
    tail.comma === undefined || endsInComma ? [] : [replace({ start: tail.comma, end: tail.comma + 1 }, '')];
  return [insertAt(before.end, texts.map((text) => `, ${text}`).join('')), ...spare, ...removals];
}
