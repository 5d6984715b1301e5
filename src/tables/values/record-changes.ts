import { type Data, type DataRecord, getKey, holds, isRecord, setKey } from '../../formats/core/data.js';
import { childOf, columnPath } from './cell-values.js';

/** The keys that lead to a column in a record, also where the record does not have it yet. */
export function pathFor(data: DataRecord, column: string, isNested = false): string[] {
  const keys = column.split('.');
  return columnPath(data, column) ?? (isNested || isRecord(getKey(data, keys[0] ?? '')) ? keys : [column]);
}

/** A copy of a record with one value replaced, added or, for `undefined`, removed. */
export const withValue = (data: DataRecord, path: readonly string[], value: Data | undefined): DataRecord =>
  replaceAtPath(data, path, value) as DataRecord;

function replaceAtPath(
  parent: Data | undefined,
  [key, ...rest]: readonly string[],
  value: Data | undefined,
): Data | undefined {
  if (key === undefined) return value;
  if (value === undefined && childOf(parent, key) === undefined) return parent;
  const child = replaceAtPath(childOf(parent, key), rest, value);
  if (Array.isArray(parent) && /^\d+$/.test(key)) {
    return parent.toSpliced(Number(key), 1, ...(child === undefined ? [] : [child]));
  }
  const copy = isRecord(parent) ? { ...parent } : {};
  if (child === undefined) delete copy[key];
  else setKey(copy, key, child);
  return copy;
}

/** The JSON Merge Patch that turns one record into another. */
export function patchBetween(before: DataRecord, after: DataRecord): DataRecord {
  const patch: DataRecord = {};
  for (const key of Object.keys(before)) if (!Object.hasOwn(after, key)) setKey<Data>(patch, key, null);
  for (const [key, value] of Object.entries(after)) {
    const old = getKey(before, key);
    if (!holds(old, value)) setKey(patch, key, isRecord(old) && isRecord(value) ? patchBetween(old, value) : value);
  }
  return patch;
}
