import type { Children, Node } from './node.js';

/** The positions of the children of one version of an item, less those that are known to be the same in another. */
export function indexesNotIn(children: Children, other: Children): number[] {
  const lengths = new Map(other.groups?.map(({ origin, length }) => [origin, length]));
  const indexes: number[] = [];
  let start = 0;
  for (const { origin, length } of children.groups ?? [{ origin: undefined, length: children.length }]) {
    if (!origin || lengths.get(origin) !== length) {
      for (let index = start; index < start + length; index += 1) indexes.push(index);
    }
    start += length;
  }
  return indexes;
}

export const childrenNotIn = (children: Children, other: Children): Node[] =>
  indexesNotIn(children, other).map((index) => children.at(index) as Node);
