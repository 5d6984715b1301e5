/* The setting `search`, which looks for words in all columns at once. */

import { WikiError } from '../../../errors.js';
import { type Data, isRecord } from '../../../formats/core/data.js';
import { TimeSlice } from '../../../time-slice.js';
import type { Settings } from '../../config/block-settings.js';
import { readSetting } from '../../config/setting.js';
import type { TableSchema } from '../../records/table-schema.js';
import { fold, textOf } from '../../values/cell-values.js';
import { namesInList } from '../column-list.js';

const mostWords = 32;

/** Keeps the positions of the records that have every word, each in any column. */
export async function applySearch(
  { search, cols }: Settings,
  positions: Int32Array,
  schema: TableSchema,
): Promise<Int32Array> {
  const words = search ? readSetting(search, parseWords) : [];
  if (words.length === 0) return positions;
  // `cols` may show nested columns and those of other tables, which the schema does not list.
  const chosen = namesInList(cols?.value ?? '', schema).flatMap((name) => schema.find(name) ?? []);
  const columns = new Set([...schema.names, ...chosen]);
  const { list } = schema.records;
  const timeSlice = new TimeSlice();

  let remaining = positions;
  for (const word of words) {
    const isFound = new Uint8Array(list.length);
    for (const column of columns) {
      const index = await schema.indexOf(column);
      const { values, codes } = index;
      const verdicts = values.map((value, code) =>
        typeof value === 'string' ? index.cellOf(code).folded.includes(word) : holds(value, word),
      );
      for (const position of remaining) if (verdicts[codes[position] as number]) isFound[position] = 1;
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    remaining = remaining.filter((position) => {
      if (isFound[position]) return true;
      // A row that is a whole page is shown with that page's name.
      return fold(list[position]?.page ?? '').includes(word);
    });
  }
  return remaining;
}

/** Words in double quotes stay together. */
function parseWords(text: string): string[] {
  const matches = text.matchAll(/"([^"\n]+)"|\S+/g);
  const words = new Set(Array.from(matches, ([word, phrase]) => fold(phrase ?? word)));
  if (words.size > mostWords) {
    throw new WikiError('too_large', `A search may have ${mostWords} words at most.`, { limit: mostWords });
  }
  return [...words];
}

/** The keys of a nested record are not searched, since every row has them. */
function holds(value: Data | undefined, word: string): boolean {
  if (value === undefined || value === null) return false;
  if (Array.isArray(value) || isRecord(value)) return Object.values(value).some((inner) => holds(inner, word));
  return fold(textOf(value)).includes(word);
}
