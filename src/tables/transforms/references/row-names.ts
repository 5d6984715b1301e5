/* The names by which references find the rows of a table. */

import type { Data } from '../../../formats/core/data.js';
import { TimeSlice } from '../../../time-slice.js';
import type { TableRecord } from '../../records/table-record.js';
import type { TableSchema } from '../../records/table-schema.js';
import type { Reading } from '../../values/reading.js';

/** A name, and its entry in a map. */
const bytesPerName = 120;

const wikiLink = /^\[\[([^[\]|]+)(?:\|[^[\]]*)?\]\]$/;
const markdownLink = /^\[([^[\]]+)\](?:\(<?([^()<>]*)>?\))?$/;

/** What a value may mean, the likeliest first: itself, and if it is a link, the link's target and its text. */
export function spellingsOf(value: Data): Data[] {
  // YAML reads `[[bbb]]` as a list in a list.
  if (Array.isArray(value) && value.length === 1) return spellingsOf(value[0] as Data);
  if (typeof value !== 'string' || !value.startsWith('[')) return [value];
  const [, page] = wikiLink.exec(value) ?? [];
  const [, text, target] = markdownLink.exec(value) ?? [];
  return [value, ...[page, target, text].flatMap((part) => part?.trim() || [])];
}

/** What a page answers to: its name, its record's id, and its name without an extension, as links spell it. */
export const namesOfPage = ({ id, page = id }: Pick<TableRecord, 'id' | 'page'>): string[] => [
  page,
  id,
  page.replace(/\.\w+$/, ''),
];

/** Finds the rows of a table by name. Rows that share a name are all found, so that the doubt can be reported. */
export class RowNames {
  /** A name that is written out wins over one that is only another spelling of some row's name. */
  readonly #exact = new Map<string, number[]>();
  readonly #loose = new Map<string, number[]>();

  constructor(readonly reading: Reading) {}

  /** @param column holds the names; undefined where the rows are pages, and go by their own */
  static async of(schema: TableSchema, column: string | undefined, reading: Reading): Promise<RowNames> {
    const names = new RowNames(reading);
    const timeSlice = new TimeSlice();
    for (const [position, record] of schema.records.list.entries()) {
      const value = column === undefined ? undefined : schema.valueAt(position, column);
      names.add(position, column === undefined ? namesOfPage(record) : spellingsOf(value ?? null));
      if (position % 256 === 0 && timeSlice.isUsedUp) await timeSlice.yield();
    }
    return names;
  }

  get bytes(): number {
    return (this.#exact.size + this.#loose.size) * bytesPerName;
  }

  add(position: number, spellings: readonly Data[]): void {
    for (const [index, spelling] of spellings.entries()) {
      const key = this.reading.keyOf(spelling);
      if (key === '') continue;
      const map = index === 0 ? this.#exact : this.#loose;
      const positions = map.get(key);
      if (!positions) map.set(key, [position]);
      else if (positions.at(-1) !== position) positions.push(position);
    }
  }

  /** The positions of the rows that one value names. */
  find(value: Data): readonly number[] {
    for (const spelling of spellingsOf(value)) {
      const key = this.reading.keyOf(spelling);
      const positions = this.#exact.get(key) ?? this.#loose.get(key);
      if (positions) return positions;
    }
    return [];
  }
}
