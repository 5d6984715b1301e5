import type { WikiError } from '../../errors.js';
import { foreignSign } from '../../formats/markup/foreign.js';
import type { Format } from '../../formats/registry.js';
import { nameOf, type Segment } from '../../resource/segment.js';
import type { NodePath } from '../model/node-path.js';
import { ambiguous, notFound } from './lookup-errors.js';
import { parseError } from './problems.js';
import { rowsWith } from './row-keys.js';

export interface Found {
  readonly place: NodePath;
  /** The outermost row that was reached by position. Another row may stand there tomorrow. */
  readonly pinned: NodePath | undefined;
}

/** Explaining a miss means looking through all the names around it, so that waits until it is wanted. */
type Miss = () => WikiError;

/**
 * Follows a path. `as` is the format of the item; if the item is only there once its page or block is read in that
 * format, it applies to that.
 * @throws WikiError `not_found`, `ambiguous`, or `invalid` where the path leads into content that does not parse
 */
export function resolve(from: NodePath, path: readonly Segment[], as?: Format): Found {
  const found = followAs(from, path, as);
  if (typeof found === 'function') throw found();
  return found;
}

/** As `resolve`, but with nothing in place of an error. */
export function lookUp(from: NodePath, path: readonly Segment[], as?: Format): Found | undefined {
  const found = followAs(from, path, as);
  return typeof found === 'function' ? undefined : found;
}

/** Six levels of sections, and a block. */
const deepestHolder = 7;

function followAs(from: NodePath, path: readonly Segment[], as: Format | undefined): Found | Miss {
  const found = follow(from, path);
  if (as === undefined) return found;
  if (typeof found !== 'function') {
    // In an INI file, the comment `; port: ...` reads as a definition, and must not stand in for the setting `port`.
    const { parent } = found.place;
    const isForeign =
      path.length > 0 && parent && !parent.node.level && foreignSign(parent.source, parent.node, parent.body);
    return (isForeign && lookUp(parent.readAs(as), path.slice(-1))) || { ...found, place: found.place.readAs(as) };
  }
  for (let depth = Math.min(path.length - 1, deepestHolder); depth >= 0; depth -= 1) {
    const holder = lookUp(from, path.slice(0, depth))?.place.readAs(as);
    const inner = holder && lookUp(holder, path.slice(depth));
    if (inner) return inner;
  }
  return found;
}

function follow(from: NodePath, path: readonly Segment[]): Found | Miss {
  let place = from;
  let pinned: NodePath | undefined;
  for (const [depth, segment] of path.entries()) {
    const parent = place;
    if (namesOwnTable(parent, segment)) {
      if (depth === path.length - 1) place = parent.readAs('tbmarkup').child(0) ?? parent;
      continue;
    }
    if (parent.body.broken) return () => parseError(parent) as WikiError;
    const matches =
      segment.type === 'name' ? namesFor(parent, segment) : [...namesFor(parent, segment), ...rowsFor(parent, segment)];
    if (matches.length > 1) return () => ambiguous(parent, segment, matches);
    if (!matches[0]) return () => notFound(parent, segment);
    place = matches[0];
    if (segment.type === 'position' && place.node.kind === 'row') pinned ??= place;
  }
  return { place, pinned };
}

/** A page or block that is nothing but a table still has a first table. */
const namesOwnTable = (place: NodePath, segment: Segment): boolean =>
  segment.type === 'name' && segment.name === '__table1' && place.body.columns !== undefined;

function namesFor(place: NodePath, segment: Segment): readonly NodePath[] {
  if (place.body.shape === 'list') return [];
  const named = place.scope.find(nameOf(segment));
  return segment.kind ? named.filter((match) => match.node.kind === segment.kind) : named;
}

/** More than this are not listed when a key is ambiguous. */
const mostRows = 20;

function rowsFor(place: NodePath, segment: Exclude<Segment, { type: 'name' }>): NodePath[] {
  const list = (segment.kind ?? 'row') === 'row' ? soleList(place) : undefined;
  if (!list) return [];
  const indexes = segment.type === 'position' ? [segment.index] : rowsWith(list, segment.column, segment.value);
  return indexes.slice(0, mostRows).flatMap((index) => list.child(index) ?? []);
}

/** The list that rows under a place belong to: itself, or the one table that it holds. */
export function soleList(place: NodePath): NodePath | undefined {
  if (place.body.shape === 'list') return place;
  const { tables } = place.scope;
  return tables.length === 1 ? tables[0] : undefined;
}
