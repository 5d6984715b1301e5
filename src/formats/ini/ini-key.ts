import { quote } from '../../errors.js';
import type { Body } from '../core/node.js';
import { type Line, type Source, withLf } from '../core/source.js';
import { insertAt, type Range, replace, type Splice } from '../core/splice.js';
import { checkOneLine, refuse, TextValue } from '../core/text-value.js';
import type { SettingNode } from '../settings/setting-lines.js';

/** How a page writes its keys. */
export interface IniStyle {
  /** In a unit file of systemd, a value goes on after a backslash. Elsewhere it goes on by being indented. */
  readonly isUnitFile: boolean;
  /** The key that a new one resembles if it has no neighbour. */
  readonly model?: IniKey;
}

export const isComment = (trimmedLine: string): boolean => trimmedLine.startsWith('#') || trimmedLine.startsWith(';');

/** One `key = value` with the lines on which its value goes on, or a bare key. */
export class IniKey implements SettingNode {
  readonly kind = 'field';
  readonly name: string;
  commentStart: number;
  /** The lines after the first that hold a part of the value. Comments between them are not among them. */
  readonly moreLines: Line[] = [];
  readonly #nameRange: Range;
  /** The part of the value on the first line. */
  readonly #head: Range;

  /** @param delimiter the offset of the `=` or `:`; undefined for a bare key */
  constructor(
    private readonly source: Source,
    private readonly style: IniStyle,
    private readonly line: Line,
    private readonly delimiter: number | undefined,
  ) {
    this.commentStart = line.start;
    this.#nameRange = source.trim({ start: line.start, end: delimiter ?? line.end });
    this.name = source.slice(this.#nameRange);
    const { end } = this.#nameRange;
    this.#head = delimiter === undefined ? { start: end, end } : source.trim({ start: delimiter + 1, end: line.end });
  }

  get isBare(): boolean {
    return this.delimiter === undefined;
  }

  get indent(): string {
    return this.source.text.slice(this.line.start, this.#nameRange.start);
  }

  /** The delimiter with the spaces around it. */
  get separator(): string {
    if (this.delimiter === undefined) return this.style.model?.separator ?? ' = ';
    const written = this.source.text.slice(this.#nameRange.end, this.#head.start);
    // Padding that aligns this key's value would not align another's.
    const separator = written.replace(/[ \t]+/g, ' ');
    const lacksSpace = this.#head.start === this.#head.end && /^ .$|^:$/.test(separator);
    return lacksSpace ? `${separator} ` : separator;
  }

  get lines(): Range {
    return { start: this.line.start, end: (this.moreLines.at(-1) ?? this.line).next };
  }

  get outer(): Range {
    return this.lines;
  }

  get content(): Range {
    const last = this.moreLines.at(-1);
    return { start: this.#head.start, end: last ? this.source.trim(last).end : this.#head.end };
  }

  get value(): string {
    const { source } = this;
    if (!this.style.isUnitFile) return this.#parts.map((part) => source.slice(part)).join('\n');
    const parts = [this.#head, ...this.moreLines].map((part) => source.slice(part));
    return parts
      .map((part, index) => (index < parts.length - 1 ? `${part.trimEnd().slice(0, -1)} ` : part))
      .join('')
      .trim();
  }

  /** The delimiter is a part of this, since a bare key has none. */
  get writtenValue(): Range {
    return { start: this.#nameRange.end, end: this.content.end };
  }

  /** To many readers a bare key is a flag that is on, and not an empty value. */
  get hasSpecialSpelling(): boolean {
    return this.isBare;
  }

  get decodedContent(): string {
    return this.value;
  }

  get body(): Body {
    return new TextValue('ini', this.value, this);
  }

  get isAnnotated(): boolean {
    return this.commentStart < this.line.start || this.#hasInnerComment;
  }

  excerpt(isMove: boolean): string {
    return this.source.slice(this.linesToRemove(isMove));
  }

  linesToRemove(isMove: boolean): Range {
    return { start: isMove ? this.commentStart : this.line.start, end: this.lines.end };
  }

  setContent(text: string): Splice[] {
    return this.setValue(withLf(text));
  }

  /** Only the lines that differ are touched, so that comments between the lines of a value stay. */
  setValue(value: string): Splice[] {
    const { source, moreLines } = this;
    const [head = '', ...wanted] = valueLines(value, this.style);
    if (this.style.isUnitFile && this.#hasInnerComment) {
      throw refuse(`The value of ${quote(this.name)} has comments between its lines. Write it whole, with part=outer.`);
    }
    if (this.style.isUnitFile) return [replace(this.content, this.#withLead(head))];

    const stored = moreLines.map((line) => source.slice(source.trim(line)));
    const shared = Math.min(stored.length, wanted.length);
    let from = 0;
    while (from < shared && stored[from] === wanted[from]) from += 1;
    let kept = 0;
    while (from + kept < shared && stored.at(-1 - kept) === wanted.at(-1 - kept)) kept += 1;

    const firstFull = moreLines.find((line) => !source.isBlank(line));
    const indent = firstFull ? source.text.slice(firstFull.start, source.trim(firstFull).start) : `${this.indent}    `;
    const indented = (text: string): string => text && indent + text;
    const splices: Splice[] = [];
    if (head !== source.slice(this.#head) || this.isBare) splices.push(replace(this.#head, this.#withLead(head)));
    for (let index = from; index < stored.length - kept; index += 1) {
      const line = moreLines[index] as Line;
      const text = index < wanted.length - kept ? wanted[index] : undefined;
      if (text !== undefined) splices.push(replace(line, indented(text)));
      else splices.push(replace({ start: endOfLineBefore(source, line), end: line.end }, ''));
    }
    const added = wanted.slice(stored.length - kept, wanted.length - kept);
    if (added.length === 0) return splices;
    const { end } = moreLines[stored.length - kept - 1] ?? this.line;
    return [...splices, insertAt(end, source.fitLineEnds(added.map((line) => `\n${indented(line)}`).join(''), end))];
  }

  rename(name: string): Splice[] {
    return [replace(this.#nameRange, checkKeyName(name, this.style))];
  }

  get #parts(): Range[] {
    return [this.#head, ...this.moreLines.map((line) => this.source.trim(line))];
  }

  get #hasInnerComment(): boolean {
    return this.moreLines.some((line, index) => line.start !== (this.moreLines[index - 1] ?? this.line).next);
  }

  /** Text for the place of the value, with the delimiter or the space that a bare or empty key lacks. */
  #withLead(text: string): string {
    const lead = text === '' ? this.separator.trimEnd() : this.separator;
    if (this.delimiter === undefined) return lead + text;
    return this.#head.end === this.delimiter + 1 && lead.endsWith(' ') ? ` ${text}` : text;
  }
}

const endOfLineBefore = (source: Source, line: Line): number => source.lineAt(source.lineStart(line.start - 1)).end;

/** The lines of a new key, in the style of its neighbour. */
export function writeKey(name: string, value: string, style: IniStyle, neighbour = style.model): string {
  const indent = neighbour?.indent ?? '';
  const separator = neighbour?.separator ?? (style.isUnitFile ? '=' : ' = ');
  const [head = '', ...rest] = valueLines(value, style);
  const first = indent + checkKeyName(name, style) + (head === '' ? separator.trimEnd() : separator + head);
  return [first, ...rest.map((line) => line && `${indent}    ${line}`)].join('\n');
}

/** Splits a value into its lines. Throws if a reader of INI would make another value of them. */
function valueLines(value: string, { isUnitFile }: IniStyle): string[] {
  const cannotHold = (reason: string): Error => refuse(`INI cannot hold the value ${quote(value)}: ${reason}.`);
  const lines = value.split('\n');
  if (value.includes('\r')) throw cannotHold('a carriage return would end its line');
  if (isUnitFile && lines.length > 1) throw cannotHold('in a unit file, a value has one line');
  if (isUnitFile && value.endsWith('\\')) throw cannotHold('in a unit file, a final backslash joins two lines');
  if (value.endsWith('\n')) throw cannotHold('a line break at its end would be dropped');
  if (lines.some((line) => line !== line.trim())) throw cannotHold('spaces at the ends of its lines would be dropped');
  if (lines.slice(1).some(isComment)) throw cannotHold('a line that starts with "#" or ";" would be a comment');
  return lines;
}

function checkKeyName(name: string, { isUnitFile }: IniStyle): string {
  checkOneLine(name, 'A key');
  if (name === '' || /^[#;[\]]|[=\r]/.test(name) || (name.includes(':') && !isUnitFile)) {
    const rule = 'a key is not empty, has no "=" or ":", and does not start with a bracket, "#" or ";"';
    throw refuse(`${quote(name)} cannot be a key in INI: ${rule}.`);
  }
  return name;
}
