import type { Item } from '../../items/index.js';
import { html } from '../core/html.js';
import { idAttribute } from '../core/item-urls.js';
import type { RenderContext } from '../core/render-context.js';
import { wikiDialectOf } from './dialect.js';
import { inlineScopeOf, writeInline } from './inline.js';
import { indentWidth, ParagraphWriter } from './paragraphs.js';

/**
 * Writes the content of a page or a section. The format has already found the sections, blocks and
 * definitions, so only the lines between those children are read here.
 */
export function writeProse(context: RenderContext, item: Item): void {
  const { out, decor } = context;
  const { source, node } = item;
  const paragraphs = new ParagraphWriter(out, inlineScopeOf(context, item));
  let offset = Math.max(node.content.start, wikiDialectOf(source).start);
  const writeLinesUpTo = (end: number): void => {
    for (const line of source.lines({ start: offset, end })) paragraphs.addLine(source.slice(line));
  };

  for (let index = 0; index < item.childCount; index += 1) {
    const child = item.child(index) as Item;
    const { outer, fence } = child.node;
    const followsDefinition = outer.start === offset && item.child(index - 1)?.kind === 'field';
    writeLinesUpTo(outer.start);
    offset = outer.end;
    paragraphs.interrupt(indentWidth(source.slice(source.lineAt(outer.start))));

    if (child.kind === 'section') {
      writeHeadingAndProse(context, child);
    } else if (fence?.hidden) {
      out.add(decor.hidden?.(child));
    } else if (child.kind === 'block') {
      context.writeBlock(child);
    } else {
      // Definitions on adjacent lines share one list.
      const next = item.child(index + 1);
      const precedesDefinition = next?.kind === 'field' && next.node.outer.start === offset;
      if (!followsDefinition) out.add(html`<dl class="record">`);
      writeDefinition(context, child);
      if (!precedesDefinition) out.add(html`</dl>\n`);
    }
  }
  writeLinesUpTo(node.content.end);
  paragraphs.interrupt(0);
}

export function writeHeadingAndProse(context: RenderContext, section: Item): void {
  const { out, decor } = context;
  const level = section.node.level ?? 1;
  if (decor.tools) out.add(html`<div class="heading">`);
  out.add(html`<h${level}${idAttribute(context, section)}>`);
  writeInline(out, section.name, inlineScopeOf(context, section));
  out.add(html`</h${level}>\n`);
  if (decor.tools) out.add(html`${decor.tools(section)}</div>\n`);
  writeProse(context, section);
}

function writeDefinition(context: RenderContext, field: Item): void {
  const { out, decor } = context;
  const { outer, content } = field.node;
  // The label is taken from the source, since the field's name has `_` for spaces.
  const labelAndColon = field.source.slice({ start: outer.start + 1, end: content.start }).trim();
  const label = labelAndColon.slice(0, labelAndColon.endsWith('::') ? -2 : -1).trimEnd();
  const scope = inlineScopeOf(context, field);
  out.add(html`<div${idAttribute(context, field)}><dt>`);
  writeInline(out, label, scope);
  out.add(html`${decor.tools?.(field)}</dt><dd>`);
  writeInline(out, field.getContent(), scope);
  out.add(html`</dd></div>\n`);
}
