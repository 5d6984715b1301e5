import { quote } from '../../errors.js';
import { underscored } from '../core/names.js';
import type { Body, Node } from '../core/node.js';
import { isBlankCode, type Line, type Source } from '../core/source.js';
import { type Range, replace, type Splice } from '../core/splice.js';
import { checkOneLine, refuse, TextValue } from '../core/text-value.js';

const SEMICOLON = 59;

/** `; name: value`, or MoinMoin's indented ` name:: value`. */
export class Definition implements Node {
  readonly kind = 'field';
  readonly name: string;
  readonly outer: Range;
  readonly content: Range;

  private constructor(
    private readonly source: Source,
    line: Line,
    private readonly label: Range,
    private readonly afterColon: number,
  ) {
    this.name = underscored(source.slice(label));
    this.outer = { start: line.start, end: line.next };
    this.content = source.trim({ start: afterColon, end: line.end });
  }

  static read(source: Source, line: Line): Definition | undefined {
    const first = source.text.charCodeAt(line.start);
    const isMoin = isBlankCode(first);
    if (!isMoin && first !== SEMICOLON) return undefined;
    const text = source.slice(line);
    const colon = isMoin ? text.search(/::(?:[ \t]|$)/) : text.indexOf(':');
    if (colon < 0 || (!isMoin && !/^;[ \t\p{L}\p{N}]/u.test(text))) return undefined;
    const label = source.trim({ start: line.start + 1, end: line.start + colon });
    if (label.start === label.end || (isMoin && isOtherMarkup(source.slice(label)))) return undefined;
    return new Definition(source, line, label, line.start + colon + (isMoin ? 2 : 1));
  }

  get value(): string {
    return this.source.slice(this.content);
  }

  get body(): Body {
    return new TextValue('tbwikidb', this.value, this);
  }

  setContent(text: string): Splice[] {
    checkOneLine(text, 'A definition');
    return [replace(this.content, this.content.end === this.afterColon ? ` ${text}` : text)];
  }

  rename(name: string): Splice[] {
    return [replace(this.label, checkLabel(name))];
  }

  /** A new definition in this one's style. */
  writeLike(label: string, value: string): string {
    const indent = this.source.text.slice(this.outer.start, this.label.start);
    return indent.startsWith(';') ? writeDefinition(label, value) : writeDefinition(label, value, indent, '::');
  }
}

export function writeDefinition(label: string, value: string, opener = '; ', colon = ':'): string {
  checkOneLine(value, 'A definition');
  return `${opener}${checkLabel(label)}${colon}${value && ` ${value}`}`;
}

/** A list item or inline code may hold `::` too. */
const isOtherMarkup = (label: string): boolean => /^(?:\*|(?:\d+|[aAiI])?\.) |`|\{\{|\[\[|\|\|/.test(label);

function checkLabel(label: string): string {
  checkOneLine(label, 'A name');
  if (label === '' || label.includes(':')) {
    throw refuse(`${quote(label)} cannot name a definition: a name is not empty and has no colon.`);
  }
  return label;
}
