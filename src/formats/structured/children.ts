import type { Body, Children, Node } from '../core/node.js';
import { isJoined } from './joined-list.js';

/** Children that are made once for each member, when first asked for. */
export function lazyChildren(
  members: readonly unknown[],
  shape: Body['shape'],
  make: (index: number) => Node,
): Children {
  const { length } = members;
  const joined = isJoined(members) ? members : undefined;
  const made = new Map<number, Node>();
  return {
    length,
    groups: joined?.pieces,
    indexesNamed: shape === 'record' ? joined?.indexesNamed : undefined,
    at(position) {
      const index = position < 0 ? position + length : position;
      if (index < 0 || index >= length) return undefined;
      const node = made.get(index) ?? make(index);
      made.set(index, node);
      return node;
    },
  };
}
