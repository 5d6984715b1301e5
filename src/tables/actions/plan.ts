import type { Item } from '../../items/item.js';
import type { TableConfig } from '../config/config.js';
import type { Schema } from '../schema.js';
import type { PlannedEdit, RowChanges, TableWriter } from '../sources/source.js';
import type { Reading } from './values.js';

/** What an action is decided from. It is read inside the write, so no other write comes between. */
export interface Situation extends Reading {
  readonly config: TableConfig;
  readonly schema: Schema;
  readonly writer: TableWriter;
  /** Throws `stale` unless the request's own condition holds, for the table or for this row. */
  checkCondition(row?: Item): void;
}

/** What an action will do. */
export interface Plan {
  readonly edits: readonly PlannedEdit[];
  readonly changes?: RowChanges;
  /** For an action on columns or on all rows at once. */
  readonly message?: string;
}
