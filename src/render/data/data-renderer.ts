import type { Item } from '../../items/index.js';
import { html, inlineError } from '../core/html.js';
import type { Context } from '../core/render-context.js';
import { inlineHtml } from '../wiki/inline.js';
import { writeMoinTable } from '../wiki/wiki-table.js';
import { dataHtml, notShown } from './data-html.js';

/** Writes an item that is data and not markup. One that does not parse shows its fault above its text. */
export function writeStructured(context: Context, item: Item): void {
  const { draft, decor } = context;
  const { body } = item;
  const custom = body.shape === 'list' ? decor.list?.(item) : undefined;
  if (custom) draft.later(custom);
  else if (body.broken) {
    const faults = item.problems.map(({ line, detail }) => inlineError(`Line ${line}: ${detail}`));
    draft.add(html`${faults}<pre>\n${item.getContent()}</pre>\n`);
  } else if (body.columns) {
    writeMoinTable(draft, item.source, item.node.content, context.scopeOf(item), decor.limit);
    draft.add(notShown(item.childCount, decor.limit ?? Infinity));
  } else {
    const { limit, dataTools } = decor;
    const scope = context.scopeOf(item);
    const text = item.format === 'moin_table_row' ? (cell: string) => inlineHtml(cell, scope) : undefined;
    draft.add(
      dataHtml(body.data(), { limit, text, tools: dataTools && ((path, value) => dataTools(item, path, value)) }),
    );
  }
}
