import { type Problem, quote, WikiError } from '../../errors.js';
import { type DataRecord, setKey, toNumber } from '../../formats/core/data.js';
import { forEachInSlices } from '../../memory/heap-guard.js';
import { KeyTable } from '../../memory/key-table.js';
import { mapLazily, type Sequence } from '../../sequence.js';
import type { CsvRow, PackedSheet } from '../csv/read-csv.js';
import type { TableSchema } from '../records/table-schema.js';
import { fold } from '../values/cell-values.js';
import type { ActionContext, ActionPlan } from './action-plan.js';
import { isJsonNumber, storesNumbers } from './action-values.js';
import { type ImportedColumn, importedColumns } from './import-values.js';
import { planRows } from './row-actions.js';

const looseName = (name: string): string =>
  fold(name)
    .trim()
    .replace(/[\s_-]+/g, '_');

/** Makes a function that gives the column for a header cell: by name or label, whatever the case and spacing. */
export function headerMatcher(schema: TableSchema): (cell: string) => string | undefined {
  const columns = schema.names.map((name) => schema.describe(name)).reverse();
  const byLooseName = new Map([
    ...columns.map(({ name, label }) => [looseName(label), name] as const),
    ...columns.map(({ name }) => [looseName(name), name] as const),
  ]);
  return (cell) => schema.find(cell) ?? byLooseName.get(looseName(cell));
}

export async function planImport(
  sheet: PackedSheet,
  key: string | undefined,
  context: ActionContext,
): Promise<ActionPlan> {
  const { schema } = context;
  const names = columnsOf(sheet.header, schema);
  const columns = await importedColumns(sheet, names, schema);
  const ids = key === undefined ? [] : await matchByKey(sheet.rows, key, columns, schema);
  // An export has the computed columns too, and must be fit to import.
  const stored = columns.filter(({ name }) => !schema.isComputed(name));
  const leftOut = names
    .filter((name) => schema.isComputed(name))
    .map(
      (name): Problem => ({ code: 'invalid', detail: `The column ${quote(name)} is computed, and is not imported.` }),
    );
  const requests = mapLazily(sheet.rows, (row, at) => {
    const data: DataRecord = {};
    for (const column of stored) setKey(data, column.name, column.textOf(row));
    return { id: ids[at], data, at };
  });
  const plan = await planRows(requests, { ...context, fromText: true, blanksAreMissing: true, columnOrder: names });
  // Each column reports only its first doubt.
  const doubts: (Problem | undefined)[] = [];
  await forEachInSlices(sheet.rows, (row) => {
    for (const [at, column] of stored.entries()) doubts[at] ??= column.problemIn(row);
  });
  return { ...plan, problems: [...doubts.filter((doubt) => doubt !== undefined), ...leftOut] };
}

function columnsOf({ cells, line }: CsvRow, schema: TableSchema): string[] {
  const matched = cells.map(headerMatcher(schema));
  const refuse = (detail: string): WikiError =>
    new WikiError('invalid', `Line ${line} of the CSV: ${detail}`, { line });
  // Records may gain fields, but a line that names none of the known ones is more likely data than a header.
  const allowsNewColumns =
    schema.isOpen && (schema.names.length === 0 || matched.some((column) => column !== undefined));
  const unknown = cells.find((_, index) => matched[index] === undefined);
  if (unknown !== undefined && !allowsNewColumns) throw refuse(schema.unknown(unknown).message);
  const columns = cells.map((cell, index) => matched[index] ?? cell);
  const seen = new Set<string>();
  for (const column of columns) {
    if (seen.has(column)) throw refuse(`The column ${quote(column)} is there twice.`);
    seen.add(column);
  }
  return columns;
}

/** For each row, the id of the record with the same value in the key column, if there is one. */
async function matchByKey(
  rows: Sequence<CsvRow>,
  key: string,
  columns: readonly ImportedColumn[],
  schema: TableSchema,
): Promise<(string | undefined)[]> {
  const column = headerMatcher(schema)(key) ?? schema.resolve(key);
  const imported = columns.find(({ name }) => name === column);
  if (!imported) throw new WikiError('bad_request', `The key ${quote(key)} is not a column of the CSV.`);
  const reading = schema.readingOf(column);
  const hasNumbers = storesNumbers(column, schema);
  const keyOf = (row: CsvRow): string => {
    const value = imported.textOf(row);
    return reading.keyOf(hasNumbers && isJsonNumber(value) ? toNumber(value) : value);
  };
  const storedKeyAt = (position: number): string => reading.keyOf(schema.valueAt(position, column));

  const { records } = schema;
  return records.hold(async () => {
    const stored = new KeyTable(storedKeyAt);
    const repeated = new Set<number>();
    await forEachInSlices(records.list.keys(), (position) => {
      const storedKey = storedKeyAt(position);
      const first = storedKey === '' ? undefined : stored.add(storedKey, position);
      if (first !== undefined) repeated.add(first);
    });

    const sent = new KeyTable((index) => keyOf(rows.at(index) as CsvRow));
    const ids: (string | undefined)[] = [];
    await forEachInSlices(rows, (row, index) => {
      const wanted = keyOf(row);
      const position = stored.find(wanted);
      const earlier = wanted === '' ? undefined : sent.add(wanted, index);
      if (earlier !== undefined || (position !== undefined && repeated.has(position))) {
        const { line } = row;
        const clash = earlier === undefined ? 'fits several records' : `is also on line ${rows.at(earlier)?.line}`;
        const detail = `Line ${line} of the CSV: the key ${quote(imported.textOf(row))} ${clash}.`;
        throw new WikiError('ambiguous', detail, { line, candidates: [] });
      }
      ids.push(position === undefined ? undefined : records.list[position]?.id);
    });
    return ids;
  });
}
