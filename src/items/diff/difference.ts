import type { Data } from '../../formats/core/data.js';

/** One way in which an item differs between two states of a wiki. */
export interface Difference {
  /** The item in the newer state, or in the older one if it was removed. */
  resource: string;
  /** `text` is a change to no item's data: to prose, a comment, spelling or layout. */
  action: 'added' | 'removed' | 'changed' | 'moved' | 'renamed' | 'text';
  /** Set if it is this column of the table that differs. */
  column?: string;
  /** For `renamed`: the old resource string of the item, or the old name of the column. */
  renamedFrom?: string;
  /** The old value of a row or field that was changed or removed. */
  before?: Data;
  /** The new value of a row or field that was changed or added. */
  after?: Data;
}
