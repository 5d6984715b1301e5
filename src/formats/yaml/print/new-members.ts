import type { NewChild } from '../../core/node.js';
import type { Document } from '../read/parse-yaml.js';
import type { Value } from '../syntax/tree.js';
import { type FlowMember, MovedMember, noRoomForComments } from './moved-member.js';
import { parseContent, placeContent } from './place-content.js';
import { type PrintedValue, printKey, printString } from './print-scalar.js';
import { inline, memberTarget, type PrintTarget, printFlow, printMember, printValue } from './print-value.js';

/** The space, if any, that a flow record has inside its braces. */
export const bracePaddingOf = ({ source }: Document, { start }: Value): string =>
  source.text.startsWith('{ ', start) ? ' ' : '';

/** @param neighbour in a list, the element whose quotes or brackets the new one copies */
export function printChild(document: Document, child: NewChild, place: PrintTarget, neighbour?: Value): PrintedValue {
  const moved = MovedMember.of(child, document.source.nesting);
  if (moved) return place.kind === 'flow' ? inline(textAlone(moved.inFlow(undefined, place))) : moved.written(place);
  if (child.members) return printCollection(document, child.members, place);
  if ('content' in child) return placeContent(parseContent(child.content, document.source.nesting), place);
  const { data } = child;
  const inFlow = place.kind === 'flow';
  if (neighbour?.style === 'flow' && neighbour.members.length > 0) {
    return inline(printFlow(data, inFlow, bracePaddingOf(document, neighbour)));
  }
  const isLine = typeof data === 'string' && !data.includes('\n');
  return isLine ? inline(printString(data, inFlow, neighbour)) : printValue(data, place);
}

/** Prints a new record or list. There must be at least one member. */
export function printCollection(document: Document, members: readonly NewChild[], place: PrintTarget): PrintedValue {
  const isList = members[0]?.kind === 'row';
  if (place.kind !== 'flow') return { head: '', lines: blockMembers(document, members, memberTarget(place, isList)) };
  const texts = members.map((member) => textAlone(flowMember(document, member, place.indent)));
  return inline(isList ? `[${texts.join(', ')}]` : `{${texts.join(', ')}}`);
}

/** The lines of new members of a block collection, or of new documents with their `---`. */
export function blockMembers(
  document: Document,
  children: readonly NewChild[],
  place: PrintTarget,
  neighbour?: Value,
): string[] {
  return children.flatMap((child) => {
    const moved = MovedMember.of(child, document.source.nesting);
    if (moved) return moved.blockLines(child.name, place);
    const lines = printMember(child.name, printChild(document, child, place, neighbour), place);
    return place.kind === 'root' ? ['---', ...lines] : lines;
  });
}

/** @param indent that of the block key or dash that the brackets belong to */
export function flowMember(document: Document, child: NewChild, indent: number, neighbour?: Value): FlowMember {
  const place: PrintTarget = { kind: 'flow', indent, layout: document.layout, clearance: 0 };
  const name = child.kind === 'row' ? undefined : child.name;
  const moved = MovedMember.of(child, document.source.nesting);
  if (moved) return moved.inFlow(name, place);
  const { head } = printChild(document, child, place, neighbour);
  return { text: name === undefined ? head : `${printKey(name, true)}: ${head}` };
}

export const hasComments = ({ above, comment }: FlowMember): boolean => !!(comment || above?.length);

/** The text of a member that has to share its line, and so is refused if it has comments. */
export function textAlone(member: FlowMember): string {
  if (hasComments(member)) throw noRoomForComments();
  return member.text;
}

/** In a list, the element next to a new one at `index`. The values of a record's other keys are no guide. */
export const neighbourAt = ({ shape, members }: Value, index: number): Value | undefined =>
  shape === 'list' ? members[Math.max(index - 1, 0)]?.value : undefined;
