import type { Format } from '../../formats/registry.js';
import { resourceOf } from '../address/canonical-address.js';
import type { NodePath } from '../model/node-path.js';
import type { PageSnapshot } from '../model/page-snapshot.js';

/** A page or block that was a record, and that a write leaves in another format. Its data and addresses change with that. */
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

  const earlier = blocksOf(before);
  const later = blocksOf(after);
  return [...later].flatMap(([id, block]) => {
    const old = earlier.get(id);
    // The number of an unnamed block may have passed to another one.
    const isSameBlock = old && (block.node.name !== '' || earlier.size === later.size);
    const wasMoved = (): boolean => [...earlier.values()].some(({ content }) => content === block.content);
    const change = isSameBlock && old.content !== block.content ? changeBetween(old, block) : undefined;
    return change && !wasMoved() ? [change] : [];
  });
}

function blocksOf({ root: { scope } }: PageSnapshot): Map<string, NodePath> {
  return new Map(scope.blocks.filter(({ node }) => node.fence).map((block) => [scope.idOf(block), block]));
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
