import type { Source } from '../../formats/core/source.js';
import type { Range } from '../../formats/core/splice.js';
import { type Cell, isRowLine, splitCells } from '../../formats/moin/cells.js';
import { background } from '../core/background.js';
import { attributes, html } from '../core/html.js';
import type { Draft } from '../core/html-builder.js';
import { type CellLook, readCellLook } from './cell-style.js';
import { type InlineScope, writeInline } from './inline.js';

interface ShownCell {
  readonly text: string;
  readonly look: CellLook | undefined;
}

/** On a MoinMoin page `||||` widens the next cell. Elsewhere it is the empty cell that it is in the data. */
function showCells(source: Source, cells: readonly Cell[], moin: boolean): ShownCell[] {
  const shown: ShownCell[] = [];
  let span = 1;
  for (const cell of cells) {
    if (moin && cell.start === cell.end && cell !== cells.at(-1)) {
      span += 1;
      continue;
    }
    const marks = source.slice({ start: cell.start, end: cell.afterAttributes });
    const look = marks === '' ? undefined : readCellLook(marks);
    shown.push({
      text: source.slice(cell.value),
      look: span > 1 ? { colspan: `${span}`, align: 'center', ...look } : look,
    });
    span = 1;
  }
  return shown;
}

function* showRows(source: Source, range: Range, moin: boolean): Generator<ShownCell[]> {
  for (const line of source.lines(range)) {
    if (isRowLine(source, line)) yield showCells(source, splitCells(source, line), moin);
  }
}

const macroCall = /(?<!\{)\{\{[A-Za-z_]|<<(?!BR>>)[A-Za-z_]/;

/** Whether a table's data shows all there is to it: it has no spans, colours, macros, or cells beyond its header's. */
export function isPlainGrid(source: Source, range: Range, moin: boolean): boolean {
  let width: number | undefined;
  for (const cells of showRows(source, range, moin)) {
    width ??= cells.length;
    if (cells.length > width || cells.some(({ look, text }) => look || macroCall.test(text))) return false;
  }
  return true;
}

/** Writes the `||` lines of a range as their author laid them out. */
export function writeMoinTable(draft: Draft, source: Source, range: Range, scope: InlineScope, rows = Infinity): void {
  draft.add(html`<div class="scroll ruled"><table>\n`);
  let written = 0;
  for (const cells of showRows(source, range, scope.moin ?? false)) {
    // A first row that reaches down or stands alone is layout, not a header.
    const isHeader =
      written === 0 && source.lineAt(range.start).next < range.end && !cells.some(({ look }) => look?.rowspan);
    draft.add(html`<tr${background(cells[0]?.look?.rowbgcolor)}>`);
    for (const cell of cells) writeCell(draft, cell, isHeader, scope);
    draft.add(html`</tr>\n`);
    written += 1;
    if (written > rows) break;
  }
  draft.add(html`</table></div>\n`);
}

function writeCell(draft: Draft, { text, look }: ShownCell, isHeader: boolean, scope: InlineScope): void {
  const { colspan, rowspan, align, valign, width, bgcolor, bold } = look ?? {};
  const layout = look && attributes({ colspan, rowspan, align, valign, width, bgcolor, class: bold });
  const color = bgcolor ? undefined : look?.color;
  draft.add(isHeader ? html`<th${layout}>` : html`<td${layout}>`);
  if (color) draft.add(html`<font color="${color}"><span>`);
  writeInline(draft, text, scope);
  if (color) draft.add(html`</span></font>`);
  draft.add(isHeader ? html`</th>` : html`</td>`);
}
