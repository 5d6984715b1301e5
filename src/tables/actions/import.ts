import { quote, WikiError } from '../../errors.js';
import { type DataRecord, setKey } from '../../formats/core/data.js';
import type { CsvRow, Sheet } from '../csv/read-csv.js';
import type { TableSchema } from '../records/table-schema.js';
import { fold, textOf, valueIn } from '../values/cell-values.js';
import type { ActionContext, ActionPlan } from './action-plan.js';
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
  { header, rows }: Sheet,
  key: string | undefined,
  context: ActionContext,
): Promise<ActionPlan> {
  const columns = columnsOf(header, context.schema);
  const idOf = key === undefined ? undefined : idFinder(key, columns, context.schema);
  const requests = rows.map((row, at) => {
    const data: DataRecord = {};
    for (const [cellIndex, column] of columns.entries()) setKey(data, column, row.cells[cellIndex] ?? '');
    return { id: idOf?.(row), data, at };
  });
  return planRows(requests, { ...context, fromText: true });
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
function idFinder(key: string, columns: readonly string[], schema: TableSchema): (row: CsvRow) => string | undefined {
  const column = headerMatcher(schema)(key) ?? schema.resolve(key);
  const cellIndex = columns.indexOf(column);
  if (cellIndex < 0) throw new WikiError('bad_request', `The key ${quote(key)} is not a column of the CSV.`);
  const idsByKey = new Map<string, string[]>();
  for (const { id, data } of schema.records.list) {
    const text = textOf(valueIn(data, column));
    if (text === '') continue;
    const sameKey = idsByKey.get(text) ?? [];
    sameKey.push(id);
    idsByKey.set(text, sameKey);
  }
  const lineByKey = new Map<string, number>();
  return ({ cells, line }) => {
    const value = cells[cellIndex] ?? '';
    const [id, secondId] = idsByKey.get(value) ?? [];
    const earlierLine = lineByKey.get(value);
    if (value !== '') lineByKey.set(value, line);
    if (secondId === undefined && earlierLine === undefined) return id;
    const clash = earlierLine === undefined ? 'fits several records' : `is also on line ${earlierLine}`;
    throw new WikiError('ambiguous', `Line ${line} of the CSV: the key ${quote(value)} ${clash}.`, {
      line,
      candidates: [],
    });
  };
}
