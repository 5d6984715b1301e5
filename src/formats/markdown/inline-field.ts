import { quote } from '../../errors.js';
import type { Body, Node } from '../core/node.js';
import type { Line, Source } from '../core/source.js';
import { type Range, replace, type Splice } from '../core/splice.js';
import { refuse, TextValue } from '../core/text-value.js';
import { checkInline } from './one-line.js';

// A pattern with `\p{L}` is slow to compile. In a function, that waits until it is used.
/** The key may be in bold. The space after the colons keeps `std::vector` from being a field. */
const fieldStart = (): RegExp => /^(\*\*|)([\p{L}\p{N}_][\p{L}\p{M}\p{N}_ ./-]{0,99})\1::(?=[ \t]|$)/u;

/** A whole line `key:: value`. */
export class InlineField implements Node {
  readonly kind = 'field';
  readonly name: string;
  readonly outer: Range;
  readonly content: Range;

  private constructor(
    private readonly source: Source,
    line: Line,
    private readonly key: Range,
    private readonly afterColons: number,
  ) {
    this.name = source.slice(key);
    this.outer = { start: line.start, end: line.next };
    this.content = source.trim({ start: afterColons, end: line.end });
  }

  static read(source: Source, line: Line): InlineField | undefined {
    const { start, end } = source.trim(line);
    const [opening, bold = '', key = ''] = fieldStart().exec(source.text.slice(start, end)) ?? [];
    if (opening === undefined) return undefined;
    const keyStart = start + bold.length;
    const keyRange = source.trim({ start: keyStart, end: keyStart + key.length });
    return new InlineField(source, line, keyRange, start + opening.length);
  }

  get value(): string {
    return this.source.slice(this.content);
  }

  get body(): Body {
    return new TextValue('markdown', this.value, this);
  }

  setContent(text: string): Splice[] {
    checkInline(text, 'A "key:: value" field');
    return [replace(this.content, this.content.end === this.afterColons ? ` ${text}` : text)];
  }

  rename(name: string): Splice[] {
    return [replace(this.key, checkKey(name))];
  }

  /** A new field in this one's style. */
  writeLike(name: string, value: string): string {
    const isBold = this.source.text.charAt(this.key.start - 1) === '*';
    return writeInlineField(name, value, isBold ? '**' : '');
  }
}

export function writeInlineField(name: string, value: string, emphasis = ''): string {
  checkInline(value, 'A "key:: value" field');
  return `${emphasis}${checkKey(name)}${emphasis}::${value && ` ${value}`}`;
}

function checkKey(name: string): string {
  if (fieldStart().exec(`${name}::`)?.[2] === name && !name.endsWith(' ')) return name;
  const rule = 'a key has at most 100 letters, digits, spaces and marks of "_./-", and starts with a letter or digit';
  throw refuse(`${quote(name)} cannot name a "key:: value" field: ${rule}.`);
}
