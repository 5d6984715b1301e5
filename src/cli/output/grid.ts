import { type DataRecord, getKey } from '../../formats/core/data.js';
import { textWidth } from '../../formats/core/text-width.js';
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

/** Lays columns side by side, with numbers aligned to the right, and cuts them to fit `width`. */
export function alignedOf({ columns, rows }: Grid, width = Infinity): string {
  const texts = rows.map((row) => columns.map((name) => textOf(getKey(row, name))));
  const lines = [columns, ...texts].map((cells) =>
    cells.map((text) => escapeControls(text.slice(0, longestCell).replace(/\r?\n|\t/g, ' '))),
  );
  const cellsByColumn = columns.map((_, column) => lines.map((cells) => cells[column] ?? ''));
  const widths = cellsByColumn.map((cells) => cells.reduce((most, text) => Math.max(most, textWidth(text)), 0));
  const isNumeric = cellsByColumn.map((cells) => cells.slice(1).every((text) => /^(?:-?[\d.]+)?$/.test(text)));

  // The widest column gives way first. A leading resource is never cut, because people copy it.
  const firstToCut = columns[0] === 'resource' ? 1 : 0;
  const fullWidth = widths.reduce((sum, own) => sum + own, 0) + gap.length * (columns.length - 1);
  for (let excess = fullWidth - width; excess > 0; excess -= 1) {
    const widest = Math.max(...widths.slice(firstToCut));
    if (widest <= narrowestCut) break;
    widths[widths.lastIndexOf(widest)] = widest - 1;
  }

  const lineOf = (cells: readonly string[]): string =>
    cells.map((text, column) => fit(text, widths[column] ?? 0, isNumeric[column])).join(gap);
  return lines.map((cells) => `${lineOf(cells).trimEnd()}\n`).join('');
}

function fit(text: string, width: number, toRight = false): string {
  let shown = text;
  if (textWidth(text) > width) {
    const kept = [...text].slice(0, width - 1);
    while (textWidth(kept.join('')) >= width) kept.pop();
    shown = `${kept.join('')}…`;
  }
  const padding = ' '.repeat(width - textWidth(shown));
  return toRight ? padding + shown : shown + padding;
}
