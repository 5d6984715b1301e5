import type { Steps } from '../../formats/core/chunks/steps.js';
import type { Item } from '../../items/index.js';
import { preformatted } from '../core/blocks.js';
import { type Fragment, html } from '../core/html.js';
import { anchorOf, idAttribute } from '../core/item-urls.js';
import type { RenderContext } from '../core/render-context.js';
import { dataHtml } from '../data/data-html.js';
import { documentOf } from './document.js';
import { type MarkdownPart, partsWithin } from './layout.js';
import { MixedHtml } from './mixed-html.js';
import { inlineMarkdownHtml, type MarkdownScope, TokenWriter } from './token-writer.js';

/** The scope of the text in an item that is being rendered. */
export function markdownScopeOf({ pages, isIncluded }: RenderContext, item: Item): MarkdownScope {
  return { page: item.pageName, pages, definitions: documentOf(item).definitions, keepsIds: !isIncluded };
}

/** Writes the content of a page or a section. A section that is not included gets its heading. */
export function* writeMarkdownProse(context: RenderContext, item: Item): Steps {
  const scope = markdownScopeOf(context, item);
  if (item.kind === 'section' && !context.isIncluded) writeHeading(context, item, scope);

  const mixed = new MixedHtml(context.out, scope);
  const prose = new TokenWriter(mixed, scope);
  for (const part of partsWithin(item)) {
    if (part.type === 'prose') yield* prose.writeLines(item.source.slice(part.range));
    else mixed.addTrusted(() => writePart(context, item, part, scope));
    yield;
  }
  yield* mixed.finish();
}

function* writePart(context: RenderContext, holder: Item, part: MarkdownPart, scope: MarkdownScope): Steps {
  const { out, decor } = context;
  switch (part.type) {
    case 'section':
      writeHeading(context, part.item, scope);
      break;
    case 'block':
      if (part.item.node.fence?.hidden) out.add(decor.hidden?.(part.item));
      else yield* context.writeBlock(part.item);
      break;
    case 'fields':
      out.add(html`<dl class="record">`);
      for (const field of part.fields) {
        out.add(fieldHtml(context, holder, field, scope));
        yield;
      }
      out.add(html`</dl>\n`);
      break;
    default:
      out.add(preformatted(holder.source.slice(part.range)));
  }
}

function writeHeading(context: RenderContext, section: Item, scope: MarkdownScope): void {
  const { out, decor, isIncluded } = context;
  const { level = 1, outer } = section.node;
  const slug = documentOf(section).slugsByOffset.get(outer.start);
  const needsSlug = !isIncluded && !!slug && slug !== anchorOf(section) && !slug.startsWith('tb-');
  const title = html`${needsSlug && html`<span id="${slug}"></span>`}${inlineMarkdownHtml(section.name, scope)}`;
  const heading = html`<h${level}${idAttribute(context, section)}>${title}</h${level}>\n`;
  out.add(decor.tools ? html`<div class="heading">${heading}${decor.tools(section)}</div>\n` : heading);
}

function fieldHtml(context: RenderContext, holder: Item, field: Item, scope: MarkdownScope): Fragment {
  const { limit, tools, field: decorOf } = context.decor;
  const text = (value: string): Fragment => {
    const shown = inlineMarkdownHtml(value, scope);
    return value.includes('\n') ? html`<span class="lines">${shown}</span>` : shown;
  };
  // `#status` means the heading "Status" on GitHub, so a key of that name gives up its anchor.
  const id = !documentOf(holder).slugs.has(field.id) && idAttribute(context, field);
  const own = decorOf?.(field, []);
  const value =
    own?.content ?? dataHtml(field.body.data(), { limit, text, field: decorOf && ((path) => decorOf(field, path)) });
  return html`<div${id}><dt>${field.name}${tools?.(field)}</dt><dd>${value}${own?.tools}</dd></div>\n${own?.following}`;
}
