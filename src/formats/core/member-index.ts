import type { Children, Node } from './node.js';

/** The kinds of item that stand in lines. A `table` is a block without fences, and a `block` has them. */
export type ItemSort = 'field' | 'section' | 'block' | 'table';

/** Positions in ascending order. */
export interface Positions extends Iterable<number> {
  readonly length: number;
  /** Undefined outside 0 to `length - 1`. */
  at(index: number): number | undefined;
  countBelow(position: number): number;
}

/**
 * Finds the members of an item in a long text without making the nodes of all the others. The members are its children,
 * and those of the sections among them. A position counts all the items above it in the text, at every depth.
 */
export interface MemberIndex {
  /** Set if a name in the text could be taken for an id that another item is given, such as `a___2` or `__table1`. */
  readonly hasOddNames: boolean;
  readonly childPositions: Positions;
  positionsNamed(foldedName: string, kind: 'field' | 'section' | 'block'): Positions;
  positionsOf(...sorts: readonly ItemSort[]): Positions;
  nodeAt(position: number): Node;
  /** The index of the child section that is at this place among the children. */
  ofChild(child: number): MemberIndex;
}

export const memberIndexOf = (children: Children): MemberIndex | undefined =>
  (children as { readonly memberIndex?: MemberIndex }).memberIndex;
