import type { Body } from '../../../formats/core/node.js';
import type { NodePath } from '../../model/node-path.js';
import { invert, none, uniquePositions } from '../core/align.js';
import {
  type Branch,
  branches,
  type MergeSide,
  mapBranches,
  mapSides,
  type Sides,
  type Versions,
} from '../core/sides.js';
import { matchByTraits } from './matcher.js';
import { type Traits, traitsOf } from './traits.js';

/**
 * Which children of the three sides of an item are the same child. Each has a number, its id: its
 * position in the base, or a higher one if it is new.
 */
export class Lineage {
  /** For each side, the ids of its children in their order. */
  readonly ids: Sides<readonly number[]>;
  /** How many ids there are. */
  readonly count: number;
  readonly #positions: Sides<readonly number[]>;
  readonly #traits: Record<Branch, Traits>;
  readonly #doubts = new Map<number, Branch>();
  readonly #rivals = new Set<number>();
  readonly #reorders = { ours: false, theirs: false };
  readonly #baseNames: readonly (string | undefined)[] = [];

  constructor(private readonly items: Versions<NodePath>) {
    const { base, ours, theirs } = items;
    const baseIds = Array.from({ length: base?.body.children.length ?? 0 }, (_, id) => id);
    const ids = { base: baseIds, ours: [] as number[], theirs: [] as number[] };
    if (base) {
      const pairs = mapBranches((branch) => traitsOf(base, items[branch]));
      this.#traits = mapBranches((branch) => pairs[branch][1]);
      this.#baseNames = pairs.ours[0].names;
      for (const branch of branches) {
        const { beforeOf, moved, doubtful } = matchByTraits(...pairs[branch]);
        ids[branch] = [...beforeOf];
        this.#reorders[branch] = moved.size > 0;
        for (const to of doubtful) this.#doubts.set(beforeOf[to] as number, branch);
      }
    } else {
      const [ourTraits, theirTraits] = traitsOf(ours, theirs);
      this.#traits = { ours: ourTraits, theirs: theirTraits };
      for (const branch of branches) ids[branch] = this.#traits[branch].names.map(() => none);
    }
    this.count = this.#numberAdditions(ids);
    this.ids = ids;
    this.#positions = mapSides(ids, (list) => invert(list, this.count));
  }

  /** Where a side has a child, or `none`. */
  positionOf(id: number, side: MergeSide): number {
    return this.#positions[side][id] ?? none;
  }

  child(id: number, side: MergeSide): NodePath | undefined {
    return this.items[side]?.child(this.positionOf(id, side));
  }

  isNamed(id: number, side: MergeSide): boolean {
    return (side === 'base' ? this.#baseNames : this.#traits[side].names)[this.positionOf(id, side)] !== undefined;
  }

  reorders(branch: Branch): boolean {
    return this.#reorders[branch];
  }

  /** The side, if any, whose child may be a new one in the place of the base's. */
  doubtOf(id: number): Branch | undefined {
    return this.#doubts.get(id);
  }

  /** Whether one side gave a child the name that the other side gave another child. */
  hasRival(id: number): boolean {
    return this.#rivals.has(id);
  }

  /**
   * Gives ids to the new children. Both sides add the same child if it has the same name, or, where
   * names do not tell, the same value after the same sibling.
   * @returns the number of ids
   */
  #numberAdditions(ids: Sides<number[]>): number {
    let count = ids.base.length;
    const isAsInBase = (branch: Branch): boolean =>
      ids[branch].every((id, index) => id !== none && this.#traits[branch].names[index] === this.#baseNames[id]);
    const needsNumbersOnly = branches.some(isAsInBase);
    const unique = mapBranches((branch) => uniquePositions(needsNumbersOnly ? [] : this.#traits[branch].names));
    const kept = mapBranches((branch) => invert(ids[branch], ids.base.length));
    const idsByIdentity = new Map<string, number>();

    for (const branch of branches) {
      const { names, value } = this.#traits[branch];
      const repeats = new Map<string, number>();
      let sibling = none;
      for (const [index, id] of ids[branch].entries()) {
        if (id !== none) {
          if (kept.ours[id] !== none && kept.theirs[id] !== none) sibling = id;
          continue;
        }
        const name = names[index];
        const isKnownByName = name !== undefined && branches.every((side) => unique[side].get(name) !== none);
        const likeness = isKnownByName ? `\0${name}` : `${sibling}\0${name}\0${value(index)}`;
        const repeat = repeats.get(likeness) ?? 0;
        repeats.set(likeness, repeat + 1);
        const identity = `${repeat}\0${likeness}`;
        if (!idsByIdentity.has(identity)) idsByIdentity.set(identity, count++);
        ids[branch][index] = idsByIdentity.get(identity) as number;
      }
    }

    for (const [name, position] of unique.ours) {
      const pair = [ids.ours[position], ids.theirs[unique.theirs.get(name) ?? none]];
      const isNewName = (id: number | undefined): id is number => id !== undefined && this.#baseNames[id] !== name;
      if (pair[0] !== pair[1] && pair.every(isNewName)) for (const id of pair) this.#rivals.add(id);
    }
    return count;
  }
}

/** The lineage of an item with this many children is kept, since the check of a merge asks for it again. */
const fewestChildrenKept = 100;
const lineages = new WeakMap<Body, { readonly items: Versions<NodePath>; readonly lineage: Lineage }>();

export function lineageOf(items: Versions<NodePath>): Lineage {
  const { body } = items.ours;
  if (body.children.length < fewestChildrenKept) return new Lineage(items);
  const known = lineages.get(body);
  if (known && known.items.base?.body === items.base?.body && known.items.theirs.body === items.theirs.body) {
    return known.lineage;
  }
  const lineage = new Lineage(items);
  lineages.set(body, { items, lineage });
  return lineage;
}
