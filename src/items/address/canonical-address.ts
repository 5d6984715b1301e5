import type { Location } from '../../errors.js';
import { printResource } from '../../resource/resource.js';
import { needsKind, type Segment, type SegmentKind } from '../../resource/segment.js';
import type { NodePath } from '../model/node-path.js';

/* The one way that replies spell an item. */

/** The place under which this one is named: names reach through sections. */
function scopeOwner(parent: NodePath): NodePath {
  let owner = parent;
  while (owner.node.kind === 'section' && !owner.view?.asked && owner.parent) owner = owner.parent;
  return owner;
}

/** The name that an item has in its page, its block or its record: with `_` for spaces, and numbered if repeated. */
export function idOf({ parent, index, node }: NodePath): string {
  if (!parent) return node.name;
  if (parent.body.shape === 'list') return String(index);
  return parent.node.kind === 'row' && parent.body.format === 'moin_table_row'
    ? node.name
    : scopeOwner(parent).scope.idOf(parent.child(index) as NodePath);
}

function rowSegment(row: NodePath, table: NodePath): Segment {
  const { columns } = table.body;
  const [column, cell] = [columns?.list[0], row.node.body.children.at(0)];
  if (!column || !cell || !columns?.isUnique(0)) return { type: 'position', index: row.index };
  return { type: 'key', column: column.name, value: row.source.slice(cell.content) };
}

export function segmentOf(place: NodePath, parent: NodePath): Segment {
  if (parent.body.shape === 'list') return rowSegment(place, parent);
  const name = idOf(place);
  if (parent.body.format === 'moin_table_row') return { type: 'name', name };
  const { scope } = scopeOwner(parent);
  const clashes = scope.find(name).length > 1 || needsKind(name) || (/^\d+$/.test(name) && scope.tables.length > 0);
  return { type: 'name', name, kind: clashes ? (place.node.kind as SegmentKind) : undefined };
}

export function pathOf(place: NodePath): Segment[] {
  const path: Segment[] = [];
  for (let step = place; step.parent; step = scopeOwner(step.parent)) path.push(segmentOf(step, step.parent));
  return path.reverse();
}

export const resourceOf = (place: NodePath): string =>
  printResource({ page: place.snapshot.page, path: pathOf(place) });

/** The outermost row that the resource string reaches by position. */
export const pinnedRow = (place: NodePath): NodePath | undefined =>
  place.chain().find((step) => step.parent?.body.shape === 'list' && rowSegment(step, step.parent).type === 'position');

export const locationOf = (place: NodePath, offset = place.node.outer.start): Location => ({
  resource: resourceOf(place),
  ...place.source.position(offset),
});
