import type { Location } from '../../errors.js';
import { printResource } from '../../resource/resource.js';
import { needsKind, type Segment, type SegmentKind } from '../../resource/segment.js';
import type { NodePath } from '../model/node-path.js';

/* Many addresses can lead to one item. This module makes the one that replies use. */

export const resourceOf = (item: NodePath): string => printResource({ page: item.snapshot.page, path: pathOf(item) });

export function pathOf(item: NodePath): Segment[] {
  const path: Segment[] = [];
  for (let step = item; step.parent; step = scopeOwner(step.parent)) {
    path.push(segmentOf(step, step.parent));
  }
  return path.reverse();
}

export function segmentOf(item: NodePath, parent: NodePath): Segment {
  if (parent.body.shape === 'list') return rowSegment(item, parent);
  const name = idOf(item);
  if (parent.definition.hasCells) return { type: 'name', name };
  const { scope } = scopeOwner(parent);
  const looksLikeRow = /^\d+$/.test(name) && scope.tables.length > 0;
  const isAmbiguous = scope.find(name).length > 1 || needsKind(name) || looksLikeRow;
  return { type: 'name', name, kind: isAmbiguous ? (item.node.kind as SegmentKind) : undefined };
}

/** An item's name in its page, block or record, with `_` for spaces and a number for a repeat. */
export function idOf({ parent, index, node }: NodePath): string {
  if (!parent) return node.name;
  if (parent.body.shape === 'list') return String(index);
  if (parent.node.kind === 'row' && parent.definition.hasCells) return node.name;
  return scopeOwner(parent).scope.idOf(parent.child(index) as NodePath);
}

/** The outermost row that an item's address reaches by position. */
export const pinnedRow = (item: NodePath): NodePath | undefined =>
  item.chain().find((step) => step.parent?.body.shape === 'list' && rowSegment(step, step.parent).type === 'position');

export const locationOf = (item: NodePath, offset = item.node.outer.start): Location => ({
  resource: resourceOf(item),
  ...item.source.position(offset),
});

/** Names reach through sections, so a section's children are named by the item around it. */
function scopeOwner(parent: NodePath): NodePath {
  let owner = parent;
  while (owner.node.kind === 'section' && !owner.view?.asked && owner.parent) owner = owner.parent;
  return owner;
}

/** A row is named by its first cell if no two rows share one, and otherwise by its position. */
function rowSegment(row: NodePath, list: NodePath): Segment {
  const { columns } = list.body;
  const column = columns?.list[0];
  const cell = column && row.node.body.children.at(0);
  if (!cell || !columns.isUnique(0)) return { type: 'position', index: row.index };
  return { type: 'key', column: column.name, value: cell.decodedContent ?? row.source.slice(cell.content) };
}
