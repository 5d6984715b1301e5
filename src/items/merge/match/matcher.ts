import {
  alignTexts,
  gapsIn,
  invert,
  keepAscending,
  none,
  type Pairing,
  pairUnique,
  uniquePositions,
} from '../core/align.js';
import { ownersOfFeatures } from './replacements.js';
import type { Traits } from './traits.js';

/** Which child of one state of an item is which child of another. */
export interface ChildMatch {
  /** For each child of `after`, its position in `before`, or -1 if it was added. */
  readonly beforeOf: readonly number[];
  /** For each child of `before`, its position in `after`, or -1 if it was removed. */
  readonly afterOf: readonly number[];
  /** The positions in `after` of the fewest children that must have moved to give the new order. */
  readonly moved: ReadonlySet<number>;
  /** The positions in `after` of children that may as well be new ones, in the place of their partners. */
  readonly doubtful: ReadonlySet<number>;
}

const noPositions: ReadonlySet<number> = new Set();

export function matchByTraits(before: Traits, after: Traits): ChildMatch {
  const { names } = before;
  const hasSameNames =
    names.length === after.names.length &&
    names.every((name, index) => name !== undefined && name === after.names[index]);
  if (hasSameNames && new Set(names).size === names.length) {
    const positions = [...names.keys()];
    return { beforeOf: positions, afterOf: positions, moved: noPositions, doubtful: noPositions };
  }

  const matcher = new Matcher(before, after);
  matcher.pairEqual();
  matcher.pairAlike();
  matcher.pairNamesakes();
  matcher.pairInPlace();

  const { beforeOf, afterOf, doubtful } = matcher;
  const moved = new Set<number>();
  for (const [to, from] of keepAscending(beforeOf).entries()) if (from !== beforeOf[to]) moved.add(to);
  return { beforeOf, afterOf, moved, doubtful };
}

/** Starts with the children whose names are unique. Each method pairs some of those that are left. */
class Matcher {
  readonly beforeOf: Pairing;
  readonly afterOf: Pairing;
  readonly doubtful = new Set<number>();
  #uniqueValues: Map<string, number> | undefined;

  constructor(
    private readonly before: Traits,
    private readonly after: Traits,
  ) {
    this.beforeOf = pairUnique(before.names, after.names);
    this.afterOf = invert(this.beforeOf, before.names.length);
  }

