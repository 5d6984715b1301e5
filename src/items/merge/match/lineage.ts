import type { Body } from '../../../formats/core/node.js';
import type { NodePath } from '../../model/node-path.js';
import { invert, none, type UnpairedStretch, uniquePositions } from '../core/align.js';
import {
  type Branch,
  branches,
  type MergeSide,
  mapBranches,
  mapSides,
  otherBranch,
  type Sides,
  type Versions,
} from '../core/sides.js';
import { matchByTraits } from './matcher.js';
import { exchangedChildren, type MatchedChildren, type Successors, successorsOf } from './replacements.js';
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
  readonly #matches: Partial<Record<Branch, MatchedChildren>> = {};
  readonly #doubts = mapBranches(() => new Set<number>());
  readonly #exchanged: Partial<Record<Branch, Set<number>>> = {};
  readonly #successors = new Set<number>();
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
        const [before, after] = pairs[branch];
        const { beforeOf, afterOf, moved, doubtful } = matchByTraits(before, after);
        this.#matches[branch] = { before, after, beforeOf: [...beforeOf], afterOf: [...afterOf] };
        ids[branch] = [...beforeOf];
        this.#reorders[branch] = moved.size > 0;
        for (const to of doubtful) this.#doubts[branch].add(beforeOf[to] as number);
      }
    } else {
      const [ourTraits, theirTraits] = traitsOf(ours, theirs);
      this.#traits = { ours: ourTraits, theirs: theirTraits };
      for (const branch of branches) ids[branch] = this.#traits[branch].names.map(() => none);
    }
    this.count = this.#numberAdditions(ids);
    this.ids = ids;
    this.#positions = mapSides(ids, (list) => invert(list, this.count));
    this.#findSuccessors();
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

  /** Whether a side's child may be another one than the base's, though the two are matched. */
  isInDoubt(id: number, branch: Branch): boolean {
    if (this.#doubts[branch].has(id)) return true;
    const match = this.#matches[branch];
    // What is added under a heading belongs under that heading, wherever its earlier text has gone.
    if (!match || !this.child(id, 'base')?.isRowOrField) return false;
    const textOf = (child: NodePath | undefined): string | undefined => child?.source.slice(child.node.outer);
    const isEdited = (from: number): boolean => textOf(this.child(from, 'base')) !== textOf(this.child(from, branch));
    this.#exchanged[branch] ??= exchangedChildren(match, isEdited);
    return this.#exchanged[branch].has(id);
  }

  /** Whether a side's new child may be its edit of a child that the other side removed, or replaced by another. */
  isContestedSuccessor(id: number): boolean {
    return this.#successors.has(id);
  }

  /** Whether one side gave a child the name that the other side gave another child. */
  hasRival(id: number): boolean {
    return this.#rivals.has(id);
  }

  #findSuccessors(): void {
    const { ours, theirs } = this.#matches;
    if (!ours || !theirs || this.count === this.ids.base.length) return;
    const lost = this.ids.base.filter(
      (id) => this.isNamed(id, 'base') && branches.every((branch) => this.positionOf(id, branch) === none),
    );
    if (lost.length === 0) return;
    const successors = { ours: successorsOf(ours), theirs: successorsOf(theirs) };
    /** The ids at these positions of a side, less those that the other side has too. */
    const ownIds = (branch: Branch, positions: readonly number[]): number[] =>
      positions
        .map((position) => this.ids[branch][position] as number)
        .filter((id) => this.positionOf(id, otherBranch(branch)) === none);

    const replacements = new Map<UnpairedStretch, number[]>();
    const contested = new Set<number[]>();
    for (const id of lost) {
      const inPlace = branches.map((branch) => {
        const { alike, place } = successors[branch].get(id) as Successors;
        contested.add(ownIds(branch, alike));
        if (!replacements.has(place)) {
          const own = ownIds(branch, place.after);
          // If the children that both sides added here are as many as those that are gone, they are the replacements,
          // and this side's other additions are simply new.
          const isAccountedFor = place.after.length - own.length >= place.before.length;
          replacements.set(place, isAccountedFor ? [] : own);
        }
        return replacements.get(place) as number[];
      });
      if (inPlace.every((ids) => ids.length > 0)) for (const ids of inPlace) contested.add(ids);
    }
    for (const id of [...contested].flat()) this.#successors.add(id);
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
