import stringWidth from 'string-width';
import { type DataRecord, getKey } from '../../formats/core/data.js';
import { textOf, toCsv } from '../../tables/index.js';
import { escapeControls } from './print.js';

export interface Grid {
  readonly columns: readonly string[];
  readonly rows: readonly DataRecord[];
}

/** The server's CSV, but with the line ends that `read` and `cut` expect. */
export function csvOf({ columns, rows }: Grid): string {
  const sheet = { columns: columns.map((name) => ({ name })), rows: rows.map((data) => ({ data })) };
  return toCsv(sheet).replace(/("[^"]*")|\r\n/g, (_, quoted?: string) => quoted ?? '\n');
}

const gap = '  ';
const narrowestCut = 12;
/** No terminal shows more of one cell. */
const longestCell = 1000;

/** Columns side by side, numbers to the right. To fit `width`, the widest columns are cut, but not a leading resource. */
export function alignedOf({ columns, rows }: Grid, width = Infinity): string {
  const lines = [columns, ...rows.map((row) => columns.map((name) => textOf(getKey(row, name))))].map((cells) =>
    cells.map((text) => escapeControls(text.slice(0, longestCell).replace(/\r?\n|\t/g, ' '))),
  );
  const widths = columns.map((_, at) => lines.reduce((most, cells) => Math.max(most, widthOf(cells[at] ?? '')), 0));
  const kept = columns.indexOf('resource') === 0 ? 1 : 0;
  for (let over = widths.reduce((sum, it) => sum + it + gap.length, -gap.length) - width; over > 0; over -= 1) {
    const widest = Math.max(...widths.slice(kept));
    if (widest <= narrowestCut) break;
    widths[widths.lastIndexOf(widest)] = widest - 1;
  }
  const isNumbers = columns.map((_, at) => lines.slice(1).every((cells) => /^(?:-?[\d.]+)?$/.test(cells[at] ?? '')));
  const lineOf = (cells: readonly string[]): string =>
    cells.map((text, at) => fit(text, widths[at] ?? 0, isNumbers[at])).join(gap);
  return lines.map((cells) => `${lineOf(cells).trimEnd()}\n`).join('');
}

const widthOf = (text: string): number => (/^[ -~]*$/.test(text) ? text.length : stringWidth(text));

function fit(text: string, width: number, toRight = false): string {
  let shown = text;
  if (widthOf(text) > width) {
    const kept = [...text].slice(0, width - 1);
    while (widthOf(kept.join('')) >= width) kept.pop();
    shown = `${kept.join('')}…`;
  }
  const padding = ' '.repeat(width - widthOf(shown));
  return toRight ? padding + shown : shown + padding;
}
