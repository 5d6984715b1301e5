import { type Data, type DataRecord, isRecord } from '../core/data.js';
import type { Body, SourceProblem } from '../core/node.js';
import type { Origins } from '../core/origins/origins.js';
import type { Range } from '../core/splice.js';
import { refuse } from '../core/text-value.js';
import { diffRows, keepsStoredText } from '../structured/changes.js';

/* What the tables with a header share, whatever marks their cells: wiki tables, pipe tables and CSV. */

/** Short rows read as full ones, so a wide header over many of them would make data far larger than the page. */
const mostUnwrittenCells = 1_000_000;

export function tooManyCells({ columns, children }: Body, range: Range): SourceProblem | undefined {
  const limit = mostUnwrittenCells + range.end - range.start;
  if ((columns?.list.length ?? 0) * children.length <= limit) return undefined;
  const detail = `The rows are so much shorter than the header that the table would have more than ${limit} cells.`;
  return { code: 'too_large', detail, offset: range.start, limit };
}

export function toList(data: Data): Data[] {
  if (!Array.isArray(data)) throw refuse('The data of a table is a list of records, such as [{"column": "value"}].');
  return data;
}

export const columnNamesOf = (records: readonly Data[]): string[] => [
  ...new Set(records.flatMap((record) => (isRecord(record) ? Object.keys(record) : []))),
];

/** The rows that must be removed, changed and inserted for a table to hold these records. It is undefined if none. */
export function rowChanges(
  table: Body,
  records: DataRecord[],
  origins: Origins,
): ReturnType<typeof diffRows> | undefined {
  const rows = { name: '', data: records, origin: origins.root };
  return keepsStoredText(rows, origins) ? undefined : diffRows(table.children.length, rows, origins.trace(records));
}
