import type { Children, Node } from '../core/node.js';

/** Children that are each made once, when first asked for. */
export function lazyChildren(length: number, make: (index: number) => Node): Children {
  const made = new Map<number, Node>();
  return {
    length,
    at(position) {
      const index = position < 0 ? position + length : position;
      if (index < 0 || index >= length) return undefined;
      const node = made.get(index) ?? make(index);
      made.set(index, node);
      return node;
    },
  };
}
