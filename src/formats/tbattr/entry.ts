import { quote } from '../../errors.js';
import type { Body, Node } from '../core/node.js';
import { isBlankCode, type Line, type Source, withLf } from '../core/source.js';
import { type Range, replace, type Splice } from '../core/splice.js';
import { checkOneLine, refuse, TextValue } from '../core/text-value.js';

type Quotes = '' | '"' | '"""';

/** One `name=value`, on one line or, in triple quotes, on several. */
export class Entry implements Node {
  readonly kind = 'field';
  readonly name: string;
  readonly outer: Range;
  readonly content: Range;
  /** False for a triple-quoted value that runs to the end. */
  readonly closed: boolean = true;
  /** Where the comment lines that belong to it start; without any, where it starts. The parser sets this. */
  commentStart: number;
  readonly #nameRange: Range;
  readonly #quotes: Quotes;

  /** Reads the entry whose first `=` is at `equals`, no further than `limit`. */
  constructor(
    private readonly source: Source,
    line: Line,
    private readonly equals: number,
    limit: number,
  ) {
    this.commentStart = line.start;
    this.#nameRange = source.trim({ start: line.start, end: equals });
    this.name = source.slice(this.#nameRange);
    const value = source.trim({ start: equals + 1, end: line.end });
    const text = source.slice(value);
    if (text.startsWith('"""')) {
      const closing = findClosingLine(source, value.start + 3, limit);
      this.#quotes = '"""';
      this.closed = closing !== undefined;
      this.content = { start: value.start + 3, end: closing ? source.trim(closing).end - 3 : limit };
      this.outer = { start: line.start, end: closing?.next ?? limit };
    } else {
      this.#quotes = isQuoted(text) ? '"' : '';
      this.content = { start: value.start + this.#quotes.length, end: value.end - this.#quotes.length };
      this.outer = { start: line.start, end: line.next };
    }
  }

  get value(): string {
    return withLf(this.source.slice(this.content));
  }

  /** The value as it is written, with its quotes. */
  get quotedValue(): string {
    return this.#quotes + this.value + this.#quotes;
  }

  get writtenValue(): Range {
    return { start: this.equals + 1, end: this.content.end + (this.closed ? this.#quotes.length : 0) };
  }

  /** A shell may read the file too, and needs the quotes. */
  get hasSpecialSpelling(): boolean {
    return this.#quotes === '"';
  }

  get body(): Body {
    return new TextValue('tbattr', this.value, this);
  }

  get isAnnotated(): boolean {
    return this.commentStart < this.outer.start;
  }

  /** Its lines, with the comment above them. */
  get commented(): Range {
    return { start: this.commentStart, end: this.outer.end };
  }

  excerpt(isMove: boolean): string {
    return this.source.slice(isMove ? this.commented : this.outer);
  }

  setContent(text: string): Splice[] {
    const { source, content } = this;
    if (!this.closed) throw refuse(`The value of ${quote(this.name)} has no closing """. Mend that first.`);
    const quotes = quotesFor(text, this.#quotes);
    const old = { start: content.start - this.#quotes.length, end: content.end + this.#quotes.length };
    const wantsSpace = old.end === this.equals + 1 && isBlankCode(source.text.charCodeAt(this.equals - 1));
    return [replace(old, (wantsSpace ? ' ' : '') + quotes + source.fitLineEnds(text, old.start) + quotes)];
  }

  rename(name: string): Splice[] {
    return [replace(this.#nameRange, checkName(name))];
  }

  /** A new entry with this one's indent and spacing. */
  writeLike(name: string, value: string): string {
    const { text } = this.source;
    const indent = text.slice(this.outer.start, this.#nameRange.start);
    return indent + writeEntry(name, value, this.#nameRange.end < this.equals ? ' = ' : '=');
  }
}

export function writeEntry(name: string, value: string, separator = '='): string {
  const quotes = quotesFor(value, '');
  return checkName(name) + separator + quotes + value + quotes;
}

function checkName(name: string): string {
  checkOneLine(name, 'A name');
  if (name === '' || name.includes('=') || name.startsWith('#')) {
    throw refuse(
      `${quote(name)} cannot be a name in tbattr: a name is not empty, has no "=" and does not start with "#".`,
    );
  }
  return name;
}

const isQuoted = (text: string): boolean => text.length >= 2 && text.startsWith('"') && text.endsWith('"');

/** The quotes in use, or more if the value needs them. */
function quotesFor(value: string, current: Quotes): Quotes {
  if (current === '"""' || value.includes('\n') || value.startsWith('""') || value === '"') return '"""';
  return current === '"' || isQuoted(value) || /^[ \t]|[ \t\r]$/.test(value) ? '"' : '';
}

function findClosingLine(source: Source, from: number, limit: number): Line | undefined {
  for (const line of source.lines({ start: from, end: limit })) {
    const { start, end } = source.trim(line);
    if (end - start >= 3 && source.text.startsWith('"""', end - 3)) return line;
  }
  return undefined;
}
