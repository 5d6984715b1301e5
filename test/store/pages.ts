import { expect } from 'vitest';
import type { PageStore, Transaction } from '../../src/store/page-store.js';

type Content = string | Buffer | undefined;

const bytesOf = (content: Content) => (typeof content === 'string' ? Buffer.from(content) : content);

/** A transaction from each page's content before and after. */
export const change = (pages: Record<string, [Content, Content]>, more: Partial<Transaction> = {}): Transaction => ({
  changes: Object.entries(pages).map(([page, [before, after]]) => ({
    page,
    before: bytesOf(before),
    after: bytesOf(after),
    resources: undefined,
  })),
  author: undefined,
  message: undefined,
  ...more,
});

export const textOf = async (store: PageStore, page: string) => (await store.read(page))?.bytes.toString();

/** Writes a page over whatever it holds, and answers with the revision. */
export async function put(store: PageStore, page: string, content: Content) {
  const [rev] = await store.commit([change({ [page]: [(await store.read(page))?.bytes, content] })]);
  return rev as number;
}

/** A page's history, newest first, as `origin: before -> after`. */
export async function storyOf(store: PageStore, page: string, below?: number) {
  const lines: string[] = [];
  for await (const { origin, before, after } of store.history.revisions(page, below)) {
    lines.push(`${origin}: ${before ?? 'none'} -> ${after ?? 'none'}`);
  }
  return lines;
}

export const feedOf = async (store: PageStore, since = 0) =>
  (await store.history.changesSince(since, 100_000)).map(({ origin, action, page }) => `${origin} ${action} ${page}`);

/** The pages that a store reports from now on. */
export async function reportsOf(store: PageStore) {
  const reported = new Set<string>();
  await store.watch((pages) => {
    for (const page of pages) reported.add(page);
  });
  return reported;
}

export const soon = <T>(value: () => T | Promise<T>) => expect.poll(value, { timeout: 20_000, interval: 20 });

export const tableOf = (rows: number) =>
  Array.from(
    { length: rows },
    (_, row) => `||id${row} ||board-${row % 7} ||open ||some words to fill the row ||\n`,
  ).join('');
