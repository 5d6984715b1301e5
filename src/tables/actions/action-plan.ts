import type { Problem } from '../../errors.js';
import type { Item } from '../../items/index.js';
import type { TableConfig } from '../config/config.js';
import type { TableRecord } from '../records/table-record.js';
import type { TableSchema } from '../records/table-schema.js';
import type { PlannedEdit, RowChanges, TableWriter } from '../sources/table-source.js';
import type { ValueContext } from './action-values.js';

/** What an action is decided from. It is read inside the write, so no other write comes between. */
export interface ActionContext extends ValueContext {
  readonly config: TableConfig;
  readonly schema: TableSchema;
  readonly writer: TableWriter;
  /** For an import: the columns in the order of the file. */
  readonly columnOrder?: readonly string[];
  /** Throws `stale` unless the request's own condition holds, for the table or for this row. */
  checkCondition(row?: { record: TableRecord; item: Item }): void;
}

/** What an action will do. */
export interface ActionPlan {
  readonly edits: readonly PlannedEdit[];
  readonly changes?: RowChanges;
  /** For an action on columns or on all rows at once. */
  readonly message?: string;
  /** For an import: values that are taken, but may be misread. */
  readonly problems?: readonly Problem[];
}
