import type { Item, ItemPosition, Relocation, Wiki } from '../../items/index.js';
import { parsePath } from '../../resource/segment.js';
import { isSamePosition, isWithin, itemAt, pathTextOf } from '../find/positions.js';

/**
 * Where a run of renames and moves has taken each item. Names cannot tell, since they are what changes, and since a
 * repeated name or a block's number passes to a neighbour. So items are followed by their positions.
 */
export class Relocations {
  /** The pages that items have left or come to, under all the names that they had. */
  readonly pages: readonly string[];

  constructor(private readonly steps: readonly Relocation[]) {
    this.pages = [...new Set(steps.flatMap(({ from, to }) => [from.page, to.page]))];
  }

  /** The name that a page has afterwards. */
  pageAfter(page: string): string {
    return this.steps.reduce<ItemPosition>((at, { from, to }) => moved(at, from, to), { page, indexes: [] }).page;
  }

  /** The page on which the item that is now at this position stood. */
  pageBefore(position: ItemPosition): string {
    return this.steps.reduceRight((at, { from, to }) => moved(at, to, from), position).page;
  }

  /** The item as it is in the wiki afterwards, or undefined if its page is no longer read so as to have it. */
  async follow(item: Item, after: Wiki): Promise<Item | undefined> {
    let { position } = item;
    let mayBeRenamed = item.kind === 'row';
    for (const { from, to, isOfColumn } of this.steps) {
      mayBeRenamed ||= isOfColumn ? isWithin(position, from) : isSamePosition(position, from);
      position = moved(position, from, to);
    }
    const page = await after.page(position.page);
    const found = page && itemAt(page, position);
    if (!item.parent) return found;
    if (found?.kind === item.kind && (mayBeRenamed || found.node.name === item.node.name)) return found;
    // A new name can give a page another format, and another table can have its columns in another order.
    const parent = await this.follow(item.parent, after);
    return parent?.lookUp(parsePath(pathTextOf(item)).slice(-1));
  }
}

/** Where an item is after the one at `from` has gone to `to`. The later siblings at both places shift by one. */
function moved(position: ItemPosition, from: ItemPosition, to: ItemPosition): ItemPosition {
  if (position.page !== from.page && position.page !== to.page) return position;
  if (isWithin(position, from)) {
    return { page: to.page, indexes: [...to.indexes, ...position.indexes.slice(from.indexes.length)] };
  }
  return shifted(shifted(position, from, -1), to, 1);
}

/** Shifts a position that lies in a sibling at or after `place`. */
function shifted(position: ItemPosition, { page, indexes: place }: ItemPosition, by: number): ItemPosition {
  const depth = place.length - 1;
  const index = position.indexes[depth];
  const isUnderSameParent = isWithin(position, { page, indexes: place.slice(0, depth) });
  if (index === undefined || !isUnderSameParent || index < (place[depth] as number)) return position;
  return { page, indexes: position.indexes.with(depth, index + by) };
}
