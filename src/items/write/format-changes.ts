import { indexesNotIn } from '../../formats/core/changed-children.js';
import type { Format } from '../../formats/registry.js';
import { resourceOf } from '../address/canonical-address.js';
import type { NodePath } from '../model/node-path.js';
import type { PageSnapshot } from '../model/page-snapshot.js';

/**
 * A page or block that was a record, and that a write leaves in another format. Its data and addresses change with
 * that.
 */
export interface FormatChange {
  resource: string;
  from: Format;
  to: Format;
  /** The same as a sentence, for people. */
  detail: string;
}

/** A format follows from the name and the text, so one new line or a new name can change how all the rest is read. */
export function formatChangesBetween(before: PageSnapshot, after: PageSnapshot): FormatChange[] {
  const ofPage = changeBetween(before.root, after.root);
  if (ofPage) return [ofPage];
  if (!before.root.definition.prose || !after.root.definition.prose) return [];

  const changes: FormatChange[] = [];
  for (const block of blocksThatMayDiffer(after.root, before.root)) {
    const old = before.root.scope.find(after.root.scope.idOf(block)).find(({ node }) => node.fence);
    const change = old && old.content !== block.content ? changeBetween(old, block) : undefined;
    if (!change) continue;
    const earlier = fencedBlocksOf(before);
    // The number of an unnamed block may have passed to another one.
    const isSameBlock = block.node.name !== '' || earlier.length === fencedBlocksOf(after).length;
    const wasMoved = earlier.some(({ content }) => content === block.content);
    if (isSameBlock && !wasMoved) changes.push(change);
  }
  return changes;
}

const fencedBlocksOf = ({ root }: PageSnapshot): NodePath[] => root.scope.blocks.filter(({ node }) => node.fence);

/**
 * The fenced blocks under a page or section, less those of a long page that it has inherited from its earlier version.
 */
function* blocksThatMayDiffer(item: NodePath, earlier: NodePath | undefined): Generator<NodePath> {
  for (const index of indexesNotIn(item.body.children, earlier?.body.children ?? [])) {
    const child = item.child(index) as NodePath;
    if (child.node.fence) yield child;
    // Any section will do for the comparison, and the one at the same position is the likeliest to have parts in
    // common.
    else if (child.node.kind === 'section') yield* blocksThatMayDiffer(child, earlier?.child(index));
  }
}

function changeBetween(before: NodePath, after: NodePath): FormatChange | undefined {
  const { format: from, body } = before;
  if (body.shape !== 'record' || body.children.length === 0 || after.format === from) return undefined;
  if (after.content.trim() === '' && !after.snapshot.isBinary) return undefined;
  const resource = resourceOf(after);
  const to = after.format;
  const result = after.body.shape === 'record' ? 'its fields may differ' : 'it is no longer a record';
  return { resource, from, to, detail: `This edit turns ${resource} from ${from} into ${to}, so ${result}.` };
}
