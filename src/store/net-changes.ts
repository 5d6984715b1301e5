import { sameBytes } from './history/stored-snapshot.js';
import { type PageChange, PageChanged, type Transaction } from './page-store.js';

export type NetChange = Pick<PageChange, 'page' | 'before' | 'after'>;

/**
 * What a series of transactions comes to: each page once, from its first `before` to its last `after`.
 * @throws PageChanged if a change does not build on the one before it
 */
export function netChanges(transactions: readonly Transaction[]): NetChange[] {
  const net = new Map<string, NetChange>();
  for (const { changes } of transactions) {
    for (const { page, before, after } of changes) {
      const earlier = net.get(page);
      if (earlier && !sameBytes(earlier.after, before)) throw new PageChanged(page);
      net.set(page, { page, before: earlier ? earlier.before : before, after });
    }
  }
  return [...net.values()];
}
