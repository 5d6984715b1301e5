import { WikiError } from '../../../errors.js';
import { replaceLines } from '../../../formats/core/line-edits.js';
import { isTyped } from '../../../formats/core/node.js';
import { withLf } from '../../../formats/core/source.js';
import { replace, type Splice } from '../../../formats/core/splice.js';
import { requireData } from '../../address/problems.js';
import type { NodePath } from '../../model/node-path.js';
import type { SetEdit } from '../edit.js';

/**
 * The one edit that promises nothing about other items, except that JSON or YAML around it still parses.
 * Answers with the item that now stands in the target's place, or else with the nearest one around it.
 */
export function setOuter(place: NodePath, parent: NodePath, { content, data }: SetEdit): NodePath {
  if (content === undefined || data !== undefined)
    throw new WikiError('bad_request', 'part=outer takes "content", not "data".');
  const { source, node } = place;
  if (withLf(content) === withLf(source.slice(node.outer))) return place;
  const snapshot = place.snapshot.spliced(splicesFor(place, parent, content));

  const document = parent.chain().find((holder) => isTyped(holder.body.format));
  const documentNow = document?.in(snapshot);
  if (document && documentNow) requireData(documentNow.readAs(document.format), 'The result');

  const successor = content === '' ? undefined : place.in(snapshot);
  if (successor?.node.kind === node.kind) return successor;
  return parent.chain().reduce<NodePath>((nearest, holder) => holder.in(snapshot) ?? nearest, snapshot.root);
}

function splicesFor({ source, node: { outer } }: NodePath, parent: NodePath, text: string): Splice[] {
  const endsLine = source.startsLine(outer.end) || (outer.end === source.text.length && !isTyped(parent.body.format));
  if (source.startsLine(outer.start) && endsLine) return replaceLines(source, outer, text);
  return [replace(outer, source.fitLineEnds(text, outer.start))];
}
