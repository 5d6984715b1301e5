import { WikiError } from '../../errors.js';
import { replaceLines } from '../../formats/lines.js';
import { isTyped } from '../../formats/node.js';
import { withLf } from '../../formats/source.js';
import { replace, type Splice } from '../../formats/splice.js';
import type { SetEdit } from '../edit.js';
import type { Place } from '../place.js';
import { requireData } from '../problems.js';

/**
 * The one edit that promises nothing about other items, except that JSON or YAML around it still parses.
 * Answers with the item that now stands in the target's place, or else with the nearest one around it.
 */
export function setOuter(place: Place, parent: Place, { content, data }: SetEdit): Place {
  if (content === undefined || data !== undefined)
    throw new WikiError('bad_request', 'part=outer takes "content", not "data".');
  const { source, node } = place;
  if (withLf(content) === withLf(source.slice(node.outer))) return place;
  const snapshot = place.snapshot.spliced(splicesFor(place, parent, content));

  const document = parent.chain().find((holder) => isTyped(holder.body.format));
  const documentNow = document?.in(snapshot);
  if (document && documentNow) requireData(documentNow.readAs(document.body.format), 'The result');

  const successor = content === '' ? undefined : place.in(snapshot);
  if (successor?.node.kind === node.kind) return successor;
  return parent.chain().reduce<Place>((nearest, holder) => holder.in(snapshot) ?? nearest, snapshot.root);
}

function splicesFor({ source, node: { outer } }: Place, parent: Place, text: string): Splice[] {
  const endsLine = source.startsLine(outer.end) || (outer.end === source.text.length && !isTyped(parent.body.format));
  if (source.startsLine(outer.start) && endsLine) return replaceLines(source, outer, text);
  return [replace(outer, source.fitLineEnds(text, outer.start))];
}
