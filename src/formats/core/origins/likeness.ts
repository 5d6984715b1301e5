import { type Data, fingerprint, isRecord } from '../data.js';
import type { Key } from '../data-path.js';

/* Recognises a row that has been edited by the values that it still has. */

/** A scalar inside a row. */
interface Leaf {
  /** Its path within the row, and its value. */
  readonly text: string;
  readonly isName: boolean;
}

export const isNamingKey = (key: Key): boolean => typeof key === 'string' && /^(?:id|name|key|title|uuid)$/i.test(key);

/** A text that is the same for equal values under one key. All positions in lists count as one key. */
export const keyedText = (key: Key, data: Data): string =>
  `${typeof key === 'number' ? '-' : JSON.stringify(key)}=${fingerprint(data)}`;

/** A row that is itself a scalar has no leaves. The paths leave out positions in inner lists. */
function leavesOf(row: Data): Leaf[] {
  const leaves: Leaf[] = [];
  const visit = (data: Data, path: string, key: string): void => {
    if (Array.isArray(data)) {
      for (const value of data) visit(value, `${path}/`, '');
    } else if (isRecord(data)) {
      for (const [name, value] of Object.entries(data)) visit(value, `${path}/${name}`, name);
    } else if (path) {
      leaves.push({ text: `${path}=${fingerprint(data)}`, isName: isNamingKey(key) });
    }
  };
  visit(row, '', '');
  return leaves;
}

export const leafTextsOf = (row: Data): Set<string> => new Set(leavesOf(row).map(({ text }) => text));

/** The leaf under one of a record's own keys that names the record, such as its `id`. */
export function ownNameOf(row: Data): string | undefined {
  if (!isRecord(row)) return undefined;
  const names = Object.entries(row).filter(([key]) => isNamingKey(key));
  return leavesOf(Object.fromEntries(names))[0]?.text;
}

/** The leaf that names a row: its own name, or else that of a record inside it. */
export function rowNameOf(row: Data): string | undefined {
  if (!isRecord(row)) return undefined;
  return ownNameOf(row) ?? leavesOf(row).find(({ isName }) => isName)?.text;
}

export function sharesValues(one: Data, other: Data): boolean {
  const texts = leafTextsOf(one);
  return leavesOf(other).some(({ text }) => texts.has(text));
}

/** Makes a test of whether `rows` have, between them, at least half the values of a stored row. */
export function isHalfFoundIn(rows: readonly Data[], stored: readonly Data[]): (index: number) => boolean {
  const texts = new Set(rows.flatMap((row) => [...leafTextsOf(row)]));
  return (index) => {
    if (texts.size === 0) return false;
    const leaves = leavesOf(stored[index] ?? null);
    const shared = leaves.filter(({ text }) => texts.has(text));
    return leaves.length > 0 && shared.length * 2 >= leaves.length;
  };
}

/**
 * Pairs wanted rows with stored ones, among those that are still unpaired. Only a value that a
 * single stored row has is evidence. Such a value settles the matter if it is the row's name, or its
 * first value where it has no name. Otherwise most of the row's values must point to one stored row.
 * @returns for the position of a wanted row, the position of a stored one
 */
export function closestRows(
  stored: readonly Data[],
  wanted: readonly Data[],
  unpaired: { readonly stored: readonly number[]; readonly wanted: readonly number[] },
): Map<number, number> {
  const pairs = new Map<number, number>();
  if (unpaired.stored.length === 0 || unpaired.wanted.length === 0) return pairs;
  const shared = -1;
  const owners = new Map<string, number>();
  for (const [from, row] of stored.entries()) {
    for (const text of leafTextsOf(row)) owners.set(text, owners.has(text) ? shared : from);
  }

  const free = new Set(unpaired.stored);
  const candidates: { to: number; from: number; score: number }[] = [];
  for (const to of unpaired.wanted) {
    const row = wanted[to] as Data;
    const texts = [...leafTextsOf(row)];
    const key = rowNameOf(row) ?? texts[0];
    const votes = new Map<number, number>();
    for (const text of texts) {
      const from = owners.get(text) ?? shared;
      if (free.has(from)) votes.set(from, (votes.get(from) ?? 0) + 1);
    }
    for (const [from, count] of votes) {
      const hasKey = owners.get(key ?? '') === from;
      // The key breaks a tie, but is outvoted where rows have been numbered anew.
      const score = count + (hasKey ? 0.5 : 0);
      if (hasKey || count * 2 > texts.length) candidates.push({ to, from, score });
    }
  }
  for (const { to, from } of candidates.sort((a, b) => b.score - a.score)) {
    if (pairs.has(to) || !free.has(from)) continue;
    free.delete(from);
    pairs.set(to, from);
  }
  return pairs;
}
