import { TimeSlice } from '../../time-slice.js';
import type { TableSchema } from '../records/table-schema.js';
import { referencesIn } from '../transforms/references/table-reference.js';
import { fold, textOf, valueIn } from '../values/cell-values.js';

export interface ChoiceSearch {
  readonly column: string;
  /** Each of its words must be in a row's name or title, whatever the case and accents. */
  readonly typed: string;
  /** The fields that may hold a row's title, in lower case. */
  readonly titleFields: readonly string[];
  readonly limit: number;
}

export interface ReferenceChoices {
  /** `name` is what a cell holds to refer to the row at `resource`. */
  readonly choices: readonly { readonly name: string; readonly resource: string }[];
  /** How many rows match, before the limit. */
  readonly total: number;
}

/** The rows that match: the one of that very name, then those whose names start so, then the rest in table order. */
export async function referenceChoices(schema: TableSchema, search: ChoiceSearch): Promise<ReferenceChoices> {
  const reference = referencesIn(schema).find((candidate) => candidate.fieldIn(schema) === search.column);
  if (!reference) return { choices: [], total: 0 };
  const { rows, by, target, names } = reference;
  const titleColumns = target.names.filter((name) => search.titleFields.includes(name.toLowerCase()));
  const typed = fold(search.typed.trim());
  const words = typed.split(/\s+/);

  const matches: { name: string; position: number; rank: number }[] = [];
  const timeSlice = new TimeSlice();
  for (const [position, { id, page = id, data }] of rows.entries()) {
    if (position % 256 === 0 && timeSlice.isUsedUp) await timeSlice.yield();
    const name = by === undefined ? page : textOf(target.valueAt(position, by));
    const folded = fold(name);
    const text = [folded, ...titleColumns.map((column) => fold(textOf(valueIn(data, column))))].join('\n');
    // A name that several rows share would be refused, so it is not offered.
    if (!words.every((word) => text.includes(word)) || names.find(name).length !== 1) continue;
    matches.push({ name, position, rank: Number(folded !== typed) + Number(!folded.startsWith(typed)) });
  }
  const best = matches.sort((a, b) => a.rank - b.rank).slice(0, search.limit);
  const choices = best.map(({ name, position }) => ({ name, resource: rows[position]?.resource ?? '' }));
  return { choices, total: matches.length };
}
