import { hasCode } from '../errors.js';
import type { Format } from '../formats/node.js';
import { nameOf, type Segment } from '../resource/segment.js';
import { ambiguous, notFound } from './misses.js';
import type { Place } from './place.js';
import { requireParsed } from './problems.js';
import { rowsWith } from './rows.js';

export interface Found {
  readonly place: Place;
  /** The outermost row that was reached by position. Another row may stand there tomorrow. */
  readonly pinned: Place | undefined;
}

/**
 * Follows a path. `as` is the format of the item; if the item is only there once its page or block is read in that
 * format, it applies to that.
 * @throws WikiError `not_found`, `ambiguous`, or `invalid` where the path leads into content that does not parse
 */
export function resolve(from: Place, path: readonly Segment[], as?: Format): Found {
  if (as === undefined) return follow(from, path);
  try {
    const { place, pinned } = follow(from, path);
    return { place: place.readAs(as), pinned };
  } catch (error) {
    if (!hasCode(error, 'not_found', 'invalid')) throw error;
    for (let depth = Math.min(path.length - 1, deepestHolder); depth >= 0; depth -= 1) {
      const found = attempt(() => follow(follow(from, path.slice(0, depth)).place.readAs(as), path.slice(depth)));
      if (found) return found;
    }
    throw error;
  }
}

/** Six levels of sections, and a block. */
const deepestHolder = 7;

/** The result of a look-up, or nothing if it does not lead to exactly one item. */
export function attempt<T>(lookUp: () => T): T | undefined {
  try {
    return lookUp();
  } catch (error) {
    if (hasCode(error, 'not_found', 'ambiguous', 'invalid', 'too_large')) return undefined;
    throw error;
  }
}

function follow(from: Place, path: readonly Segment[]): Found {
  let place = from;
  let pinned: Place | undefined;
  for (const [depth, segment] of path.entries()) {
    if (namesOwnTable(place, segment)) {
      if (depth === path.length - 1) place = place.readAs('tbmarkup').child(0) ?? place;
      continue;
    }
    requireParsed(place);
    const matches = [...namesFor(place, segment), ...rowsFor(place, segment)];
    if (matches.length > 1) throw ambiguous(place, segment, matches);
    if (!matches[0]) throw notFound(place, segment);
    place = matches[0];
    if (segment.type === 'position' && place.node.kind === 'row') pinned ??= place;
  }
  return { place, pinned };
}

/** A page or block that is nothing but a table still has a first table. */
const namesOwnTable = (place: Place, segment: Segment): boolean =>
  segment.type === 'name' && segment.name === '__table1' && place.body.columns !== undefined;

function namesFor(place: Place, segment: Segment): readonly Place[] {
  if (place.body.shape === 'list') return [];
  const named = place.scope.find(nameOf(segment));
  return segment.kind ? named.filter((match) => match.node.kind === segment.kind) : named;
}

/** More than this are not listed when a key is ambiguous. */
const mostRows = 20;

function rowsFor(place: Place, segment: Segment): Place[] {
  if (segment.type === 'name' || (segment.kind ?? 'row') !== 'row') return [];
  const list = soleList(place);
  if (!list) return [];
  const isAlsoName = list !== place && place.scope.find(nameOf(segment)).length > 0;
  const lookUp = (): readonly number[] =>
    segment.type === 'position' ? [segment.index] : rowsWith(list, segment.column, segment.value);
  const indexes = isAlsoName ? (attempt(lookUp) ?? []) : lookUp();
  return indexes.slice(0, mostRows).flatMap((index) => list.child(index) ?? []);
}

/** The list that rows under a place belong to: itself, or the one table that it holds. */
export function soleList(place: Place): Place | undefined {
  if (place.body.shape === 'list') return place;
  const { tables } = place.scope;
  return tables.length === 1 ? tables[0] : undefined;
}
