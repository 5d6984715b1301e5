import type { Body, Children, Node } from '../core/node.js';
import { isJoined } from './joined-list.js';

/**
 * Children that are made when first asked for.
 * @param mostKept how many children of a long collection to keep, where nothing compares them by identity
 */
export function lazyChildren(
  members: readonly unknown[],
  shape: Body['shape'],
  make: (index: number) => Node,
  mostKept = Infinity,
): Children {
  const { length } = members;
  const joined = isJoined(members) ? members : undefined;
  let made = new Map<number, Node>();
  return {
    length,
    groups: joined?.pieces,
    indexesNamed: shape === 'record' ? joined?.indexesNamed : undefined,
    at(position) {
      const index = position < 0 ? position + length : position;
      if (index < 0 || index >= length) return undefined;
      const node = made.get(index) ?? make(index);
      if (joined && made.size >= mostKept) made = new Map();
      made.set(index, node);
      return node;
    },
  };
}
