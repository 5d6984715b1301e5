import { type Data, holds } from '../data.js';
import type { NewChild } from '../node.js';
import { withLf } from '../source.js';
import { parseText } from './content.js';
import { indentOf, pad, shift } from './lines.js';
import type { Place } from './print.js';
import { dataOf } from './tree.js';

/** The lines of a moved member of a block collection, with its comments and spelling, if they suit the new place. */
export function movedLines(child: NewChild, place: Place, nesting: number): string[] | undefined {
  if (child.original?.format !== 'yaml' || !('data' in child)) return undefined;
  const outer = withLf(child.original.outer);
  const lines = outer.replace(/\n$/, '').split('\n');
  const lost = lostIndents(lines, place).find((width) => spells(pad(width) + outer, child, place, nesting));
  if (lost === undefined) return undefined;
  const first = pad(lost) + lines[0];
  return shift(lines.with(0, first), place.indent - indentOf(first));
}

/** The indentation that the first line may lack because it shared its line with a dash, the likeliest first. */
function lostIndents([first = '', ...rest]: readonly string[], { kind, layout }: Place): number[] {
  const indents = rest.filter((line) => /^ *[^ #]/.test(line)).map(indentOf);
  if (first.startsWith(' ') || indents.length === 0) return [0];
  const least = indents.reduce((a, b) => Math.min(a, b));
  const widths = [least - (kind === 'key' ? layout.step : 2), 0, least - 4, least];
  return widths.filter((width) => width >= 0);
}

function spells(text: string, child: NewChild & { data: Data }, { kind }: Place, nesting: number): boolean {
  const parsed = parseText(text, nesting);
  if ('code' in parsed || parsed.root.style !== 'block' || parsed.root.members.length !== 1) return false;
  const [member] = parsed.root.members;
  return member?.value.slot.kind === kind && member.name === child.name && holds(dataOf(member.value), child.data);
}
