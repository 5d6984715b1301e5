import type { DataRecord } from '../../formats/core/data.js';

/** One record as its source gives it, before a query chooses columns and adds colours. */
export interface TableRecord {
  readonly id: string;
  readonly resource: string;
  readonly version: string;
  readonly data: DataRecord;
  /** Set where the values are wiki markup: the page that their links are relative to. */
  readonly markupPage?: string;
}
