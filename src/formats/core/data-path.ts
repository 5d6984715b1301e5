import { type Data, type DataRecord, getKey, isRecord } from './data.js';

/** A key of a record, or a position in a list. */
export type Key = string | number;

/** The keys and positions that lead to a value, from the top of a body's stored data. */
export type DataPath = readonly Key[];

export const isSamePath = (one: DataPath, other: DataPath | undefined): boolean =>
  one.length === other?.length && one.every((key, depth) => key === other[depth]);

/** The members of a record or a list. A scalar has none. */
export function keyedMembers(data: Data | undefined): [Key, Data][] {
  if (Array.isArray(data)) return [...data.entries()];
  return isRecord(data) ? Object.entries(data) : [];
}

export function hasMembers(data: Data | undefined): data is Data[] | DataRecord {
  if (Array.isArray(data)) return data.length > 0;
  return isRecord(data) && Object.keys(data).length > 0;
}

export function memberAt(data: Data | undefined, key: Key): Data | undefined {
  if (Array.isArray(data)) return data[key as number];
  return isRecord(data) ? getKey(data, key as string) : undefined;
}

export class PathSet {
  readonly #ids = new Set<string>();

  add(path: DataPath): void {
    this.#ids.add(JSON.stringify(path));
  }

  has(path: DataPath): boolean {
    return this.#ids.size > 0 && this.#ids.has(JSON.stringify(path));
  }
}
