import fs from 'node:fs';
import path from 'node:path';
import { WikiError } from '../../errors.js';
import type { Limits } from '../../limits.js';
import { isPageName } from '../page-name.js';
import { PageChanged, type PageStore } from '../page-store.js';

export interface FolderStoreOptions {
  limits: Limits;
  allowPaths?: readonly string[];
  readOnly?: boolean;
  follow?: boolean;
  onError?: (error: Error) => void;
}

/** A first cut: reads, lists and writes, with no journal, history or watcher yet. */
export async function openFolderStore(dir: string, _options: FolderStoreOptions): Promise<PageStore> {
  const listeners = new Set<(pages: readonly string[]) => void>();
  let names: string[] = [];
  let last = 0;
  const bytesOf = (page: string): Buffer | undefined => {
    try {
      return fs.readFileSync(path.join(dir, page));
    } catch {
      return undefined;
    }
  };
  const noHistory = (): never => {
    throw new WikiError('unavailable', 'History is not kept yet.');
  };
  return {
    async read(page, known) {
      const bytes = bytesOf(page);
      return bytes && (known?.bytes.equals(bytes) ? known : { bytes });
    },
    async list() {
      const now = fs
        .readdirSync(dir, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => path.relative(dir, path.join(entry.parentPath, entry.name)))
        .filter(isPageName)
        .sort();
      if (now.join('\n') !== names.join('\n')) names = now;
      return names;
    },
    async commit(transactions) {
      const pages = new Map<string, Buffer | undefined>();
      for (const { page, before, after } of transactions.flatMap(({ changes }) => changes)) {
        const now = pages.has(page) ? pages.get(page) : bytesOf(page);
        if (now && before ? !now.equals(before) : now !== before) throw new PageChanged(page);
        pages.set(page, after);
      }
      for (const [page, bytes] of pages) {
        const file = path.join(dir, page);
        fs.mkdirSync(path.dirname(file), { recursive: true });
        if (bytes) fs.writeFileSync(file, bytes);
        else fs.rmSync(file, { force: true });
      }
      for (const listener of listeners) listener([...pages.keys()]);
      return transactions.map(() => ++last);
    },
    async watch(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    history: {
      last: async () => last,
      readAt: noHistory,
      revisions: noHistory,
      changesSince: noHistory,
      prune: noHistory,
    },
    async close() {},
  };
}
