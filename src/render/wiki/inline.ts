import { type Html, html } from '../core/html.js';
import { Draft } from '../core/html-builder.js';
import { isWebUrl, type LinkScope, linkTag } from '../core/item-urls.js';
import { Emphasis, type Style } from './emphasis.js';

/** What the text of one item is rendered against. */
export interface InlineScope extends LinkScope {
  /** The page declares itself MoinMoin's, which turns on marks that elsewhere would spoil `__init__` and `a^b^c`. */
  readonly moin?: boolean;
  /** The text stands inside a link, where another link can only be its label. */
  readonly unlinked?: boolean;
  /** Told of each `[[link]]`, with where it starts in the text once `%%` is `%`. */
  readonly onLink?: (target: string, at: number) => void;
  /** Without this, macros stay text. */
  readonly macros?: { has(name: string): boolean; write(name: string, args: string): void };
}

const commonMarks = String.raw`''+|\x60\x60?|\{\{\{?|<<|\[\[|\b(?:(?:https?|ftp)://|mailto:)|--\(|\)--|~[-+]|[-+]~`;
const moinMarks = String.raw`__|\^|,,|!(?=[A-Z][a-z\d]{1,40}[A-Z])|\(\./\)|\{[Xio*]\}|/!\\|<!>`;
const marks = { common: new RegExp(commonMarks, 'g'), moin: new RegExp(`${commonMarks}|${moinMarks}`, 'g') };

const pairs: readonly { style: Style; opener: string; closer: string }[] = [
  { style: 'struck', opener: '--(', closer: ')--' },
  { style: 'small', opener: '~-', closer: '-~' },
  { style: 'large', opener: '~+', closer: '+~' },
  { style: 'underlined', opener: '__', closer: '__' },
  { style: 'raised', opener: '^', closer: '^' },
  { style: 'lowered', opener: ',,', closer: ',,' },
];

/** MoinMoin's icons, and the `!` with which it keeps a CamelCase word from being a link. */
const symbols = new Map(
  Object.entries({ '(./)': '✓', '{X}': '✗', '{i}': 'ℹ', '{*}': '★', '{o}': '☆', '/!\\': '⚠', '<!>': '⚠', '!': '' }),
);

