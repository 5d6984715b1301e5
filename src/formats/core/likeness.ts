import { type Data, fingerprint, isRecord } from './data.js';

/* Recognises a row that has been edited by the values that it still has. */

/** A scalar inside a row. `text` is its path and its value, and `isName` is set if its key is one that names things. */
interface Leaf {
  readonly text: string;
  readonly isName: boolean;
}

const namingKey = /^(?:id|name|key|title|uuid)$/i;

/** A row that is itself a scalar has no leaves. Positions in inner lists are left out of the paths. */
function leavesOf(row: Data): Leaf[] {
  const leaves: Leaf[] = [];
  const visit = (data: Data, path: string, key: string): void => {
    if (Array.isArray(data)) for (const value of data) visit(value, `${path}/`, '');
    else if (isRecord(data)) for (const [name, value] of Object.entries(data)) visit(value, `${path}/${name}`, name);
    else if (path) leaves.push({ text: `${path}=${fingerprint(data)}`, isName: namingKey.test(key) });
  };
  visit(row, '', '');
  return leaves;
}

/** The leaf that names a row, such as its `id`. Its own keys come before those of the records inside it. */
export function nameOf(row: Data): string | undefined {
  if (!isRecord(row)) return undefined;
  const own = Object.fromEntries(Object.entries(row).filter(([key]) => namingKey.test(key)));
  return (leavesOf(own)[0] ?? leavesOf(row).find(({ isName }) => isName))?.text;
}

const textsOf = (row: Data): Set<string> => new Set(leavesOf(row).map(({ text }) => text));

export function sharesValues(one: Data, other: Data): boolean {
  const texts = textsOf(one);
  return leavesOf(other).some(({ text }) => texts.has(text));
}

/** A test of whether `rows` have, between them, at least half of the values of the stored row at a position. */
export function isHalfFoundIn(rows: readonly Data[], stored: readonly Data[]): (index: number) => boolean {
  const texts = new Set(rows.flatMap((row) => [...textsOf(row)]));
  return (index) => {
    const leaves = texts.size > 0 ? leavesOf(stored[index] ?? null) : [];
    return leaves.length > 0 && leaves.filter(({ text }) => texts.has(text)).length * 2 >= leaves.length;
  };
}

/**
 * Pairs wanted rows with stored ones, among those that are `left`. Only a value that a single stored row has is
 * evidence. It settles the matter if it is the row's name, or its first value where it has no name; otherwise most of
 * the row's values must point to the same stored row.
 * @returns for the position of a wanted row, that of a stored one
 */
export function closestRows(
  stored: readonly Data[],
  wanted: readonly Data[],
  left: { readonly stored: readonly number[]; readonly wanted: readonly number[] },
): Map<number, number> {
  const pairs = new Map<number, number>();
  if (left.stored.length === 0 || left.wanted.length === 0) return pairs;
  const shared = -1;
  const owners = new Map<string, number>();
  for (const [from, row] of stored.entries()) {
    for (const text of textsOf(row)) owners.set(text, owners.has(text) ? shared : from);
  }

  const free = new Set(left.stored);
  const candidates: { to: number; from: number; score: number }[] = [];
  for (const to of left.wanted) {
    const row = wanted[to] as Data;
    const texts = [...textsOf(row)];
    const key = nameOf(row) ?? texts[0];
    const votes = new Map<number, number>();
    for (const text of texts) {
      const from = owners.get(text) ?? shared;
      if (free.has(from)) votes.set(from, (votes.get(from) ?? 0) + 1);
    }
    for (const [from, count] of votes) {
      const hasKey = owners.get(key ?? '') === from;
      // The key breaks a tie, but is outvoted where rows have been numbered anew.
      if (hasKey || count * 2 > texts.length) candidates.push({ to, from, score: count + (hasKey ? 0.5 : 0) });
    }
  }
  for (const { to, from } of candidates.sort((a, b) => b.score - a.score)) {
    if (!pairs.has(to) && free.delete(from)) pairs.set(to, from);
  }
  return pairs;
}
