import { hash } from 'node:crypto';
import type { Place } from './place.js';
import type { Found } from './resolve.js';
import { pinnedRow } from './spell.js';

const digests = new WeakMap<Place, string>();
const worthKeeping = 4096;

function digest(place: Place): string {
  const { content } = place;
  const known = content.length < worthKeeping ? undefined : digests.get(place);
  if (known) return known;
  const made = hash('sha256', content, 'hex').slice(0, 16);
  if (content.length >= worthKeeping) digests.set(place, made);
  return made;
}

const versionWith = (place: Place, row: Place | undefined): string =>
  row && row.node !== place.node ? `${digest(place)}-${digest(row)}` : digest(place);

/**
 * A hash of the item's content. Where a position leads to it, in the request or in the reply's own spelling, a hash
 * of that row follows, so that the version fits only while the same row stands there.
 */
export const versionOf = ({ place, pinned }: Found): string => versionWith(place, pinned ?? pinnedRow(place));

/** A version may come as an ETag: in quotes, and marked as weak by a proxy. */
export const versionInTag = (tag: string): string => tag.replace(/^(?:W\/)?"(.*)"$/, '$1');

/** Whether one of the versions, or `*`, is the item's. An address without a position has no use for a row's hash. */
export function matchesVersion({ place, pinned }: Found, wanted: string | readonly string[]): boolean {
  const current = versionWith(place, pinned);
  return [wanted].flat().some((tag) => {
    const version = versionInTag(tag);
    return version === '*' || version === current || (!current.includes('-') && version.startsWith(`${current}-`));
  });
}
