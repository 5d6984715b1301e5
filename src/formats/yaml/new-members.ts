import type { NewChild } from '../node.js';
import { parseContent, placeContent } from './content.js';
import { movedLines } from './moved.js';
import type { Document } from './parse.js';
import { inline, type Place, printFlow, printMember, printValue } from './print.js';
import { printKey, printString, type Written } from './scalars.js';
import type { Value } from './tree.js';

/** What a flow record has inside its braces. */
export const paddingOf = ({ source }: Document, { start }: Value): string =>
  source.text.startsWith('{ ', start) ? ' ' : '';

/** @param neighbour in a list, the element whose quotes or brackets the new one copies */
function printChild(document: Document, child: NewChild, place: Place, neighbour: Value | undefined): Written {
  if ('content' in child) return placeContent(parseContent(child.content, document.source.nesting), place);
  const { data } = child;
  const inFlow = place.kind === 'flow';
  if (neighbour?.style === 'flow' && neighbour.members.length > 0) {
    return inline(printFlow(data, inFlow, paddingOf(document, neighbour)));
  }
  const isLine = typeof data === 'string' && !data.includes('\n');
  return isLine ? inline(printString(data, inFlow, neighbour)) : printValue(data, place);
}

export function blockMembers(
  document: Document,
  children: readonly NewChild[],
  place: Place,
  neighbour?: Value,
): string[] {
  return children.flatMap(
    (child) =>
      movedLines(child, place, document.source.nesting) ??
      printMember(child.name, printChild(document, child, place, neighbour), place),
  );
}

export function flowMember(document: Document, child: NewChild, collection: Value, neighbour?: Value): string {
  const place: Place = { kind: 'flow', indent: collection.slot.indent, layout: document.layout, clearance: 0 };
  const { head } = printChild(document, child, place, neighbour);
  return collection.shape === 'record' ? `${printKey(child.name, true)}: ${head}` : head;
}

/** In a list, the element next to a new one at `index`. The values of a record's other keys are no guide. */
export const neighbourAt = ({ shape, members }: Value, index: number): Value | undefined =>
  shape === 'list' ? members[Math.max(index - 1, 0)]?.value : undefined;
