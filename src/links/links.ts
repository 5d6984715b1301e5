import type { Problem } from '../errors.js';
import type { Item, LinkedWrite, Wiki } from '../items/index.js';
import type { PluginRegistry } from '../render/core/plugin-registry.js';
import type { ChangedColumn, ColumnFollowing, Tables } from '../tables/index.js';
import type { LinkIndex } from './find/link-index.js';
import type { WikiView } from './find/wiki-view.js';
import type { LinkList, LinkOptions } from './link-list.js';

/** What refers to what in one wiki. Nothing is loaded, watched or indexed before the first question. */
export class Links {
  readonly #view: WikiView;
  #index: Promise<LinkIndex> | undefined;

  /** @internal */
  constructor(wiki: Wiki, tables: Tables, registry: PluginRegistry) {
    this.#view = { wiki, tables, registry };
  }

  /** What refers to an item or to anything in it. A page need not exist to have links to it. */
  async to(resource: string, options: LinkOptions = {}): Promise<LinkList> {
    const { findLinks } = await import('./find/find-links.js');
    return findLinks(this.#view, await this.#loadIndex(), resource, options);
  }

  /** @internal The items with a table's settings that may have rows on this page. */
  async tablesShowing(page: string): Promise<Item[]> {
    const { tablesShowing } = await import('./find/tables-showing.js');
    return tablesShowing(page, this.#view, await this.#loadIndex());
  }

  /** @internal Brings the index up to date. */
  async prepare(): Promise<void> {
    await (await this.#loadIndex()).pagesWith({});
  }

  /** @internal Does the work of `updateLinks`. */
  async update(write: LinkedWrite): Promise<Problem[]> {
    const { updateLinks } = await import('./rewrite/update-links.js');
    return updateLinks(this.#view, await this.#loadIndex(), write);
  }

  /** @internal Makes all tables follow a column that a table action renames or removes. */
  async followColumn(change: ChangedColumn): Promise<ColumnFollowing> {
    const { followColumnInWiki } = await import('./rewrite/update-columns.js');
    const index = await this.#loadIndex();
    return followColumnInWiki(this.#view, await index.pagesWith({ tables: 'all' }), change);
  }

  /** @internal */
  async close(): Promise<void> {
    await (await this.#index)?.close();
  }

  #loadIndex(): Promise<LinkIndex> {
    this.#index ??= import('./find/link-index.js').then(({ LinkIndex }) => new LinkIndex(this.#view));
    return this.#index;
  }
}
