import { hash } from 'node:crypto';
import type { PageRename, Transaction } from '../page-store.js';

/** A page's name, with the digest of its bytes. */
export type NamedContent = readonly [page: string, digest: string];

export const contentDigest = (bytes: Buffer): string => hash('sha256', bytes, 'base64');

/**
 * Pairs each page that has gone with the new page of the same bytes. Bytes that two of the old pages or two of the new
 * ones have do not tell which became which, so they pair nothing.
 */
export function pairByContent(
  gone: readonly NamedContent[],
  created: readonly NamedContent[],
): Omit<PageRename, 'rev'>[] {
  const oldNames = onlyPageByDigest(gone);
  return [...onlyPageByDigest(created)].flatMap(([digest, to]) => {
    const from = oldNames.get(digest);
    return from === undefined || to === undefined ? [] : [{ from, to }];
  });
}

function onlyPageByDigest(pages: readonly NamedContent[]): Map<string, string | undefined> {
  const byDigest = new Map<string, string | undefined>();
  for (const [page, digest] of pages) byDigest.set(digest, byDigest.has(digest) ? undefined : page);
  return byDigest;
}

/** The renames that transactions make, if the first of them becomes revision `firstRev`. */
export const renamesOf = (transactions: readonly Transaction[], firstRev: number): PageRename[] =>
  transactions.flatMap(({ changes }, index) =>
    changes.flatMap(({ page, renamedFrom }) =>
      renamedFrom === undefined ? [] : [{ rev: firstRev + index, from: renamedFrom, to: page }],
    ),
  );
