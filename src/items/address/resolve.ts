import type { WikiError } from '../../errors.js';
import { defaultFormats, type Format } from '../../formats/registry.js';
import { nameOf, type Segment } from '../../resource/segment.js';
import type { NodePath } from '../model/node-path.js';
import { ambiguous, notFound } from './lookup-errors.js';
import { parseError } from './problems.js';
import { rowsWith } from './row-keys.js';

export interface Found {
  readonly nodePath: NodePath;
  /** The outermost row that was reached by position. Another row may stand there tomorrow. */
  readonly pinned: NodePath | undefined;
}

/** A failed lookup. */
interface Miss {
  /** Set if there is no such item, as opposed to several, or content that does not parse. */
  readonly isAbsent?: true;
  /** Making the error compares many names, so it waits until it is wanted. */
  error(): WikiError;
}

const isMiss = (result: Found | Miss): result is Miss => 'error' in result;

/** A page or block lies at most this deep in a path: six levels of sections, and a block. */
const deepestHolder = 7;

/** No more rows than this are listed when a key is ambiguous. */
const mostRows = 20;

/**
 * Follows a path to an item, and reads that in the format `as`. If there is no such item, `as` is
 * tried on the items around it: with `as=tbattr`, `bbb.board#IPADDR` reads the whole page as tbattr
 * and then finds the field.
 * @throws WikiError `not_found`, `ambiguous`, or `invalid` for a path into content that does not parse
 */
export function resolve(from: NodePath, path: readonly Segment[], as?: Format): Found {
  const result = followAs(from, path, as);
  if (isMiss(result)) throw result.error();
  return result;
}

/** Like `resolve`, but returns undefined where that throws. */
export function lookUp(from: NodePath, path: readonly Segment[], as?: Format): Found | undefined {
  const result = followAs(from, path, as);
  return isMiss(result) ? undefined : result;
}

/** What `resolve` throws, unless that says that there is no such item. The item may then well be there. */
export function doubtAbout(from: NodePath, path: readonly Segment[], as?: Format): WikiError | undefined {
  const result = followAs(from, path, as);
  return isMiss(result) && !result.isAbsent ? result.error() : undefined;
}

/** The list that rows under an item belong to: the item itself, or the one table that it holds. */
export function soleList(item: NodePath): NodePath | undefined {
  if (item.body.shape === 'list') return item;
  const { tables } = item.scope;
  return tables.length === 1 ? tables[0] : undefined;
}

function followAs(from: NodePath, path: readonly Segment[], as: Format | undefined): Found | Miss {
  const result = follow(from, path);
  if (as === undefined) return result;
  if (isMiss(result)) {
    for (let depth = Math.min(path.length - 1, deepestHolder); depth >= 0; depth -= 1) {
      const holder = lookUp(from, path.slice(0, depth))?.nodePath.readAs(as);
      const inner = holder && lookUp(holder, path.slice(depth));
      if (inner) return inner;
    }
    return result;
  }

  // In an INI file that is read as markup, the comment `; port: ...` is a definition. It must not
  // stand in for the setting `port`.
  const { parent } = result.nodePath;
  if (path.length > 0 && parent && !parent.node.level && parent.foreignSign([result.nodePath.node.name])) {
    const inner = lookUp(parent.readAs(as), path.slice(-1));
    if (inner) return inner;
  }
  return { ...result, nodePath: result.nodePath.readAs(as) };
}

function follow(from: NodePath, path: readonly Segment[]): Found | Miss {
  let item = from;
  let pinned: NodePath | undefined;
  for (const [depth, segment] of path.entries()) {
    const parent = item;
    // A page or block that is nothing but a table still has a first table.
    if (segment.type === 'name' && segment.name === '__table1' && parent.body.columns) {
      const table = depth === path.length - 1 ? parent.readAs(defaultFormats.prose).child(0) : undefined;
      if (table?.body.columns) item = table;
      continue;
    }
    if (parent.body.broken) return { error: () => parseError(parent) as WikiError };
    const matches = [...namedBy(parent, segment), ...rowsNamedBy(parent, segment)];
    if (matches.length > 1) return { error: () => ambiguous(parent, segment, matches) };
    if (!matches[0]) return { isAbsent: true, error: () => notFound(parent, segment) };
    item = matches[0];
    if (segment.type === 'position' && item.node.kind === 'row') pinned ??= item;
  }
  return { nodePath: item, pinned };
}

function namedBy(parent: NodePath, segment: Segment): readonly NodePath[] {
  if (parent.body.shape === 'list') return [];
  const named = parent.scope.find(nameOf(segment));
  return segment.kind ? named.filter((match) => match.node.kind === segment.kind) : named;
}

function rowsNamedBy(parent: NodePath, segment: Segment): NodePath[] {
  if (segment.type === 'name' || (segment.kind ?? 'row') !== 'row') return [];
  const list = soleList(parent);
  if (!list) return [];
  const indexes = segment.type === 'position' ? [segment.index] : rowsWith(list, segment.column, segment.value);
  return indexes.slice(0, mostRows).flatMap((index) => list.child(index) ?? []);
}
