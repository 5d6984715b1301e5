import type { Problem } from '../../errors.js';
import { finish, type Steps } from '../../formats/core/chunks/steps.js';
import type { Data } from '../../formats/core/data.js';
import type { Kind } from '../../formats/core/node.js';
import { stringifyJson } from '../../formats/data-json.js';
import { jsonPieces, listPieces, recordPieces } from '../../formats/json-pieces.js';
import type { Format } from '../../formats/registry.js';
import { idOf, resourceOf } from '../address/canonical-address.js';
import { problemsOf } from '../address/problems.js';
import type { Found } from '../address/resolve.js';
import type { NodePath } from '../model/node-path.js';
import { outerMark, versionOf } from './item-version.js';
import { dataJson } from './long-data.js';

/** `outer` takes in an item's heading, fences or name. */
export type Part = 'content' | 'outer';

/** An item as plain data: what `GET /items/R` answers. */
export interface ItemDescription {
  resource: string;
  kind: Kind;
  name: string;
  format: Format;
  version: string;
  /** Only with the part `outer`: a version that covers the heading, fences or name too. */
  outerVersion?: string;
  /** Empty for a binary page, which has bytes and no text. */
  content: string;
  data: Data;
  /** Only for a binary page: its length in bytes. */
  size?: number;
  /** Only for a binary page, such as `image/png`. */
  mediaType?: string;
  problems: Problem[];
}

export interface OutlineEntry {
  resource: string;
  kind: Kind;
  name: string;
  format: Format;
  line: number;
}

export interface Outline {
  items: OutlineEntry[];
  total: number;
}

export interface OutlineOptions {
  /** 1 for the direct children alone. */
  depth?: number;
  limit?: number;
  offset?: number;
}

/** An item's name. A row is named by its position, and an unnamed block by its number. */
export const itemName = (item: NodePath): string => item.node.name || idOf(item);

/** A whole page has its very line ends. Where those are CR alone, the items inside it have LF. */
export function textOfPart(item: NodePath, part: Part = 'content'): string {
  const text = part === 'content' ? item.content : item.source.slice(item.node.outer);
  return item.parent ? text : item.snapshot.withOwnLineEnds(text);
}

export const describe = (found: Found, part?: Part): ItemDescription =>
  descriptionWith(found, part, found.nodePath.body.data(), problemsOf(found.nodePath));

/** The JSON of what `describe` gives, in pieces. The item's data is never in memory as a whole. */
export function descriptionJson(found: Found, part: Part | undefined, problems: Problem[]): Iterable<string> {
  const { body, node } = found.nodePath;
  const description = descriptionWith(found, part, null, problems);
  const members = Object.entries(description).map(([key, value]) => [key, jsonPieces(value)]);
  return recordPieces<Iterable<string>>(
    {
      ...Object.fromEntries(members),
      data: dataJson(body, node.content),
      problems: listPieces(problems.length, (index) => [stringifyJson(problems[index])]),
    },
    (pieces) => pieces,
  );
}

function descriptionWith(found: Found, part: Part | undefined, data: Data, problems: Problem[]): ItemDescription {
  const item = found.nodePath;
  const version = versionOf(found);
  return {
    resource: resourceOf(item),
    kind: item.node.kind,
    name: itemName(item),
    format: item.format,
    version,
    ...(part === 'outer' && { outerVersion: version + outerMark(item) }),
    content: textOfPart(item, part),
    data,
    ...(item.snapshot.isBinary && { size: item.snapshot.bytes.length, mediaType: item.snapshot.mediaType }),
    problems,
  };
}

const entriesPerStep = 100;

export const outlineOf = (top: NodePath, options: OutlineOptions): Outline => finish(readOutline(top, options));

/** All descendants in page order. Those outside the window are counted, and not named. */
export function* readOutline(
  top: NodePath,
  { depth = Infinity, limit = Infinity, offset = 0 }: OutlineOptions,
): Steps<Outline> {
  const outline: Outline = { items: [], total: 0 };
  function* visit(parent: NodePath, levels: number): Steps {
    const { children } = parent.body;
    // Children that are outside the window, and have no children to count, need not be looked at.
    const isOutside = outline.total >= offset + limit || outline.total + children.length <= offset;
    if (isOutside && (levels === 1 || parent.definition.hasCells)) {
      outline.total += children.length;
      return;
    }
    for (const child of parent.children()) {
      if (outline.total >= offset && outline.items.length < limit) outline.items.push(entryOf(child));
      outline.total += 1;
      if (outline.total % entriesPerStep === 0) yield;
      if (levels > 1) yield* visit(child, levels - 1);
    }
  }
  if (depth > 0) yield* visit(top, depth);
  return outline;
}

const entryOf = (item: NodePath): OutlineEntry => ({
  resource: resourceOf(item),
  kind: item.node.kind,
  name: itemName(item),
  format: item.format,
  line: item.source.position(item.node.outer.start).line,
});