const macroName = /[A-Za-z_][\w.]{0,99}/y;
const embedStart = /attachment:|https?:\/\//y;
const urlEnd = /[\s<>"`\u3000-\u303f\uff08\uff09\uff0c]|''|\|\||\]\]|\}\}|$/g;

/** TBWiki's pages double a percent sign to show one. */
export const withSinglePercents = (text: string): string => (text.includes('%%') ? text.split('%%').join('%') : text);

/** Writes emphasis, code, links and macros. A mark that lacks its closer is text. */
export function writeInline(draft: Draft, text: string, scope: InlineScope): void {
  new InlineWriter(draft, withSinglePercents(text), scope).write();
}

/** One line of markup on `page` as HTML. Macros stay text. */
export function inlineHtml(text: string, page: string | InlineScope): Html {
  const draft = new Draft();
  writeInline(draft, text, typeof page === 'string' ? { page } : { ...page, macros: undefined });
  return draft.toHtml();
}

/** Each method that reads a mark writes its HTML and returns where the text goes on, or undefined if it is no mark. */
class InlineWriter {
  readonly #emphasis: Emphasis;
  #ahead: Map<string, number> | undefined;

  constructor(
    private readonly draft: Draft,
    private readonly text: string,
    private readonly scope: InlineScope,
  ) {
    this.#emphasis = new Emphasis(draft);
  }

  write(): void {
    const pattern = this.scope.moin ? marks.moin : marks.common;
    for (let at = 0; at < this.text.length; ) {
      pattern.lastIndex = at;
      const mark = pattern.exec(this.text);
      this.draft.add(this.text.slice(at, mark?.index));
      if (!mark) break;
      at = this.#mark(mark[0], mark.index + mark[0].length) ?? this.#literal(mark[0], mark.index);
    }
    this.#emphasis.endAll();
  }

  #literal(mark: string, start: number): number {
    // Only one character of `-~` and the like is given up, as the other may start a mark of its own.
    const text = mark.startsWith("'") || mark === '``' ? mark : mark.slice(0, 1);
    this.draft.add(text);
    return start + text.length;
  }

  /** The next `closer`, or Infinity. The answer is kept, so that many openers without a closer cost one search. */
  #find(closer: string, from: number): number {
    this.#ahead ??= new Map();
    const known = this.#ahead.get(closer) ?? -1;
    if (known >= from) return known;
    const found = this.text.indexOf(closer, from);
    this.#ahead.set(closer, found < 0 ? Infinity : found);
    return found < 0 ? Infinity : found;
  }

  #findInLine(closer: string, from: number): number | undefined {
    const found = this.#find(closer, from);
    return found < this.#find('\n', from) ? found : undefined;
  }

  #mark(mark: string, after: number): number | undefined {
    if (mark.startsWith("'")) return this.#quotes(mark.length, after);
    if (mark.startsWith('`')) return this.#code(mark, after);
    if (mark === '{{{') return this.#code('}}}', after);
    if (mark === '{{') return this.#embed(after) ?? this.#macro('}}', after);
    if (mark === '<<') return this.#macro('>>', after);
    if (mark === '[[') return this.#link(after);
    if (mark.includes(':')) return this.#url(after - mark.length, after);
    if (!symbols.has(mark)) return this.#pair(mark, after);
    this.draft.add(symbols.get(mark));
    return after;
  }

  #quotes(count: number, after: number): number | undefined {
    if (count > 5) return undefined;
    const next = this.#find("''", after);
    let styles: Style[] = count === 2 ? ['italic'] : ['bold'];
    if (count === 5) styles = this.text[next + 2] === "'" ? ['italic', 'bold'] : ['bold', 'italic'];
    if (next === Infinity && !styles.some((style) => this.#emphasis.has(style))) return undefined;
    if (count === 4) this.draft.add("'");
    this.#emphasis.toggle(...styles);
    return after;
  }

  #pair(mark: string, after: number): number | undefined {
    const pair = pairs.find(({ style, opener, closer }) =>
      this.#emphasis.has(style) ? mark === closer : mark === opener && this.#find(closer, after) < Infinity,
    );
    if (pair) this.#emphasis.toggle(pair.style);
    return pair && after;
  }

  #code(closer: string, after: number): number | undefined {
    let end = this.#findInLine(closer, after);
    if (end === undefined) return undefined;
    while (closer === '}}}' && this.text[end + 3] === '}') end += 1;
    this.draft.add(html`<code>${this.text.slice(after, end)}</code>`);
    return end + closer.length;
  }

  #macro(closer: string, after: number): number | undefined {
    macroName.lastIndex = after;
    const name = macroName.exec(this.text)?.[0];
    if (name === undefined) return undefined;
    const open = after + name.length;
    const close = this.text[open] === '(' ? this.#findInLine(`)${closer}`, open) : open - 1;
    if (close === undefined || !this.text.startsWith(closer, close + 1)) return undefined;
    const { macros, moin } = this.scope;
    const args = this.text.slice(open + 1, close);
    if (name === 'BR') this.draft.add(html`<br>`);
    else if (macros && (closer === '}}' || moin || macros.has(name))) macros.write(name, args);
    else this.draft.add(this.text.slice(after - 2, close + 3));
    return close + 3;
  }

  /** MoinMoin's `{{attachment:a.png|description}}`. Nothing is fetched: the description stands for the picture. */
  #embed(after: number): number | undefined {
    embedStart.lastIndex = after;
    const end = embedStart.test(this.text) ? this.#findInLine('}}', after) : undefined;
    if (end === undefined) return undefined;
    const [source = '', description] = this.text.slice(after, end).split('|', 2);
    const label = html`<span class="embed">${description || source.replace('attachment:', '')}</span>`;
    this.draft.add(isWebUrl(source) && !this.scope.unlinked ? html`${linkTag(source, this.scope)}${label}</a>` : label);
    return end + 2;
  }

  #link(after: number): number | undefined {
    const end = this.#findInLine(']]', after);
    if (end === undefined || end === after) return undefined;
    const bar = Math.min(this.#find('|', after), end);
    const target = this.text.slice(after, bar).trim();
    const label = this.text.slice(bar + 1, end).trim();
    const { unlinked } = this.scope;
    if (!unlinked) this.scope.onLink?.(target, after - 2);
    this.draft.add(!unlinked && linkTag(target, this.scope));
    if (label === '') this.draft.add(target);
    else new InlineWriter(this.draft, label, { ...this.scope, unlinked: true }).write();
    this.draft.add(!unlinked && html`</a>`);
    return end + 2;
  }

  #url(start: number, after: number): number | undefined {
    if (this.scope.unlinked) return undefined;
    urlEnd.lastIndex = after;
    const whole = this.text.slice(start, urlEnd.exec(this.text)?.index);
    const url = withoutClosingPunctuation(whole);
    if (url.length <= after - start) this.draft.add(whole);
    else this.draft.add(html`${linkTag(url, this.scope)}${url}</a>${whole.slice(url.length)}`);
    return start + whole.length;
  }
}

/** The full stop after a URL is the sentence's, and so is a parenthesis that the URL did not open. */
function withoutClosingPunctuation(url: string): string {
  const punctuation = url.includes('(') ? ".,;:!?']" : ".,;:!?'])";
  let end = url.length;
  while (end > 0 && punctuation.includes(url.charAt(end - 1))) end -= 1;
  return url.slice(0, end);
}
