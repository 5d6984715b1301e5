import { createHash, hash } from 'node:crypto';
import { stringifyJson } from '../../formats/data-json.js';
import { pinnedRow } from '../address/canonical-address.js';
import type { Found } from '../address/resolve.js';
import type { NodePath } from '../model/node-path.js';

/*
 * A version covers an item's content. A tag is a version followed by marks, which cover what else a read showed.
 * A mark is a dot, a letter and a hash:
 *
 *   .o  the outer text
 *   .d  the data of a row or a field, which a table's header or a YAML anchor can change from outside
 *   .r  a whole reply, with all that it draws from elsewhere; only a cache compares this one
 */

const hashLength = 16;

const hashOf = (content: string | Buffer): string => hash('sha256', content, 'hex').slice(0, hashLength);

const digests = new WeakMap<NodePath, string>();
/** Content that is shorter than this is hashed again each time, which is cheaper than keeping its hash. */
const worthKeeping = 4096;

function digest(item: NodePath): string {
  const content = item.snapshot.isBinary ? item.snapshot.bytes : item.content;
  if (content.length < worthKeeping) return hashOf(content);
  const contentHash = digests.get(item) ?? hashOf(content);
  digests.set(item, contentHash);
  return contentHash;
}

const versionWith = (item: NodePath, row: NodePath | undefined): string =>
  row && row.node !== item.node ? `${digest(item)}-${digest(row)}` : digest(item);

/**
 * A hash of the item's content. Where a position leads to it, in the request or in the reply's own spelling, a hash
 * of that row follows, so that the version fits only while the same row stands there.
 */
export const versionOf = ({ nodePath: item, pinned }: Found): string => versionWith(item, pinned ?? pinnedRow(item));

/** A page has nothing around its content, so it needs no mark. */
export const outerMark = (item: NodePath): string =>
  item.parent ? `.o${hashOf(item.source.slice(item.node.outer))}` : '';

/** Data that was read in another format has no mark, since a write need not name that format again. */
export const hasDataMark = (item: NodePath): boolean => item.isRowOrField && item.askedFormat === undefined;

export const dataMark = (item: NodePath): string =>
  hasDataMark(item) ? `.d${hashOf(stringifyJson(item.body.data()))}` : '';

export const replyMark = (body: string | Buffer): string => `.r${hashOf(body)}`;

/** The mark of the JSON of some data (`d`) or of a reply (`r`) that comes in chunks. */
export async function markOfChunks(letter: 'd' | 'r', chunks: AsyncIterable<string>): Promise<string> {
  const running = createHash('sha256');
  for await (const chunk of chunks) running.update(chunk);
  return `.${letter}${running.digest('hex').slice(0, hashLength)}`;
}

/** A tag may come as an ETag: in quotes, and marked as weak by a proxy. */
export const unquoteTag = (tag: string): string => tag.replace(/^(?:W\/)?"(.*)"$/, '$1');

/** Whether one of the tags, or `*`, is the item's. An address without a position has no use for a row's hash. */
export function matchesVersion({ nodePath: item, pinned }: Found, wanted: string | readonly string[]): boolean {
  const current = versionWith(item, pinned);
  return [wanted].flat().some((tag) => {
    const [version = '', ...marks] = unquoteTag(tag).split(/(?=\.)/);
    const isCurrent =
      version === '*' || version === current || (!current.includes('-') && version.startsWith(`${current}-`));
    return isCurrent && marks.every((mark) => markHolds(item, mark));
  });
}

function markHolds(item: NodePath, mark: string): boolean {
  if (mark.startsWith('.o')) return mark === outerMark(item);
  if (mark.startsWith('.d')) return item.askedFormat !== undefined || mark === dataMark(item);
  return mark.startsWith('.r');
}
