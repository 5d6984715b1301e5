import { isMarkup } from '../../formats/core/node.js';
import type { Item } from '../../items/index.js';
import { writeBlock } from '../core/blocks.js';
import { attributes, type Html, html } from '../core/html.js';
import { anchorOf } from '../core/item-urls.js';
import type { Context } from '../core/render-context.js';
import { writeStructured } from '../data/data-renderer.js';
import { dialectOf } from './dialect.js';
import { writeInline } from './inline.js';
import { Flow, indentOf } from './paragraphs.js';

/** Writes any item. A hidden block is hidden on its page, but shows when it is the one asked for. */
export function writeItem(context: Context, item: Item): void {
  const { format, kind, body } = item;
  if (kind === 'block') writeBlock(context, item);
  else if (body.shape === 'value' && (isMarkup(format) || format === 'moin_table_row')) {
    writeInline(context.draft, item.getContent(), context.scopeOf(item));
  } else if (!isMarkup(format)) writeStructured(context, item);
  else if (kind === 'section' && !context.isIncluded) writeSection(context, item);
  else writeMarkup(context, item);
}

/** Walks the children, so that structure is parsed in one place only. What lies between them is prose. */
function writeMarkup(context: Context, item: Item): void {
  const { draft, decor } = context;
  const { source, node } = item;
  const scope = context.scopeOf(item);
  const flow = new Flow(draft, scope);
  let at = Math.max(node.content.start, dialectOf(source).start);
  const writeProse = (end: number): void => {
    for (const line of source.lines({ start: at, end })) flow.line(source.slice(line));
  };

  for (let index = 0; index < item.childCount; index += 1) {
    const child = item.child(index) as Item;
    const { outer, fence } = child.node;
    const continuesDefinitions = outer.start === at && item.child(index - 1)?.kind === 'field';
    writeProse(outer.start);
    at = outer.end;
    flow.interrupt(indentOf(source.slice(source.lineAt(outer.start))));
    if (child.kind === 'section') writeSection(context, child);
    else if (fence?.hidden) draft.add(decor.hidden?.(child));
    else if (child.kind === 'block') writeBlock(context, child);
    else {
      const next = item.child(index + 1);
      if (!continuesDefinitions) draft.add(html`<dl class="record">`);
      writeDefinition(context, child);
      if (next?.kind !== 'field' || next.node.outer.start !== at) draft.add(html`</dl>\n`);
    }
  }
  writeProse(node.content.end);
  flow.interrupt(0);
}

const idOf = (context: Context, item: Item): Html => attributes({ id: !context.isIncluded && anchorOf(item) });

function writeSection(context: Context, section: Item): void {
  const { draft, decor } = context;
  const level = section.node.level ?? 1;
  if (decor.tools) draft.add(html`<div class="heading">`);
  draft.add(html`<h${level}${idOf(context, section)}>`);
  writeInline(draft, section.name, context.scopeOf(section));
  draft.add(html`</h${level}>\n`);
  if (decor.tools) draft.add(html`${decor.tools(section)}</div>\n`);
  writeMarkup(context, section);
}

function writeDefinition(context: Context, field: Item): void {
  const { draft, decor } = context;
  const { outer, content } = field.node;
  // The name as it is written, since the field's own has `_` for spaces.
  const written = field.source.slice({ start: outer.start + 1, end: content.start }).trim();
  const label = written.slice(0, written.endsWith('::') ? -2 : -1).trimEnd();
  const scope = context.scopeOf(field);
  draft.add(html`<div${idOf(context, field)}><dt>`);
  writeInline(draft, label, scope);
  draft.add(html`${decor.tools?.(field)}</dt><dd>`);
  writeInline(draft, field.getContent(), scope);
  draft.add(html`</dd></div>\n`);
}
