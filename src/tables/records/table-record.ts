import type { DataRecord } from '../../formats/core/data.js';
import type { ProseOrigin } from '../table-types.js';

/** One record as its source gives it, before a query chooses columns and adds colours. */
export interface TableRecord {
  readonly id: string;
  readonly resource: string;
  readonly version: string;
  readonly data: DataRecord;
  /** Set where the values are prose, and not plain text. */
  readonly proseOrigin?: ProseOrigin;
}
