import { compareNumber, isSafeNumber, LosslessNumber } from 'lossless-json';

/**
 * What content means. A number that JavaScript would print differently (`1.50`, `9007199254740993`) is a
 * `LosslessNumber`, which keeps its digits.
 */
export type Data = null | boolean | number | LosslessNumber | string | Data[] | DataRecord;

export interface DataRecord {
  [key: string]: Data;
}

/**
 * Data as a program hands it over. TypeScript takes no value of an `interface` type for a `DataRecord`, so any object
 * is let through, and one that is no data, such as a `Map`, is refused when it is written.
 */
export type DataInput = Data | bigint | object;

/** An edit or an action as a program hands it over: wherever `T` holds data, this takes a `DataInput`. */
export type Loosened<T> = { [Key in keyof T]: LoosenedValue<T[Key]> };

type LoosenedValue<T> = [Data] extends [T] ? T | DataInput : LoosenedMember<T>;

type LoosenedMember<T> = T extends string | number | boolean | undefined | Uint8Array
  ? T
  : T extends readonly (infer Element)[]
    ? readonly LoosenedValue<Element>[]
    : string extends keyof T
      ? object
      : Loosened<T>;

export const isNumeric = (data: Data | undefined): data is number | LosslessNumber =>
  typeof data === 'number' || data instanceof LosslessNumber;

export const isRecord = (data: Data | undefined): data is DataRecord =>
  typeof data === 'object' && data !== null && !Array.isArray(data) && !(data instanceof LosslessNumber);

/** The number that JSON spells as `digits`. */
export function toNumber(digits: string): number | LosslessNumber {
  const value = Number(digits);
  return String(value) === digits ? value : new LosslessNumber(digits);
}

/** Reads an own key, so that `constructor` and `__proto__` are keys like any other. */
export const getKey = (record: DataRecord, key: string): Data | undefined =>
  Object.hasOwn(record, key) ? record[key] : undefined;

/** Writes an own key; plain assignment to `__proto__` would change the prototype instead. */
export function setKey<T>(record: Record<string, T>, key: string, value: T): void {
  if (key !== '__proto__') record[key] = value;
  else Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true });
}

export function hasIntegerKey(record: DataRecord): boolean {
  // If there is one, it is the first.
  for (const key in record) return /^\d+$/.test(key);
  return false;
}

/** A record's keys: first those in `order`, then the others. */
export const keysInOrder = (record: DataRecord, order: readonly string[]): string[] => [
  ...new Set([...order.filter((key) => Object.hasOwn(record, key)), ...Object.keys(record)]),
];

/**
 * JavaScript lists the keys that look like integers first, so `region, 2025, 2024` becomes `2024, 2025, region`.
 * For such a record this gives a proxy that lists them in `order`, to be written out. Since `structuredClone`
 * refuses a proxy, none is handed to a caller of the library.
 */
export function withKeyOrder<T extends DataRecord>(record: T, order: readonly string[]): T {
  if (!hasIntegerKey(record)) return record;
  const keys = Object.keys(record);
  if (keysInOrder(record, order).every((key, index) => key === keys[index])) return record;
  return new Proxy(record, { ownKeys: () => keysInOrder(record, order) });
}

/** A value as plain text: a string as it is, a number by its digits, null as nothing. A collection has none. */
export function scalarText(data: Data): string | undefined {
  if (data === null) return '';
  return typeof data !== 'object' || data instanceof LosslessNumber ? String(data) : undefined;
}

/** Whether data is a record with no list or record inside it. */
export const isFlatRecord = (data: Data): boolean =>
  isRecord(data) && Object.values(data).every((value) => scalarText(value) !== undefined);

/** A number with an exponent as YAML 1.1 needs it, with a dot and a signed exponent: `1e5` becomes `1.0e+5`. */
export const withFullExponent = (digits: string): string =>
  digits.replace(/^(-?\d+)(?=e)/i, '$1.0').replace(/e(?=\d)/i, '$&+');

/** Text that is the same for equal data, whatever the order of its keys and the spelling of its numbers. */
export function fingerprint(data: Data): string {
  if (Array.isArray(data)) return `[${data.map(fingerprint)}]`;
  if (data instanceof LosslessNumber) return isSafeNumber(data.value) ? String(Number(data.value)) : data.value;
  if (!isRecord(data)) return JSON.stringify(data);
  const keys = Object.keys(data).sort();
  const members = keys.map((key) => `${JSON.stringify(key)}:${fingerprint(data[key] as Data)}`);
  return `{${members.join()}}`;
}

/**
 * Whether `stored` already is what `wanted` asks for. Key order does not count. A plain number is met by any
 * spelling of its value, so that a client that read `1.50` as 1.5 changes nothing by writing it back; a
 * `LosslessNumber` asks for its very digits, to which an exponent may add its dot and its sign.
 */
export function holds(stored: Data | undefined, wanted: Data): boolean {
  if (stored === wanted) return true;
  if (wanted instanceof LosslessNumber) {
    return isNumeric(stored) && (String(stored) === wanted.value || String(stored) === withFullExponent(wanted.value));
  }
  if (typeof wanted === 'number') {
    return stored instanceof LosslessNumber && compareNumber(stored.value, String(wanted)) === 0;
  }
  if (Array.isArray(wanted)) {
    if (!Array.isArray(stored) || stored.length !== wanted.length) return false;
    return wanted.every((value, index) => holds(stored[index], value));
  }
  if (!isRecord(wanted) || !isRecord(stored)) return false;
  const entries = Object.entries(wanted);
  if (entries.length !== Object.keys(stored).length) return false;
  return entries.every(([key, value]) => holds(getKey(stored, key), value));
}
