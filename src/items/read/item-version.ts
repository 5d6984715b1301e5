import { hash } from 'node:crypto';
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

const hashOf = (text: string): string => hash('sha256', text, 'hex').slice(0, 16);

const digests = new WeakMap<NodePath, string>();
const worthKeeping = 4096;

function digest(place: NodePath): string {
  const { content } = place;
  const known = content.length < worthKeeping ? undefined : digests.get(place);
  if (known) return known;
  const made = hashOf(content);
  if (content.length >= worthKeeping) digests.set(place, made);
  return made;
}

const versionWith = (place: NodePath, row: NodePath | undefined): string =>
  row && row.node !== place.node ? `${digest(place)}-${digest(row)}` : digest(place);

/**
 * A hash of the item's content. Where a position leads to it, in the request or in the reply's own spelling, a hash
 * of that row follows, so that the version fits only while the same row stands there.
 */
export const versionOf = ({ place, pinned }: Found): string => versionWith(place, pinned ?? pinnedRow(place));

/** A page has nothing around its content, so it needs no mark. */
export const outerMark = (place: NodePath): string =>
  place.parent ? `.o${hashOf(place.source.slice(place.node.outer))}` : '';

/** Data that was read in another format has no mark, since a write need not name that format again. */
export function dataMark(place: NodePath): string {
  const { kind } = place.node;
  if ((kind !== 'row' && kind !== 'field') || place.askedFormat !== undefined) return '';
  return `.d${hashOf(stringifyJson(place.body.data()))}`;
}

export const replyMark = (body: string): string => `.r${hashOf(body)}`;

/** A tag may come as an ETag: in quotes, and marked as weak by a proxy. */
export const unquoteTag = (tag: string): string => tag.replace(/^(?:W\/)?"(.*)"$/, '$1');

/** Whether one of the tags, or `*`, is the item's. An address without a position has no use for a row's hash. */
export function matchesVersion({ place, pinned }: Found, wanted: string | readonly string[]): boolean {
  const current = versionWith(place, pinned);
  return [wanted].flat().some((tag) => {
    const [version = '', ...marks] = unquoteTag(tag).split(/(?=\.)/);
    const isCurrent =
      version === '*' || version === current || (!current.includes('-') && version.startsWith(`${current}-`));
    return isCurrent && marks.every((mark) => markHolds(place, mark));
  });
}

function markHolds(place: NodePath, mark: string): boolean {
  if (mark.startsWith('.o')) return mark === outerMark(place);
  if (mark.startsWith('.d')) return place.askedFormat !== undefined || mark === dataMark(place);
  return mark.startsWith('.r');
}
