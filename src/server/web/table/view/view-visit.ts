import type { TableQuery, TableResult } from '../../../../tables/index.js';
import { type Parameters, urlFromPath } from '../../urls.js';
import type { Visit } from '../../visit.js';
import { type TableAddress, TableVisit, tableUrl } from '../table-address.js';
import { TableState } from './table-state.js';

/** The URL of a screen that is about what the user chose for one table of a page. */
export const viewUrl = (address: TableAddress, state: TableState, action: string, more: Parameters = {}): string =>
  tableUrl(address, action, state.urlWith(), { key: state.key, ...more });

/** A visit to a `viewUrl`. */
export class ViewVisit extends TableVisit {
  readonly state: TableState;

  constructor(visit: Visit) {
    super(visit);
    this.state = new TableState(urlFromPath(this.back), visit.url.searchParams.get('key') ?? '');
  }

  override url(action: string, more?: Parameters): string {
    return super.url(action, { key: this.state.key, ...more });
  }

  /** Queries the table as its page shows it, with some of the user's choices replaced. */
  queryView(changes: TableQuery = {}): Promise<TableResult> {
    return this.query(this.state.over(this.address.query, changes));
  }
}
