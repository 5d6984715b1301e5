import type { Data, DataRecord } from '../../formats/core/data.js';
import type { TableCell } from '../table-types.js';

/**
 * The columns of a row that are not stored in its record: those of the page around it, or of a row that it refers to.
 * Many records share one such object, so those values are never copied.
 */
export interface OuterValues {
  /** Whether the column is one of these, whether or not it has a value here. */
  covers(column: string): boolean;
  valueIn(column: string): Data | undefined;
  /** Those of the columns that have a value here, as a help to someone who has named a wrong one. */
  readonly columns: readonly string[];
  /** Text that is the same for all rows and column names that mean one value. It ends with the value's dotted name. */
  idOf(column: string): string;
  /** The item that holds the column's value, if there is one. */
  cellOf(column: string): TableCell | undefined;
}

/** The key is a symbol, so that it follows a record into a copy made by spreading, but is no field of it. */
const outerKey = Symbol('outer values');

type WithOuter = DataRecord & { [outerKey]?: OuterValues };

export const outerValuesOf = (data: DataRecord): OuterValues | undefined => (data as WithOuter)[outerKey];

export function setOuterValues(data: DataRecord, outer: OuterValues): void {
  (data as WithOuter)[outerKey] = outer;
}

/** Lets the record's own fields of these names win over the values around it. */
export function hideOuterValues(data: DataRecord, hidden: ReadonlySet<string>): void {
  const outer = outerValuesOf(data);
  if (!outer) return;
  setOuterValues(data, {
    covers: (column) => !hidden.has(column) && outer.covers(column),
    valueIn: (column) => outer.valueIn(column),
    idOf: (column) => outer.idOf(column),
    cellOf: (column) => outer.cellOf(column),
    get columns() {
      return outer.columns;
    },
  });
}

/** A shallow copy of a record, which has its fields and nothing else. */
export const fieldsOf = (data: DataRecord): DataRecord =>
  outerValuesOf(data) ? Object.fromEntries(Object.entries(data)) : { ...data };

const placeColumn = /^(__)?(key$|page|parent)(?:\.(.+))?$/s;

/** A column that says where a row lies: `key`, `page`, `parent.name`, or one of those with `__` in front. */
export interface PlaceColumn {
  readonly place: 'key' | 'page' | 'parent';
  /** The column within the page or the parent. */
  readonly inner: string | undefined;
  /** Whether it is spelled with `__`, so that no field of the record can hide it. */
  readonly isExplicit: boolean;
}

export function parsePlaceColumn(column: string): PlaceColumn | undefined {
  // This is asked for every cell that is read, and nearly every name can be ruled out by its first letter.
  const match = 'kp_'.includes(column.charAt(0)) && placeColumn.exec(column);
  if (!match) return undefined;
  return { place: match[2] as PlaceColumn['place'], inner: match[3], isExplicit: match[1] !== undefined };
}
