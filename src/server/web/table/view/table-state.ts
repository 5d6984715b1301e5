import { fragmentUrl } from '../../../../render/core/item-urls.js';
import type { TableQuery } from '../../../../tables/index.js';
import { relativeUrl } from '../../urls.js';
import { filtersOf, viewIn } from '../table-address.js';

/** What the user chose for one table of a page. It lives in the page's URL, as `<key>.sortby` and the like. */
export class TableState {
  readonly view: TableQuery;
  /** The id of the table's HTML element. */
  readonly id: string;

  constructor(
    private readonly url: URL,
    readonly key: string,
  ) {
    this.view = viewIn(url, `${key}.`);
    this.id = `tb-table-${key}`;
  }

  get isChanged(): boolean {
    return Object.entries(this.view).some(
      ([name, value]) => name !== 'offset' && (name !== 'filter' || value.length > 0),
    );
  }

  /** A table's own query with the user's choices, and then `changes`, laid over it. */
  over(base: TableQuery, changes: TableQuery = {}): TableQuery {
    const view = { ...this.view, ...changes };
    return {
      ...base,
      ...view,
      compute: [base.compute ?? [], view.compute ?? []].flat(),
      filter: [...filtersOf(base), ...filtersOf(view)],
      search: [base.search, view.search].filter(Boolean).join('\n') || undefined,
    };
  }

  /** The page's URL with these settings changed, and those of other tables kept. `undefined` drops a setting. */
  urlWith(changes: TableQuery = {}): string {
    const url = new URL(this.url);
    for (const [name, values] of Object.entries(changes)) {
      url.searchParams.delete(`${this.key}.${name}`);
      for (const value of [values ?? []].flat()) url.searchParams.append(`${this.key}.${name}`, String(value));
    }
    url.hash = fragmentUrl(this.id);
    return relativeUrl(url);
  }

  get resetUrl(): string {
    return this.urlWith(Object.fromEntries(Object.keys(this.view).map((name) => [name, undefined])));
  }
}
