import type { Steps } from '../../formats/core/chunks/steps.js';
import type { Item } from '../../items/index.js';
import { preformatted } from '../core/blocks.js';
import { html } from '../core/html.js';
import { idAttribute } from '../core/item-urls.js';
import type { FieldDecor, RenderContext } from '../core/render-context.js';
import { dialectScopeOf, shownLines } from './dialect.js';
import { inlineScopeOf, writeInline } from './inline.js';
import { indentWidth, ParagraphWriter } from './paragraphs.js';

/**
 * Writes the content of a page or a section. The format has already found the sections, blocks and
 * definitions, so only the lines between those children are read here.
 */
export function* writeProse(context: RenderContext, item: Item): Steps {
  const { out, decor } = context;
  const { source, node } = item;
  const paragraphs = new ParagraphWriter(out, inlineScopeOf(context, item));
  const shown = context.shownRange ?? node.content;
  let offset = Math.max(node.content.start, shown.start);
  function* writeLinesUpTo(end: number): Steps {
    for (const line of shownLines(source, { start: offset, end: Math.min(end, shown.end) })) {
      if (source.startsLine(line.start)) paragraphs.addLine(source.slice(line));
      else paragraphs.addRestOfLine(source.slice(line));
      yield;
    }
  }
  const isShownField = (other: Item | undefined): boolean =>
    other?.kind === 'field' && other.node.outer.start >= shown.start && other.node.content.end <= shown.end;

  for (let index = 0; index < item.childCount; index += 1) {
    yield;
    const child = item.child(index) as Item;
    const { outer, content, fence } = child.node;
    if (outer.end <= shown.start || outer.start >= shown.end) continue;
    // What is left of a definition that the range cuts is shown as a line of text.
    if (child.kind === 'field' && !isShownField(child)) continue;
    const followsDefinition = outer.start === offset && isShownField(item.child(index - 1));
    yield* writeLinesUpTo(outer.start);
    offset = outer.end;
    if (source.startsLine(outer.start)) paragraphs.interrupt(indentWidth(source.slice(source.lineAt(outer.start))));
    else paragraphs.endText();

    if (child.kind === 'section') {
      if (outer.start < shown.start) yield* writeProse(context, child);
      else yield* writeHeadingAndProse(context, child);
    } else if (fence?.hidden) {
      out.add(decor.hidden?.(child));
    } else if (fence && (content.start < shown.start || content.end > shown.end)) {
      const part = { start: Math.max(content.start, shown.start), end: Math.min(content.end, shown.end) };
      if (part.start < part.end) out.add(preformatted(source.slice(part)));
    } else if (child.kind === 'block') {
      yield* context.writeBlock(child);
    } else {
      // Definitions on adjacent lines share one list.
      const next = item.child(index + 1);
      const precedesDefinition = isShownField(next) && next?.node.outer.start === offset;
      if (!followsDefinition) out.add(html`<dl class="record">`);
      // MoinMoin's pages use a lone definition without a value as a caption, which is no field to fill.
      const isLoneTerm = !followsDefinition && !precedesDefinition && content.start === content.end;
      writeDefinition(context, child, isLoneTerm && dialectScopeOf(child).moin ? undefined : decor.field?.(child, []));
      if (!precedesDefinition) out.add(html`</dl>\n`);
    }
  }
  yield* writeLinesUpTo(node.content.end);
  paragraphs.interrupt(0);
}

export function* writeHeadingAndProse(context: RenderContext, section: Item): Steps {
  const { out, decor } = context;
  const level = section.node.level ?? 1;
  if (decor.tools) out.add(html`<div class="heading">`);
  out.add(html`<h${level}${idAttribute(context, section)}>`);
  writeInline(out, section.name, inlineScopeOf(context, section));
  out.add(html`</h${level}>\n`);
  if (decor.tools) out.add(html`${decor.tools(section)}</div>\n`);
  const replacement = decor.field?.(section, [])?.content;
  if (replacement === undefined) yield* writeProse(context, section);
  else out.add(replacement);
}

function writeDefinition(context: RenderContext, field: Item, fieldDecor: FieldDecor | undefined): void {
  const { out, decor } = context;
  const { outer, content } = field.node;
  // The label is taken from the source, since the field's name has `_` for spaces.
  const labelAndColon = field.source.slice({ start: outer.start + 1, end: content.start }).trim();
  const label = labelAndColon.slice(0, labelAndColon.endsWith('::') ? -2 : -1).trimEnd();
  const scope = inlineScopeOf(context, field);
  out.add(html`<div${idAttribute(context, field)}><dt>`);
  writeInline(out, label, scope);
  out.add(html`${decor.tools?.(field)}</dt><dd>`);
  const { content: replacement, tools, following } = fieldDecor ?? {};
  if (replacement === undefined) writeInline(out, field.getContent(), scope);
  else out.add(replacement);
  out.add(html`${tools}</dd></div>\n${following}`);
}
