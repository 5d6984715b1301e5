import type { Range } from '../../formats/core/splice.js';
import type { Item } from '../../items/index.js';
import { type Html, html } from '../core/html.js';
import { HtmlBuilder } from '../core/html-builder.js';
import { isWebUrl, pageLinkTag, webLinkTag } from '../core/item-urls.js';
import type { RenderContext } from '../core/render-context.js';
import { outsideUrl, wikiAddress } from '../moin/interwiki.js';
import { symbolFor, symbolMarks } from '../moin/symbols.js';
import { textMacros } from '../moin/text-macros.js';
import { attachmentHtml, resolveAttachment } from './attachment.js';
import { type DialectScope, dialectScopeOf } from './dialect.js';
import { Emphasis, type Style } from './emphasis.js';
import { withSinglePercents } from './percent-signs.js';
import { linkTag } from './wiki-links.js';

/** The surroundings of a run of text. Ranges count in the text after each `%%` has become `%`. */
export interface InlineScope extends DialectScope {
  /** The page that holds the text, from which relative links start. */
  readonly page: string;
  /** With this function, a link to a page that does not exist is marked. */
  readonly exists?: (page: string) => boolean;
  /** Writes the target of a link or a picture after its label, for the text that is searched. */
  readonly showsTargets?: boolean;
  /** The text stands inside a link, so a link in it is shown as its label only. */
  readonly unlinked?: boolean;
  /** Is called for each `[[link]]`, but for those to attachments and to other wikis. */
  readonly onLink?: (target: string, range: Range, targetRange: Range) => void;
  /** Is called for each `{{attachment:name}}` and `[[attachment:name]]`. */
  readonly onAttachment?: (name: string, range: Range, nameRange: Range) => void;
  /** Without this, macros stay text. */
  readonly macros?: {
    has(name: string): boolean;
    write(name: string, args: string, range: Range): void;
  };
}

/** The scope of the text in an item that is being rendered. */
export function inlineScopeOf(context: RenderContext, item: Item): InlineScope {
  return {
    page: item.pageName,
    ...dialectScopeOf(item),
    exists: context.decor.exists,
    macros: {
      has: (name) => context.isMacro(name),
      write: (name, args) => context.writeMacro(name, args, item),
    },
  };
}

/** The openers and closers of emphasis, code (`\x60` is a backtick), macros, links and URLs. */
const commonMarks = String.raw`''+|\x60\x60?|\{\{\{?|<<|\[\[|\b(?:(?:https?|ftp)://|mailto:)|--\(|\)--|~[-+]|[-+]~`;
/** Further styles, the opener of a comment, the name of another wiki, and symbols. */
const moinMarks = String.raw`__|\^|,,|(?<![^\s|>])/\*(?=\s)|\b[A-Z][A-Za-z]{1,40}:(?=[\w/#])|${symbolMarks}`;
const marks = { common: new RegExp(commonMarks, 'g'), moin: new RegExp(`${commonMarks}|${moinMarks}`, 'g') };

const pairs: readonly { style: Style; opener: string; closer: string }[] = [
  { style: 'struck', opener: '--(', closer: ')--' },
  { style: 'small', opener: '~-', closer: '-~' },
  { style: 'large', opener: '~+', closer: '+~' },
  { style: 'underlined', opener: '__', closer: '__' },
  { style: 'raised', opener: '^', closer: '^' },
  { style: 'lowered', opener: ',,', closer: ',,' },
];

