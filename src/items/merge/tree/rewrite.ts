import { WikiError } from '../../../errors.js';
import { spliceWithin } from '../../../formats/core/splice.js';
import type { NodePath } from '../../model/node-path.js';
import { dataOf, expectedOf } from '../check/expected.js';
import { type Branch, mapBranches, otherBranch, type Versions } from '../core/sides.js';
import { type MergedPiece, splitLines } from '../text/pieces.js';

/**
 * Merges a document of typed values whose texts cannot be spliced together, as when one side wrote a
 * list between brackets that the other extended line by line. The format itself writes the merged
 * data into one side's text. That is done only where the other side changed nothing but data.
 */
export function rewriteDocument(items: Versions<NodePath>): MergedPiece[] | undefined {
  const { base, ours } = items;
  const { hasTypedValues, commentsIn = () => [] } = ours.definition;
  if (!base || !hasTypedValues || ours.isRowOrField) return undefined;
  // Data does not show which of its parts are references.
  if ([base, ours, items.theirs].some(({ body }) => body.references?.length)) return undefined;
  const expected = expectedOf(items);
  if (!expected) return undefined;

  const commentsOf = (content: string): string[] => commentsIn(content).map((comment) => comment.trim());
  const fences = ({ source, node }: NodePath): string =>
    source.text.slice(node.outer.start, node.content.start) + source.text.slice(node.content.end, node.outer.end);
  const oldComments = commentsOf(base.content);
  const oldLines = new Set(splitLines(base.content));
  const newLines = mapBranches(
    (branch) => splitLines(items[branch].content).filter((line) => !oldLines.has(line)).length,
  );
  // The side that rewrote more keeps its text.
  const carriers: Branch[] = newLines.ours >= newLines.theirs ? ['ours', 'theirs'] : ['theirs', 'ours'];

  for (const branch of carriers) {
    const [carrier, other] = [items[branch], items[otherBranch(branch)]];
    if (commentsOf(other.content).join('\n') !== oldComments.join('\n') || fences(other) !== fences(base)) continue;
    try {
      const text = spliceWithin(carrier.source.text, carrier.node.outer, carrier.body.setData(dataOf(expected)));
      const accountedFor = new Set([...oldComments, ...commentsOf(text)]);
      if (commentsOf(carrier.content).every((comment) => accountedFor.has(comment))) return [text];
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
    }
  }
  return undefined;
}