  /** Pairs children with the same name and value: first those in their old order, then those that moved. */
  pairEqual(): void {
    if (this.#isDone) return;
    const describe = (traits: Traits, index: number): string => `${traits.names[index]}\0${traits.value(index)}`;
    // A child that has its partner stands in the sequence too, to tell equal children apart by their neighbours.
    const earlier = this.afterOf.map((to, from) => (to === none ? describe(this.before, from) : `${from}`));
    const later = this.beforeOf.map((from, to) => (from === none ? describe(this.after, to) : `${from}`));

    // Among equal children, a diff could take one edit for a removal and an addition far apart. So pairing by position
    // wins if it pairs as many.
    const inPlace = later.map((text, to) => (earlier[to] === text ? to : none));
    const aligned = alignTexts(earlier, later);
    const count = (pairing: Pairing): number => pairing.filter((from) => from !== none).length;
    const isInPlace = earlier.length === later.length && count(inPlace) >= count(aligned);
    for (const [to, from] of (isInPlace ? inPlace : aligned).entries()) if (from !== none) this.#pair(from, to);

    const twins = groupBy(unpaired(this.afterOf).reverse(), (from) => earlier[from]);
    for (const to of unpaired(this.beforeOf)) {
      const from = twins.get(later[to] as string)?.pop();
      if (from !== undefined) this.#pair(from, to);
    }
  }

  /** Pairs children that have most of their features in common. Only a feature that one child alone has is evidence. */
  pairAlike(): void {
    if (this.#isDone) return;
    const owners = ownersOfFeatures(this.before, this.afterOf.keys());
    const candidates: { from: number; to: number; votes: number; shared: number }[] = [];
    for (const to of unpaired(this.beforeOf)) {
      const features = this.after.features(to);
      const voters = groupBy(features, (feature) => owners.get(feature));
      let [from, votes] = [none, 0];
      for (const [owner, { length }] of voters) {
        if (this.afterOf[owner] === none && length > votes) [from, votes] = [owner, length];
      }
      if (from === none) continue;
      const earlier = new Set(this.before.features(from));
      const shared = features.filter((feature) => earlier.has(feature)).length;
      const most = Math.max(earlier.size, features.length);
      // Children of one name match with half their features in common. A renamed child needs more than half.
      const isRenamed = this.before.names[from] !== this.after.names[to];
      if (isRenamed ? shared * 2 > most : shared * 2 >= most) candidates.push({ from, to, votes, shared });
    }
    for (const { from, to } of candidates.sort((a, b) => b.shared - a.shared || b.votes - a.votes)) {
      if (this.afterOf[from] !== none) continue;
      this.#pair(from, to);
      const isRenamed = this.before.names[from] !== this.after.names[to];
      if (isRenamed && !this.#hasOwnValue(from)) this.doubtful.add(to);
    }
  }

  /** Pairs the children of a repeated name in their order, if as many are left on each side. */
  pairNamesakes(): void {
    const earlier = groupBy(unpaired(this.afterOf), (from) => this.before.names[from]);
    for (const [name, later] of groupBy(unpaired(this.beforeOf), (to) => this.after.names[to])) {
      const namesakes = earlier.get(name);
      if (namesakes?.length !== later.length) continue;
      for (const [offset, to] of later.entries()) this.#pair(namesakes[offset] as number, to);
    }
  }

  /** Pairs children that stand in the same place, unless both their names and their values differ. */
  pairInPlace(): void {
    if (this.#isDone) return;
    for (const gap of gapsIn(this.beforeOf, this.afterOf.length)) {
      const values = (traits: Traits, indexes: number[]): string[] => indexes.map((index) => traits.value(index));
      const sameValues = alignTexts(values(this.before, gap.before), values(this.after, gap.after));
      for (const [offset, to] of gap.after.entries()) {
        const withSameValue = gap.before[sameValues[offset] as number];
        const from = withSameValue ?? (gap.before.length === gap.after.length ? gap.before[offset] : undefined);
        if (from === undefined || this.afterOf[from] !== none || this.before.kind(from) !== this.after.kind(to))
          continue;
        const isRenamed = this.before.names[from] !== this.after.names[to];
        if (isRenamed && withSameValue === undefined) continue;
        this.#pair(from, to);
        const features = new Set(this.before.features(from));
        const later = this.after.features(to);
        const sharesNothing = features.size > 1 && later.length > 0 && !later.some((feature) => features.has(feature));
        if (isRenamed ? !this.#hasOwnValue(from) : sharesNothing) this.doubtful.add(to);
      }
    }
  }

  get #isDone(): boolean {
    return !this.beforeOf.includes(none) || !this.afterOf.includes(none);
  }

  /** Whether a child holds something that tells it from its siblings. A scalar is too little for that. */
  #hasOwnValue(from: number): boolean {
    this.#uniqueValues ??= uniquePositions(this.afterOf.map((_, index) => this.before.value(index)));
    return this.before.features(from).length > 0 && this.#uniqueValues.get(this.before.value(from)) === from;
  }

  #pair(from: number, to: number): void {
    this.beforeOf[to] = from;
    this.afterOf[from] = to;
  }
}

const unpaired = (pairing: Pairing): number[] => [...pairing.keys()].filter((index) => pairing[index] === none);

/** Leaves out the values that have no key. */
function groupBy<T, Key>(values: readonly T[], keyOf: (value: T) => Key | undefined): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const value of values) {
    const key = keyOf(value);
    if (key === undefined) continue;
    const group = groups.get(key);
    if (group) group.push(value);
    else groups.set(key, [value]);
  }
  return groups;
}
