import { stringifyJson } from '../formats/data-json.js';

/** A key of an answer that is not given whole. */
export interface Omission {
  readonly key: string;
  /** How many elements of a list, or characters of a text, are given from its start. An object is left out whole. */
  readonly given: number;
  readonly of?: number;
}

/** The bytes that a value takes on the wire, where its JSON is quoted once more as the text of a result. */
const sentBytes = (value: unknown): number => Buffer.byteLength(JSON.stringify(stringifyJson(value))) - '""'.length;

/**
 * Cuts an answer down to a number of bytes as sent. Its small values stay whole, and the large ones share the room that
 * those leave. Only the answer's own lists and texts are cut, so a row or a record is either whole or absent.
 */
export function shorten(answer: object, bytes: number): { kept: Record<string, unknown>; omitted: Omission[] } {
  const kept: Record<string, unknown> = { ...answer };
  const omitted: Omission[] = [];
  const canCut = (value: unknown): value is string | unknown[] => typeof value === 'string' || Array.isArray(value);
  // Objects come before the lists and texts, which can then use the room of an object that had to go.
  const members = Object.entries(kept)
    .map(([key, value]) => ({ key, value, size: sentBytes(value) }))
    .sort((a, b) => Number(canCut(a.value)) - Number(canCut(b.value)) || a.size - b.size);
  let left = bytes - sentBytes(Object.fromEntries(members.map(({ key }) => [key, 0])));

  for (const [index, { key, value, size }] of members.entries()) {
    const share = Math.floor(left / (members.length - index));
    if (size <= share) {
      left -= size;
    } else if (canCut(value)) {
      const start = typeof value === 'string' ? startOfText(value, share) : startOfList(value, share);
      kept[key] = start;
      omitted.push({ key, given: start.length, of: value.length });
      left -= sentBytes(start);
    } else {
      delete kept[key];
      omitted.push({ key, given: 0 });
    }
  }
  return { kept, omitted };
}

function startOfList(list: readonly unknown[], bytes: number): unknown[] {
  let size = '[]'.length;
  const firstOver = list.findIndex((element) => {
    size += sentBytes(element) + ','.length;
    return size > bytes;
  });
  return list.slice(0, firstOver < 0 ? undefined : firstOver);
}

function startOfText(text: string, bytes: number): string {
  let start = text.slice(0, bytes);
  for (let size = sentBytes(start); size > bytes && start !== ''; size = sentBytes(start)) {
    start = start.slice(0, Math.floor((start.length * bytes) / size));
  }
  // The cut must not fall between the halves of a surrogate pair.
  return start.replace(/[\ud800-\udbff]$/, '');
}
