import { bisect } from '../../../bisect.js';
import { holds } from '../../../formats/core/data.js';
import type { Item } from '../../../items/index.js';

/** How a list became a later one: rows were edited in place, and then some came or went at one position. */
export interface ChangedRows {
  readonly edited: readonly number[];
  readonly gap: number;
  /** How many rows came at `gap`; negative for rows that went. */
  readonly growth: number;
}

/**
 * Tells rows apart by their text, a whole stretch at a time, and so reads only those that differ. Undefined if more
 * than `most` do, or if the same text may now mean something else: under another header, or through a YAML alias.
 */
export function changedRows(before: Item, after: Item, maxChanges: number): ChangedRows | undefined {
  if (before.format !== after.format || after.definition.references) return undefined;
  if (!holds(namesOf(before), namesOf(after))) return undefined;
  const growth = after.childCount - before.childCount;
  const shared = Math.min(before.childCount, after.childCount);
  const lastRows = (list: Item, count: number): string => textOfRows(list, list.childCount - count, list.childCount);
  const tail = growth === 0 ? 0 : bisect(shared, (index) => lastRows(before, index + 1) === lastRows(after, index + 1));
  const edited: number[] = [];
  const isTooMany = (): boolean => edited.length + Math.abs(growth) > maxChanges;
  const search = (from: number, to: number): void => {
    if (from === to || isTooMany() || textOfRows(before, from, to) === textOfRows(after, from, to)) return;
    const middle = (from + to) >>> 1;
    if (middle === from) {
      edited.push(from);
    } else {
      search(from, middle);
      search(middle, to);
    }
  };
  search(0, shared - tail);
  return isTooMany() ? undefined : { edited, gap: shared - tail, growth };
}

const namesOf = ({ columns = [] }: Item): string[] => columns.map(({ name }) => name);

/** The text of the rows at `from` and up to `to`, with whatever stands between them. */
function textOfRows(list: Item, from: number, to: number): string {
  const first = list.child(from) as Item;
  const last = list.child(to - 1) as Item;
  return list.source.slice({ start: first.node.outer.start, end: last.node.outer.end });
}
