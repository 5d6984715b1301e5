import type { Steps } from '../../formats/core/chunks/steps.js';
import type { DataRecord } from '../../formats/core/data.js';
import type { ProseOrigin, TableCell } from '../table-types.js';

/** One record as its source gives it, before a query chooses columns and adds colours. */
export interface TableRecord {
  readonly id: string;
  readonly resource: string;
  readonly version: string;
  readonly data: DataRecord;
  /** Set where the record is a whole page. */
  readonly page?: string;
  /** Where the values of added columns live, once a query has looked that up. */
  readonly cells?: Record<string, TableCell>;
  /** Set where the values are prose, and not plain text. */
  readonly proseOrigin?: ProseOrigin;
  /** Does the work that the first `resource` of any record of this table would otherwise do in one go. */
  prepareResources?(): Steps | undefined;
}
