import type { NodePath } from '../model/node-path.js';
import { type ChildMatch, matchByTraits } from './match/matcher.js';
import { traitsOf } from './match/traits.js';

export type { ChildMatch };

/**
 * Matches the children of two states of one item: by name, heading or row key, and where those do not
 * settle it, by likeness and then by position. The time is linear, but for one sort.
 */
export const matchChildren = (before: NodePath, after: NodePath): ChildMatch =>
  matchByTraits(...traitsOf(before, after));
