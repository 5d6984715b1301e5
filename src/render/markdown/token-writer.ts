import type { Token } from 'markdown-it';
import { finish, type Steps } from '../../formats/core/chunks/steps.js';
import { isPictureName } from '../../formats/media-type.js';
import { preformatted } from '../core/blocks.js';
import { attributes, type Html, html, inlineError } from '../core/html.js';
import { HtmlBuilder } from '../core/html-builder.js';
import { type Destination, readUrl, readWikiTarget } from './destinations.js';
import { linkAttributes, pictureElement } from './link-elements.js';
import { MixedHtml } from './mixed-html.js';
import {
  attributeOf,
  type LinkDefinitions,
  longestProse,
  parseBlocks,
  parseInline,
  plainText,
  proseTooLong,
} from './parser.js';
import type { RawHtmlScope } from './sanitise.js';

/** The surroundings of some Markdown. */
export interface MarkdownScope extends RawHtmlScope {
  readonly definitions: LinkDefinitions;
  /** The text stands inside a link, so a link in it is shown as its label only. */
  readonly unlinked?: boolean;
}

const taskMark = /^\[([ xX])\](?=\s)/;
const pictureSize = /^(\d{1,4})(?:x(\d{1,4}))?$/;

/** A heading, a cell or a value as HTML. Any raw tag that it opens is closed in it. */
export function inlineMarkdownHtml(text: string, scope: MarkdownScope): Html {
  if (text.length > longestProse) return html`${text}`;
  const mixed = new MixedHtml(new HtmlBuilder(), scope);
  new TokenWriter(mixed, scope).writeInline(parseInline(text, scope.definitions));
  finish(mixed.finish());
  return mixed.out.toHtml();
}

/** The `align` attribute of a cell. markdown-it gives an inline style, which the browser pages forbid. */
const alignment = (cell: Token): Html =>
  attributes({ align: attributeOf(cell, 'style').replace('text-align:', '') || undefined });

/** Writes markdown-it's tokens as HTML. */
export class TokenWriter {
  /** How many links the current token stands in. */
  #linkDepth: number;

  constructor(
    private readonly mixed: MixedHtml,
    private readonly scope: MarkdownScope,
  ) {
    this.#linkDepth = scope.unlinked ? 1 : 0;
  }

  /** Writes whole lines of Markdown. */
  *writeLines(text: string): Steps {
    const { mixed } = this;
    if (text.length > longestProse) {
      this.#addTrusted(() => html`${inlineError(proseTooLong)}${preformatted(text)}`);
      return;
    }
    const tokens = parseBlocks(text, this.scope.definitions);
    for (const [index, token] of tokens.entries()) {
      if (token.type === 'inline') {
        const opensListItem = tokens[index - 2]?.type === 'list_item_open';
        if (opensListItem) this.#writeTaskBox(token);
        this.writeInline(token.children ?? []);
      } else if (token.type === 'html_block') {
        mixed.addRaw(token.content);
      } else if (!token.hidden) {
        mixed.add(blockTag(token));
      }
      yield;
    }
  }

  writeInline(tokens: readonly Token[]): void {
    for (const token of tokens) this.#writeInlineToken(token);
  }

  #writeInlineToken(token: Token): void {
    const { mixed } = this;
    switch (token.type) {
      case 'text':
        mixed.add(html`${token.content}`);
        break;
      case 'code_inline':
        mixed.add(html`<code>${token.content}</code>`);
        break;
      case 'softbreak':
        mixed.add(html`\n`);
        break;
      case 'hardbreak':
        mixed.add(html`<br>\n`);
        break;
      case 'html_inline':
        if (!this.scope.unlinked) mixed.addRaw(token.content);
        break;
      case 'link_open':
        this.#openLink(readUrl(attributeOf(token, 'href')), attributeOf(token, 'title'));
        break;
      case 'link_close':
        this.#closeLink();
        break;
      case 'image':
        this.#writePicture(readUrl(attributeOf(token, 'src')), plainText(token.children ?? []), {
          title: attributeOf(token, 'title') || undefined,
        });
        break;
      case 'wiki_link':
        this.#writeWikiLink(token);
        break;
      default:
        mixed.add(token.nesting < 0 ? html`</${token.tag}>` : html`<${token.tag}>`);
    }
  }

  /** Writes a box in place of the `[ ]` or `[x]` that opens a list item, if there is one. */
  #writeTaskBox({ content, children }: Token): void {
    const [mark, state] = taskMark.exec(content) ?? [];
    const first = children?.[0];
    if (mark === undefined || !first?.content.startsWith(mark)) return;
    first.content = first.content.slice(mark.length);
    const checked = state !== ' ';
    const box = attributes({ checked, 'aria-label': checked ? 'Done' : 'To do' });
    this.#addTrusted(() => html`<input type="checkbox" class="task" disabled${box}>`);
  }

  #openLink(destination: Destination, title: string): void {
    this.#linkDepth += 1;
    if (this.#linkDepth > 1) return;
    this.#addTrusted(() => {
      const link = linkAttributes(destination, this.scope);
      return html`<a${attributes({ ...link, title: link.title ?? (title || undefined) })}>`;
    });
  }

  #closeLink(): void {
    this.#linkDepth -= 1;
    if (this.#linkDepth === 0) this.#addTrusted(() => html`</a>`);
  }

  #writeWikiLink(token: Token): void {
    const target = attributeOf(token, 'target');
    const label = attributeOf(token, 'label');
    const destination = readWikiTarget(target);
    if (token.markup === '![[' && isPictureName(target)) {
      // In `![[rack.png|300]]`, the label is a size.
      const [, width, height] = pictureSize.exec(label) ?? [];
      this.#writePicture(destination, width === undefined && label !== '' ? label : target, { width, height });
      return;
    }
    this.#openLink(destination, '');
    this.mixed.add(html`${label || target}`);
    this.#closeLink();
  }

  #writePicture(source: Destination, alt: string, extra: Record<string, string | undefined>): void {
    if (this.scope.unlinked) {
      this.mixed.add(html`${alt}`);
      return;
    }
    const mayLink = this.#linkDepth === 0;
    this.#addTrusted(() => {
      const { tagName, attribs, text } = pictureElement(source, alt, this.scope, mayLink);
      if (tagName === 'img') return html`<img${attributes({ ...attribs, ...extra })}>`;
      return html`<${tagName}${attributes(attribs)}>${text}</${tagName}>`;
    });
  }

  /**
   * The HTML is made only as it is written, where its length is limited: one long definition can be
   * used by any number of links.
   */
  #addTrusted(make: () => Html): void {
    this.mixed.addTrusted(() => this.mixed.out.add(make()));
  }
}

/** The HTML of a block token that holds no inline text. */
function blockTag(token: Token): Html {
  switch (token.type) {
    case 'fence':
    case 'code_block':
      return preformatted(token.content);
    case 'table_open':
      return html`<div class="scroll"><table>`;
    case 'table_close':
      return html`</table></div>\n`;
    case 'th_open':
    case 'td_open':
      return html`<${token.tag}${alignment(token)}>`;
    case 'ordered_list_open':
      return html`<ol${attributes({ start: token.attrGet('start') ?? undefined })}>`;
    default:
      return token.nesting < 0 ? html`</${token.tag}>\n` : html`<${token.tag}>`;
  }
}
