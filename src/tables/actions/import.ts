import { type Problem, quote, WikiError } from '../../errors.js';
import { type DataRecord, setKey, toNumber } from '../../formats/core/data.js';
import { mapLazily } from '../../sequence.js';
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
  const idOf = key === undefined ? undefined : idFinder(key, columns, schema);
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
    return { id: idOf?.(row), data, at };
  });
  const plan = await planRows(requests, { ...context, fromText: true, blanksAreMissing: true, columnOrder: names });
  return { ...plan, problems: [...stored.flatMap(({ problem }) => problem ?? []), ...leftOut] };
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

/** Makes a function that gives the id of the record with a line's value in the key column, if there is one. */
function idFinder(
  key: string,
  columns: readonly ImportedColumn[],
  schema: TableSchema,
): (row: CsvRow) => string | undefined {
  const column = headerMatcher(schema)(key) ?? schema.resolve(key);
  const imported = columns.find(({ name }) => name === column);
  if (!imported) throw new WikiError('bad_request', `The key ${quote(key)} is not a column of the CSV.`);
  const reading = schema.readingOf(column);
  const hasNumbers = storesNumbers(column, schema);
  const idsByKey = new Map<string, string[]>();
  for (const [position, { id }] of schema.records.list.entries()) {
    const stored = reading.keyOf(schema.valueAt(position, column));
    if (stored === '') continue;
    const sameKey = idsByKey.get(stored) ?? [];
    sameKey.push(id);
    idsByKey.set(stored, sameKey);
  }
  const lineByKey = new Map<string, number>();
  return (row) => {
    const { line } = row;
    const value = imported.textOf(row);
    const wanted = reading.keyOf(hasNumbers && isJsonNumber(value) ? toNumber(value) : value);
    const [id, secondId] = idsByKey.get(wanted) ?? [];
    const earlierLine = lineByKey.get(wanted);
    if (wanted !== '') lineByKey.set(wanted, line);
    if (secondId === undefined && earlierLine === undefined) return id;
    const clash = earlierLine === undefined ? 'fits several records' : `is also on line ${earlierLine}`;
    throw new WikiError('ambiguous', `Line ${line} of the CSV: the key ${quote(value)} ${clash}.`, {
      line,
      candidates: [],
    });
  };
}
