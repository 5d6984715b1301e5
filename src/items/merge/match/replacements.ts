/*
 * A name or a key can mislead. A side may have given it to another child, as when rows are numbered
 * anew, or changed it together with most of the values. The merge does not guess there: it finds
 * these children, so that what the other side did to them is a conflict.
 */

import { gapsIn, none, type Pairing, type UnpairedStretch } from '../core/align.js';
import type { Traits } from './traits.js';

/** The children of an item in the base and on one side. */
export interface MatchedChildren {
  readonly before: Traits;
  readonly after: Traits;
  /** For each child of `after`, its position in `before`, or `none`. */
  readonly beforeOf: Pairing;
  /** For each child of `before`, its position in `after`, or `none`. */
  readonly afterOf: Pairing;
}

/** For each feature of these children, the one child that has it, or `none` if several do. */
export function ownersOfFeatures(traits: Traits, indexes: Iterable<number>): Map<string, number> {
  const owners = new Map<string, number>();
  for (const index of indexes) {
    for (const feature of traits.features(index)) owners.set(feature, owners.has(feature) ? none : index);
  }
  return owners;
}

/**
 * The base's children whose values have gone to a child of another name, or whose name has gone to the values of
 * another child.
 * @param isEdited whether a child that has a partner differs from it. The others are no part of any exchange.
 */
export function exchangedChildren(children: MatchedChildren, isEdited: (from: number) => boolean): Set<number> {
  const { beforeOf, afterOf } = children;
  const withoutKey = (traits: Traits): Traits => ({ ...traits, features: traits.featuresBesideKey ?? traits.features });
  const [before, after] = [withoutKey(children.before), withoutKey(children.after)];
  const earlier = new Set([...afterOf.keys()].filter((from) => afterOf[from] === none || isEdited(from)));
  const later = [...beforeOf.keys()].filter((to) => beforeOf[to] === none || earlier.has(beforeOf[to] as number));
  const exchanged = new Set<number>();
  if (earlier.size < 2 && later.length < 2) return exchanged;

  const features = new Map([...earlier].map((from) => [from, new Set(before.features(from))]));
  /** The share of their features that two children have in common, from 0 to 1. */
  const likeness = (from: number, others: readonly string[]): number => {
    const own = features.get(from) ?? new Set();
    return others.filter((feature) => own.has(feature)).length / Math.max(own.size, others.length, 1);
  };
  const likenessToPartner = new Map(
    [...earlier].map((from) => [from, afterOf[from] === none ? 0 : likeness(from, after.features(afterOf[from] ?? 0))]),
  );
  const owners = ownersOfFeatures(before, earlier);
  for (const to of later) {
    const own = after.features(to);
    const partner = beforeOf[to] as number;
    const votes = new Map<number, number>();
    for (const feature of own) {
      const owner = owners.get(feature) ?? none;
      if (owner !== none && owner !== partner) votes.set(owner, (votes.get(owner) ?? 0) + 1);
    }
    const [source] = [...votes].sort((a, b) => b[1] - a[1])[0] ?? [];
    if (source === undefined) continue;
    const toSource = likeness(source, own);
    const toPartners = Math.max(likenessToPartner.get(source) ?? 0, likenessToPartner.get(partner) ?? 0);
    if (toSource >= 0.5 && toSource > toPartners) exchanged.add(source).add(partner);
  }
  return exchanged;
}

/** The new children of a side that may be one of the base's under another name, by their positions in that side. */
export interface Successors {
  /** Those that have a value that only the base's child had. */
  readonly alike: number[];
  /** The stretch in which the base's child stood, with all that the side has put there. */
  readonly place: UnpairedStretch;
}

/** The successors of each child of the base that a side no longer has. */
export function successorsOf({ before, after, beforeOf, afterOf }: MatchedChildren): Map<number, Successors> {
  const successors = new Map<number, Successors>();
  const places = gapsIn(beforeOf, afterOf.length);
  for (const place of places) for (const from of place.before) successors.set(from, { alike: [], place });
  const added = places.flatMap((place) => place.after);
  const owners = ownersOfFeatures(before, added.length > 0 ? afterOf.keys() : []);
  for (const to of added) {
    // Two texts or tables often share a line or a column by chance.
    if (!['row', 'field'].includes(after.kind(to))) continue;
    for (const feature of after.features(to)) successors.get(owners.get(feature) ?? none)?.alike.push(to);
  }
  return successors;
}
