import type { Steps } from '../../formats/core/chunks/steps.js';
import { eachChild } from '../../formats/core/node.js';
import type { Item } from '../../items/index.js';
import { attributes, type Html, html } from '../core/html.js';
import type { RenderContext } from '../core/render-context.js';
import { notShown } from '../data/data-html.js';
import { inlineMarkdownHtml, type MarkdownScope } from './token-writer.js';

/** Writes a pipe table, with its columns aligned as its line of dashes says. */
export function* writePipeTable({ out, decor }: RenderContext, table: Item, scope: MarkdownScope): Steps {
  const limit = decor.limit ?? Infinity;
  const columns = table.columns ?? [];
  const alignments = alignmentsOf(table);
  const cellHtml = (tag: 'th' | 'td', text: string, column: number): Html =>
    html`<${tag}${attributes({ align: alignments[column] })}>${inlineMarkdownHtml(text, scope)}</${tag}>`;

  const headers = columns.map(({ label }, column) => cellHtml('th', label, column));
  out.add(html`<div class="scroll"><table><thead><tr>${headers}</tr></thead><tbody>\n`);
  let written = 0;
  for (const row of eachChild(table.body.children)) {
    if (written === limit) break;
    const cells = columns.map((_, column) => {
      return cellHtml('td', String(row.body.children.at(column)?.body.data() ?? ''), column);
    });
    out.add(html`<tr>${cells}</tr>\n`);
    written += 1;
    yield;
  }
  out.add(html`</tbody></table></div>\n${notShown(table.childCount, limit)}`);
}

function alignmentsOf({ source, node }: Item): (string | undefined)[] {
  let header = source.lineAt(node.content.start);
  while (source.isBlank(header) && header.next < node.content.end) header = source.lineAt(header.next);
  const dashes = source.slice(source.lineAt(header.next));
  return [...dashes.matchAll(/(:?)-+(:?)/g)].map(([, left, right]) => {
    if (left && right) return 'center';
    return right ? 'right' : undefined;
  });
}
