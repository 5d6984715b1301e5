import { encode } from '../../formats/core/charsets/encoding.js';
import { resourceOf } from '../address/canonical-address.js';
import type { PageSnapshot } from '../model/page-snapshot.js';
import { listSides, mapSides, type Sides } from './sides.js';
import { mergeLines } from './text/merge-lines.js';
import { type MarkerOptions, type MergeConflict, withMarkers } from './text/pieces.js';

export type { MergeConflict };

export type MergeOptions = MarkerOptions;

export interface MergedPage {
  /** With conflicts, git's markers stand around the lines that conflict. A binary page is then ours. */
  readonly bytes: Buffer;
  readonly conflicts: readonly MergeConflict[];
}

/** Merges the changes that two sides made to one page. */
export function mergePages(pages: Sides<PageSnapshot>, options: MergeOptions = {}): MergedPage {
  const { base, ours, theirs } = pages;
  if (theirs.bytes.equals(base.bytes) || theirs.bytes.equals(ours.bytes)) return { bytes: ours.bytes, conflicts: [] };
  if (ours.bytes.equals(base.bytes)) return { bytes: theirs.bytes, conflicts: [] };
  const resource = resourceOf(ours.root);
  if (listSides(pages).some((page) => page.isBinary)) {
    return { bytes: ours.bytes, conflicts: [{ resource, detail: 'Both sides changed this binary page.', line: 1 }] };
  }
  const texts = mapSides(pages, (page) => page.source.text);
  const pieces = mergeLines(texts, () => ({ resource, detail: 'Both sides changed the same lines.' }));
  const { text, conflicts } = withMarkers(pieces, ours.source.eolAt(0), options);
  return { bytes: encode(ours.withOwnLineEnds(text), { ...ours.encoding, irregulars: [] }), conflicts };
}
