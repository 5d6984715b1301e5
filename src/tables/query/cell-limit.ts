import { counted } from '../../counted.js';
import { WikiError } from '../../errors.js';

/** Refuses a result before it is built. Blank cells count, since a grid or a CSV file has to write them too. */
export function requireFewCells(rows: number, columns: number, limit: number, advice: string): void {
  if (rows * columns <= limit) return;
  const size = `${counted(rows, 'row')} of ${counted(columns, 'column')}`;
  const detail = `The result would have ${size}, and the limit is ${counted(limit, 'cell')} (--max-result-cells).`;
  throw new WikiError('too_large', `${detail} ${advice}`, { limit });
}
