import type { Problem } from '../../errors.js';
import type { Item } from '../../items/index.js';
import type { TableConfig } from '../config/config.js';
import type { Table } from '../open-table.js';
import type { TableRecord } from '../records/table-record.js';
import type { TableSchema } from '../records/table-schema.js';
import type { LazyRowChanges, PlannedEdit, TableWriter } from '../sources/table-source.js';
import type { ValueContext } from './action-values.js';

/** What an action is decided from. It is read inside the write, so no other write comes between. */
export interface ActionContext extends ValueContext {
  readonly table: Table;
  readonly config: TableConfig;
  readonly schema: TableSchema;
  readonly writer: TableWriter;
  /** For an import: the columns in the order of the file. */
  readonly columnOrder?: readonly string[];
  /** The row is only a form's starting point, so it may still lack required values. */
  readonly isDraft: boolean;
  /** Runs `work` on the table under another configuration. No record changes its position until that ends. */
  withFreshSchema<T>(config: TableConfig, work: (schema: TableSchema) => Promise<T>): Promise<T>;
  /** The context for the part of the action that changes another table. */
  contextFor(table: Table): Promise<ActionContext>;
  /** Throws `stale` unless the request's own condition holds, for the table or for this row. */
  checkCondition(row?: { record: TableRecord; item: Item }): void;
}

/** What an action will do. */
export interface ActionPlan {
  readonly edits: readonly PlannedEdit[];
  readonly changes?: LazyRowChanges;
  /** For an action on columns or on all rows at once. */
  readonly message?: string;
  /** The column that is renamed, or removed if there is no new name. Other tables may have it too. */
  readonly column?: { readonly column: string; readonly to: string | undefined };
  /** A sentence that follows the message. */
  readonly note?: string;
  /** What may have been misread: the values of an import, or the rows that a filter looked at. */
  readonly problems?: readonly Problem[];
}
