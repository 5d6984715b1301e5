import type { DataInput } from './formats/core/data.js';
import { Wiki } from './items/index.js';
import { defaultLimits, type Limits } from './limits.js';
import { Links } from './links/links.js';
import { builtIns } from './processors/built-in.js';
import { tablePlugin } from './processors/table-plugin.js';
import { type Plugin, PluginRegistry } from './render/core/plugin-registry.js';
import { createPresenter } from './render/create-presenter.js';
import { Search } from './search/search.js';
import { openStore } from './store/open-store.js';
import type { Receipts } from './store/page-store.js';
import { Tables, type TablesOptions } from './tables/index.js';

export interface WikiOptions extends TablesOptions {
  limits?: Partial<Limits>;
  /** Processors and macros, besides the built-in ones. */
  plugins?: readonly Plugin<DataInput>[];
  /** Refuse every write. */
  readOnly?: boolean;
  /** Record edits made on disk as they happen, as a server does, and not only when their page is next written. */
  follow?: boolean;
  /** Told of faults in background work, which no caller is waiting for. */
  onError?: (error: Error) => void;
}

/** One wiki with all that is built on it, as the server, the command and the library share it. */
export interface Services {
  readonly wiki: Wiki;
  readonly tables: Tables;
  readonly search: Search;
  readonly links: Links;
  readonly registry: PluginRegistry;
  readonly readOnly: boolean;
  /** @internal The records of the writes that came with an idempotency key. */
  readonly receipts: Receipts;
  /** @internal Services in which the write that made a revision can be made once more, and stores nothing. */
  replay(rev: number): Promise<Services>;
  close(): Promise<void>;
}

/**
 * @param location a folder, or a `postgres://` URL
 * @param open opens the store, for a caller that has one of its own
 */
export async function openServices(location: string, options: WikiOptions = {}, open = openStore): Promise<Services> {
  const limits = { ...defaultLimits, ...options.limits };
  const registry = new PluginRegistry(builtIns);
  const store = await open(location, { ...options, limits });
  const wiki: Wiki = new Wiki(store, limits, {
    presenterFor: (self) => createPresenter(self, registry),
    updateLinks: (write) => links.update(write),
    prepareLinks: () => links.prepare(),
    locateRows: (item) => tables.rowLocations(item),
  });
  const tables: Tables = new Tables(wiki, options, {
    prepare: () => links.prepare(),
    followColumn: (change) => links.followColumn(change),
  });
  const links = new Links(wiki, tables, registry);
  const search = new Search(wiki);
  for (const plugin of [tablePlugin(tables), ...(options.plugins ?? [])]) registry.add(plugin);
  const closeWiki = wiki.close.bind(wiki);
  return {
    wiki,
    tables,
    search,
    links,
    registry,
    readOnly: options.readOnly ?? false,
    receipts: store.receipts,
    async replay(rev) {
      const { ReplayStore } = await import('./store/history/replay-store.js');
      return openServices(location, options, async () => new ReplayStore(store, rev));
    },
    async close() {
      await search.close();
      await links.close();
      await tables.close();
      await closeWiki();
    },
  };
}
