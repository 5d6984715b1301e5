import { WikiError } from '../../../errors.js';
import { replaceLines } from '../../../formats/core/line-edits.js';
import { isScattered } from '../../../formats/core/node.js';
import { withLf } from '../../../formats/core/source.js';
import { replace } from '../../../formats/core/splice.js';
import { refuse } from '../../../formats/core/text-value.js';
import { resourceOf } from '../../address/canonical-address.js';
import { requireData } from '../../address/problems.js';
import type { NodePath } from '../../model/node-path.js';
import type { SetEdit } from '../edit.js';

/**
 * Replaces an item together with its heading, fences or name. This is the one edit that promises
 * nothing about other items, except that a typed document around it still parses.
 * @returns the item that now stands in the target's place, or else the nearest one around it
 */
export function setOuter(target: NodePath, parent: NodePath, { content, data }: SetEdit): NodePath {
  if (content === undefined || data !== undefined) {
    throw new WikiError('bad_request', 'part=outer takes "content", not "data".');
  }
  const { source, node } = target;
  const { outer } = node;
  if (withLf(content) === withLf(source.slice(outer))) return target;
  if (isScattered(node)) {
    throw refuse(`Other items stand between the parts of ${resourceOf(target)}. Set its data, or one of its parts.`);
  }

  const isLastLine = outer.end === source.text.length && !parent.definition.hasTypedValues;
  const isWholeLines = source.startsLine(outer.start) && (source.startsLine(outer.end) || isLastLine);
  const splices = isWholeLines
    ? replaceLines(source, outer, content)
    : [replace(outer, source.fitLineEnds(content, outer.start))];
  const snapshot = target.snapshot.spliced(splices);

  const holders = parent.chain();
  const document = holders.find((holder) => holder.definition.hasTypedValues);
  const documentAfter = document?.in(snapshot);
  if (document && documentAfter) requireData(documentAfter.readAs(document.format), 'The result');

  const successor = content === '' ? undefined : target.in(snapshot);
  if (successor?.node.kind === node.kind) return successor;
  return holders.findLast((holder) => holder.in(snapshot))?.in(snapshot) ?? snapshot.root;
}
