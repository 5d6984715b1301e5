import { quote, WikiError } from '../../../errors.js';
import type { TableSchema } from '../../records/table-schema.js';
import { type Figure, summaryOperations as operations } from '../../table-types.js';
import { partsAroundColumns } from '../column-list.js';

const operationOf = (word: string): Figure['operation'] | undefined =>
  operations.find((operation) => operation === word.trim().toLowerCase());

export const rowCount: Figure = { name: 'count', label: 'count', operation: 'count', column: undefined };

/** Reads `count,ms:sum`. `sum:ms` and `sum(ms)` say the same. */
export function parseSummary(summary: string, schema: TableSchema): Figure[] {
  const figures = partsAroundColumns(summary, schema).map((part) => parseFigure(part, schema));
  return [...new Map(figures.map((figure) => [figure.name, figure])).values()];
}

function parseFigure(part: string, schema: TableSchema): Figure {
  if (/^count(?:\(\*?\)|:\*)?$/i.test(part)) return rowCount;
  const [, column = '', after = ''] = /^(.+):([^:]+)$/.exec(part) ?? [];
  const [, before = '', named, inParentheses] = /^(\w+)(?::(.+)|\((.+)\))$/.exec(part) ?? [];
  const last = operationOf(after);
  const first = operationOf(before);
  if (last && (!first || schema.find(column) !== undefined)) return figureOf(last, column, schema);
  if (first) return figureOf(first, named ?? inParentheses ?? '', schema);
  const forms = `Write count, or column:operation with one of ${operations.join(', ')}.`;
  throw new WikiError('bad_request', `${quote(part)} is no summary. ${forms}`);
}

function figureOf(operation: Figure['operation'], written: string, schema: TableSchema): Figure {
  const { name, label } = schema.describe(schema.resolve(written.trim()));
  return { name: `${operation}_${name}`, label: `${operation} of ${label}`, operation, column: name };
}
