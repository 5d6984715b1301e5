import { bisect } from '../../bisect.js';
import type { Item, ItemPosition } from '../../items/index.js';

/** Whether `inner` is `outer`, or lies in it. */
export const isWithin = (inner: ItemPosition, outer: ItemPosition): boolean =>
  inner.page === outer.page && outer.indexes.every((index, depth) => inner.indexes[depth] === index);

export const isSamePosition = (one: ItemPosition, other: ItemPosition): boolean =>
  one.indexes.length === other.indexes.length && isWithin(one, other);

export const itemAt = (page: Item, { indexes }: ItemPosition): Item | undefined =>
  indexes.reduce<Item | undefined>((item, index) => item?.child(index), page);

/** The smallest item that holds an offset of the page's text. */
export function holderAt(item: Item, offset: number): Item {
  const { children } = item.body;
  const count = bisect(children.length, (index) => (children.at(index)?.outer.start ?? 0) <= offset);
  const child = item.child(count - 1);
  return child && offset < child.node.outer.end ? holderAt(child, offset) : item;
}

/** The path in an item's resource string. */
export const pathTextOf = ({ resource }: Item): string => resource.split('#')[1] ?? '';
