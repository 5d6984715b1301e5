import { wikiUrl } from '../../../render/core/item-urls.js';
import type { ActionOptions, ActionResult, TableAction, TableQuery, TableResult } from '../../../tables/index.js';
import { splitResource, stepWords } from '../item-words.js';
import { actionUrl, backUrl, countIn, type Parameters } from '../urls.js';
import type { Visit } from '../visit.js';

/** A table and a view of it, as a URL carries them. */
export interface TableAddress {
  /** The table's item. With `query.source_spec` there is none, and this is the page that shows the table. */
  readonly resource: string;
  readonly query: TableQuery;
}

/** The most rows that a URL can ask one screen to show. */
export const mostRows = 1000;

export const tableTargetOf = ({ resource, query }: TableAddress): string | undefined =>
  query.source_spec === undefined ? resource : undefined;

export const sourceOf = ({
  query: { source_spec, match_spec, record_start },
}: TableAddress): ActionOptions['source'] => ({
  source_spec,
  match_spec,
  record_start,
});

export const filtersOf = (query: TableQuery): string[] => [query.filter ?? []].flat();

/** The settings that a user can choose, from the parameters whose names start with `prefix`. */
export function viewIn(url: URL, prefix: string): TableQuery {
  const text = (name: string): string | undefined => url.searchParams.get(prefix + name) ?? undefined;
  const limit = countIn(url, `${prefix}limit`);
  const compute = url.searchParams.getAll(`${prefix}compute`);
  const view: TableQuery = {
    filter: url.searchParams.getAll(`${prefix}filter`),
    compute: compute.length > 0 ? compute : undefined,
    search: text('search')?.trim() || undefined,
    sortby: text('sortby'),
    cols: text('cols'),
    series_by: text('series_by'),
    series_order: text('series_order'),
    group_by: text('group_by'),
    summary: text('summary'),
    pivot: text('pivot'),
    chart: text('chart'),
    x: text('x'),
    y: text('y'),
    limit: limit === undefined ? undefined : Math.min(limit, mostRows),
    offset: countIn(url, `${prefix}offset`),
    rev: countIn(url, `${prefix}rev`),
  };
  return Object.fromEntries(Object.entries(view).filter(([, value]) => value !== undefined));
}

/** `back` is where a screen returns to: the page with the state of all its tables. */
export const tableUrl = (address: TableAddress, action: string, back: string, more: Parameters = {}): string =>
  actionUrl(address.resource, action, { ...address.query, back, ...more });

/** The table that a form or an action is about. */
export class TableVisit {
  readonly address: TableAddress;
  readonly back: string;

  constructor(readonly visit: Visit) {
    const { url, resource } = visit;
    const parameter = (name: string): string | undefined => url.searchParams.get(name) ?? undefined;
    const source = {
      source_spec: parameter('source_spec'),
      match_spec: parameter('match_spec'),
      record_start: parameter('record_start'),
    };
    this.address = { resource, query: { ...source, query: parameter('query'), ...viewIn(url, '') } };
    this.back = backUrl(url, wikiUrl(resource));
  }

  /** The table's name for people: that of its page, where it has none of its own. */
  get title(): string {
    const { query, resource } = this.address;
    const { page, path } = splitResource(resource.replace(/[#/]__(?:table|block)\d+$/, ''));
    return query.source_spec ?? [page, ...path.map(stepWords)].join(' / ');
  }

  url(action: string, more?: Parameters): string {
    return tableUrl(this.address, action, this.back, more);
  }

  query(more: TableQuery = {}): Promise<TableResult> {
    return this.visit.tables.query(tableTargetOf(this.address), { ...this.address.query, ...more });
  }

  /** Queries the table without the user's filters or grouping. Unless `more` has a limit, no rows come back. */
  queryPlain(more: TableQuery = {}): Promise<TableResult> {
    return this.query({
      filter: [],
      search: undefined,
      group_by: '',
      summary: '',
      pivot: '',
      chart: '',
      sortby: '',
      cols: '*',
      offset: 0,
      limit: 0,
      ...more,
    });
  }

  act(action: TableAction, dryRun = false, isDraft = false): Promise<ActionResult> {
    const options = {
      author: this.visit.caller?.name,
      fromText: true,
      source: sourceOf(this.address),
      dryRun,
      isDraft,
    };
    return this.visit.tables.act(tableTargetOf(this.address), action, options);
  }
}
