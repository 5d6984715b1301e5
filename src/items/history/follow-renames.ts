import type { PageRename } from '../../store/page-store.js';

/**
 * Where a series of renames leaves some pages: each last name by the first one.
 * A page is left out if another was renamed into its place.
 */
export function followRenames(pages: Iterable<string>, renames: readonly PageRename[]): Map<string, string> {
  const byRevision = new Map<number, PageRename[]>();
  for (const rename of renames) {
    const group = byRevision.get(rename.rev) ?? [];
    group.push(rename);
    byRevision.set(rename.rev, group);
  }

  const firstByLast = new Map([...pages].map((page) => [page, page]));
  for (const group of byRevision.values()) {
    // The renames of one revision happen at once, so all pages leave before any arrives.
    const arrivals = group.map(({ from, to }) => ({ to, first: firstByLast.get(from) }));
    for (const { from } of group) firstByLast.delete(from);
    for (const { to, first } of arrivals) {
      if (first === undefined) firstByLast.delete(to);
      else firstByLast.set(to, first);
    }
  }
  return new Map([...firstByLast].map(([last, first]) => [first, last]));
}