/** What may stand before a name in MoinMoin's links. `Self` is its name for the same wiki. */
const localPrefix = /^(?:attachment|Self):\s*(?=\S)/;
const macroName = /[A-Za-z_][\w.]{0,99}/y;
const embedStart = /attachment:|https?:\/\//y;
/** A bare URL ends at white space, at a quote, at CJK punctuation or at the next mark. */
const urlEnd = /[\s<>"`\u3000-\u303f\uff08\uff09\uff0c]|''|\|\||\]\]|\}\}|$/g;

/** Writes emphasis, code, links and macros. A mark that lacks its closer is text. */
export function writeInline(out: HtmlBuilder, text: string, scope: InlineScope): void {
  new InlineWriter(out, withSinglePercents(text), scope).write();
}

/** One line of markup on `page` as HTML. Macros stay text. */
export function inlineHtml(text: string, page: string | InlineScope): Html {
  const out = new HtmlBuilder();
  writeInline(out, text, typeof page === 'string' ? { page } : { ...page, macros: undefined });
  return out.toHtml();
}

/**
 * Writes one run of text, from mark to mark. Each method that reads a mark takes the offset after
 * the opener. It writes the HTML and returns where the text goes on, or returns undefined if the
 * opener turns out to be ordinary text.
 */
class InlineWriter {
  readonly #emphasis: Emphasis;
  /** The last answers of `#find`, so that many openers without a closer cost only one search. */
  #nextClosers: Map<string, number> | undefined;

  /** @param origin where `text` starts in the whole run, if it is the label of a link */
  constructor(
    private readonly out: HtmlBuilder,
    private readonly text: string,
    private readonly scope: InlineScope,
    private readonly origin = 0,
  ) {
    this.#emphasis = new Emphasis(out);
  }

  write(): void {
    const pattern = this.scope.moin ? marks.moin : marks.common;
    let offset = 0;
    while (offset < this.text.length) {
      pattern.lastIndex = offset;
      const match = pattern.exec(this.text);
      this.out.add(this.text.slice(offset, match?.index));
      if (!match) break;
      const [mark] = match;
      offset = this.#mark(mark, match.index + mark.length) ?? this.#literal(mark, match.index);
    }
    this.#emphasis.endAll();
  }

  /** Writes as text what only looked like a mark. */
  #literal(mark: string, start: number): number {
    // Of `-~` and the like only the first character is written, as the second may start a mark.
    const text = mark.startsWith("'") || mark === '``' ? mark : mark.slice(0, 1);
    this.out.add(text);
    return start + text.length;
  }

  /** Where the next `closer` is, or Infinity. */
  #find(closer: string, from: number): number {
    this.#nextClosers ??= new Map();
    const remembered = this.#nextClosers.get(closer) ?? -1;
    if (remembered >= from) return remembered;
    const index = this.text.indexOf(closer, from);
    const next = index < 0 ? Infinity : index;
    this.#nextClosers.set(closer, next);
    return next;
  }

  #findInLine(closer: string, from: number): number | undefined {
    const next = this.#find(closer, from);
    return next < this.#find('\n', from) ? next : undefined;
  }

  /** The range to report for a part of this writer's text. */
  #range(start: number, end: number): Range {
    return { start: this.origin + start, end: this.origin + end };
  }

  #mark(mark: string, after: number): number | undefined {
    const symbol = symbolFor(mark);
    if (symbol !== undefined) {
      this.out.add(symbol);
      return after;
    }
    if (mark.startsWith("'")) return this.#quotes(mark.length, after);
    if (mark.startsWith('`')) return this.#code(mark, after);
    if (mark === '{{{') return this.#code('}}}', after);
    if (mark === '{{') return this.#embed(after) ?? this.#macro('}}', after);
    if (mark === '<<') return this.#macro('>>', after);
    if (mark === '[[') return this.#link(after);
    if (mark === '/*') return this.#comment(after);
    if (/^[A-Z]/.test(mark)) return this.#interwikiLink(after - mark.length, after);
    if (mark.includes(':')) return this.#url(after - mark.length, after);
    return this.#pair(mark, after);
  }

  /** Two quotes mean italic, three bold, four a quote and bold, and five both. */
  #quotes(count: number, after: number): number | undefined {
    if (count > 5) return undefined;
    const next = this.#find("''", after);
    let styles: Style[] = count === 2 ? ['italic'] : ['bold'];
    if (count === 5) {
      // The style that ends first goes inside.
      const boldEndsFirst = this.text[next + 2] === "'";
      styles = boldEndsFirst ? ['italic', 'bold'] : ['bold', 'italic'];
    }
    if (next === Infinity && !styles.some((style) => this.#emphasis.has(style))) return undefined;
    if (count === 4) this.out.add("'");
    this.#emphasis.toggle(...styles);
    return after;
  }

  #pair(mark: string, after: number): number | undefined {
    const pair = pairs.find(({ style, opener, closer }) =>
      this.#emphasis.has(style) ? mark === closer : mark === opener && this.#find(closer, after) < Infinity,
    );
    if (!pair) return undefined;
    this.#emphasis.toggle(pair.style);
    return after;
  }

  #code(closer: string, after: number): number | undefined {
    let end = this.#findInLine(closer, after);
    if (end === undefined) return undefined;
    while (closer === '}}}' && this.text[end + 3] === '}') end += 1;
    this.out.add(html`<code>${this.text.slice(after, end)}</code>`);
    return end + closer.length;
  }

  /** A comment shows nothing, and so holds no links. It may run over the lines of one paragraph. */
  #comment(after: number): number | undefined {
    const end = Math.min(this.#find(' */', after), this.#find('\n*/', after));
    return end === Infinity ? undefined : end + ' */'.length;
  }

  /** Reads `{{Name(args)}}` or `<<Name(args)>>`. The parentheses are optional. */
  #macro(closer: string, after: number): number | undefined {
    macroName.lastIndex = after;
    const name = macroName.exec(this.text)?.[0];
    if (name === undefined) return undefined;

    let args = '';
    let closerStart = after + name.length;
    if (this.text[closerStart] === '(') {
      const argsEnd = this.#findInLine(`)${closer}`, closerStart);
      if (argsEnd === undefined) return undefined;
      args = this.text.slice(closerStart + 1, argsEnd);
      closerStart = argsEnd + 1;
    }
    if (!this.text.startsWith(closer, closerStart)) return undefined;

    const start = after - 2;
    const end = closerStart + 2;
    const { macros, moin } = this.scope;
    const textMacro = moin && !macros?.has(name) ? textMacros.get(name) : undefined;
    if (name === 'BR') {
      this.out.add(html`<br>`);
    } else if (textMacro) {
      this.out.add(textMacro(args));
    } else if (macros && (closer === '}}' || moin || macros.has(name))) {
      // Outside MoinMoin's pages, `<<Name>>` is ordinary text unless there is such a macro.
      macros.write(name, args, this.#range(start, end));
    } else {
      this.out.add(this.text.slice(start, end));
    }
    return end;
  }

  /** Reads `{{attachment:a.png|description|options}}`, or the same with a URL. */
  #embed(after: number): number | undefined {
    embedStart.lastIndex = after;
    const end = embedStart.test(this.text) ? this.#findInLine('}}', after) : undefined;
    if (end === undefined) return undefined;
    const [source = '', description = '', options = ''] = this.text.slice(after, end).split('|', 3);
    if (isWebUrl(source)) {
      // A picture from another site would tell that site who reads the page, so it is only linked.
      const label = html`<span class="embed">${description || source}</span>`;
      this.out.add(this.scope.unlinked ? label : html`${webLinkTag(source)}${label}</a>`);
      if (description && this.scope.showsTargets) this.out.add(` (${source})`);
      return end + 2;
    }
    const paddedName = source.slice('attachment:'.length);
    const name = paddedName.trim();
    if (name === '') return undefined;
    const nameStart = after + source.length - paddedName.trimStart().length;
    this.scope.onAttachment?.(name, this.#range(after - 2, end + 2), this.#range(nameStart, nameStart + name.length));
    this.out.add(attachmentHtml({ name, description, options }, this.scope));
    if (description && this.scope.showsTargets) this.out.add(` (${name})`);
    return end + 2;
  }

  #link(after: number): number | undefined {
    const end = this.#findInLine(']]', after);
    if (end === undefined || end === after) return undefined;
    const bar = Math.min(this.#find('|', after), end);
    const paddedTarget = this.text.slice(after, bar);
    const target = paddedTarget.trim();
    const { moin, unlinked, showsTargets } = this.scope;
    const afterBar = this.text.slice(bar + 1, end).trimStart();
    const label = (moin ? withoutLinkOptions(afterBar) : afterBar).trimEnd();

    if (!unlinked) {
      const targetStart = bar - paddedTarget.trimStart().length;
      this.out.add(this.#openLink(target, targetStart, this.#range(after - 2, end + 2)));
    }
    if (label === '') {
      this.out.add(moin ? target.replace(localPrefix, '') : target);
    } else {
      const labelScope = { ...this.scope, unlinked: true };
      new InlineWriter(this.out, label, labelScope, this.origin + end - afterBar.length).write();
      if (showsTargets) this.out.add(` (${target})`);
    }
    if (!unlinked) this.out.add(html`</a>`);
    return end + 2;
  }

  /**
   * Reports a link, and gives its opening tag.
   * @param start where the target is written
   */
  #openLink(target: string, start: number, range: Range): Html {
    const { page, exists, moin, interwiki, onLink, onAttachment } = this.scope;
    const url = moin ? outsideUrl(target, interwiki) : undefined;
    if (url !== undefined) return webLinkTag(url);

    const prefix = (moin && localPrefix.exec(target)?.[0]) || '';
    const name = target.slice(prefix.length);
    const nameRange = this.#range(start + prefix.length, start + target.length);
    if (prefix.startsWith('attachment:')) {
      onAttachment?.(name, range, nameRange);
      return pageLinkTag(resolveAttachment(name, page), exists);
    }
    onLink?.(name, range, nameRange);
    return linkTag(name, page, exists);
  }

  /** Reads a bare `WikiPedia:Fan`, which is text unless a wiki has that name. */
  #interwikiLink(start: number, after: number): number | undefined {
    const { unlinked, interwiki } = this.scope;
    if (unlinked || wikiAddress(this.text.slice(start, after - 1), interwiki) === undefined) return undefined;
    urlEnd.lastIndex = after;
    const target = withoutClosingPunctuation(this.text.slice(start, urlEnd.exec(this.text)?.index));
    const url = outsideUrl(target, interwiki);
    if (url === undefined) return undefined;
    this.out.add(html`${webLinkTag(url)}${target}</a>`);
    return start + target.length;
  }

  #url(start: number, after: number): number | undefined {
    if (this.scope.unlinked) return undefined;
    urlEnd.lastIndex = after;
    const whole = this.text.slice(start, urlEnd.exec(this.text)?.index);
    const url = withoutClosingPunctuation(whole);
    if (url.length <= after - start) this.out.add(whole);
    else this.out.add(html`${webLinkTag(url)}${url}</a>${whole.slice(url.length)}`);
    return start + whole.length;
  }
}

/**
 * MoinMoin's links may have options after the label, as in `[[Page|label|class=red]]`. A picture has bars of its own.
 */
function withoutLinkOptions(label: string): string {
  const bar = label.indexOf('|', label.startsWith('{{') ? Math.max(label.indexOf('}}'), 0) : 0);
  return bar < 0 ? label : label.slice(0, bar);
}

/**
 * The full stop after a URL is the sentence's, and so is a parenthesis that the URL did not open.
 */
function withoutClosingPunctuation(url: string): string {
  const punctuation = url.includes('(') ? ".,;:!?']" : ".,;:!?'])";
  let end = url.length;
  while (end > 0 && punctuation.includes(url.charAt(end - 1))) end -= 1;
  return url.slice(0, end);
}
