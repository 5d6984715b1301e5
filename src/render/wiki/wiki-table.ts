import type { Steps } from '../../formats/core/chunks/steps.js';
import { wikiDialectOf } from '../../formats/core/wiki-dialect.js';
import type { Item } from '../../items/index.js';
import { background } from '../core/background-color.js';
import { attributes, html } from '../core/html.js';
import type { HtmlBuilder } from '../core/html-builder.js';
import type { RenderContext } from '../core/render-context.js';
import { notShown } from '../data/data-html.js';
import { type CellStyle, readCellStyle } from './cell-style.js';
import { type InlineScope, inlineScopeOf, writeInline } from './inline.js';

interface ShownCell {
  readonly text: string;
  readonly style: CellStyle | undefined;
}

const macroCall = /(?<!\{)\{\{[A-Za-z_]|<<(?!BR>>)[A-Za-z_]/;

/** Writes a table as its author laid it out. */
export function* writeTable(context: RenderContext, table: Item): Steps {
  const { out } = context;
  const limit = context.decor.limit ?? Infinity;
  const scope = inlineScopeOf(context, table);
  const { content } = table.node;
  const hasSeveralLines = table.source.lineAt(content.start).next < content.end;

  out.add(html`<div class="scroll ruled"><table>\n`);
  let written = 0;
  for (const cells of shownRows(table)) {
    // A first row that stands alone, or whose cells span several rows, is layout and not a header.
    const isHeader = written === 0 && hasSeveralLines && !cells.some(({ style }) => style?.rowspan);
    out.add(html`<tr${background(cells[0]?.style?.rowbgcolor)}>`);
    for (const cell of cells) writeCell(out, cell, isHeader, scope);
    out.add(html`</tr>\n`);
    written += 1;
    if (written > limit) break;
    yield;
  }
  out.add(html`</table></div>\n`);
  out.add(notShown(table.childCount, limit));
}

/** Whether a table has what its data lacks: spans, colours, macros, or cells past its header's. */
export function hasLayout(table: Item): boolean {
  let width: number | undefined;
  for (const cells of shownRows(table)) {
    width ??= cells.length;
    if (cells.length > width) return true;
    if (cells.some(({ style, text }) => style || macroCall.test(text))) return true;
  }
  return false;
}

/** The cells of each row, the header first. */
function* shownRows({ source, body }: Item): Generator<ShownCell[]> {
  const { moin } = wikiDialectOf(source);
  for (const cells of body.columns?.writtenRows?.() ?? []) {
    const shown: ShownCell[] = [];
    let span = 1;
    for (const cell of cells) {
      // On a MoinMoin page `||||` widens the next cell. Elsewhere it is an empty cell, as in data.
      if (moin && cell.start === cell.end && cell !== cells.at(-1)) {
        span += 1;
        continue;
      }
      const cellAttributes = source.slice({ start: cell.start, end: cell.afterAttributes });
      let style = cellAttributes === '' ? undefined : readCellStyle(cellAttributes);
      if (span > 1) style = { colspan: `${span}`, align: 'center', ...style };
      shown.push({ text: source.slice(cell.value), style });
      span = 1;
    }
    yield shown;
  }
}

function writeCell(out: HtmlBuilder, { text, style }: ShownCell, isHeader: boolean, scope: InlineScope): void {
  const { colspan, rowspan, align, valign, width, bgcolor, bold } = style ?? {};
  const layout = style && attributes({ colspan, rowspan, align, valign, width, bgcolor, class: bold });
  const color = bgcolor ? undefined : style?.color;
  out.add(isHeader ? html`<th${layout}>` : html`<td${layout}>`);
  if (color) out.add(html`<font color="${color}"><span>`);
  writeInline(out, text, scope);
  if (color) out.add(html`</span></font>`);
  out.add(isHeader ? html`</th>` : html`</td>`);
}
