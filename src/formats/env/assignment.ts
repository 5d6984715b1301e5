import { quote } from '../../errors.js';
import type { Body } from '../core/node.js';
import type { Source } from '../core/source.js';
import { type Range, replace, type Splice } from '../core/splice.js';
import { refuse, TextValue } from '../core/text-value.js';
import type { SettingNode } from '../settings/setting-lines.js';
import { checkVariableName, kconfigQuoteMark, type QuoteMark, shellWord } from './quoting.js';
import type { Statement } from './shell-statements.js';
import type { ShellWord } from './shell-words.js';

/** One `NAME=value`. */
export class Assignment implements SettingNode {
  readonly kind = 'field';
  readonly name: string;
  readonly value: string;
  readonly outer: Range;
  /** The value as it is written, less one pair of quotes that encloses all of it. */
  readonly content: Range;
  readonly lines: Range;
  readonly quoteMark: QuoteMark;
  commentStart: number;
  readonly writtenValue: Range;

  /**
   * @param isAlone whether nothing else stands in its statement, but for `export` and a comment
   * @param isKconfig whether Kconfig reads it too
   */
  constructor(
    private readonly source: Source,
    private readonly statement: Statement,
    private readonly word: ShellWord,
    readonly isAlone: boolean,
    private readonly isKconfig: (name: string) => boolean,
  ) {
    const equals = word.value.indexOf('=');
    this.name = word.value.slice(0, equals);
    this.value = word.value.slice(equals + 1);
    this.writtenValue = { start: word.start + equals + 1, end: word.end };
    this.quoteMark = enclosingQuote(source.slice(this.writtenValue));
    this.content = { start: this.writtenValue.start + this.quoteMark.length, end: word.end - this.quoteMark.length };
    this.lines = { start: statement.start, end: statement.end };
    this.outer = isAlone ? this.lines : { start: word.start, end: word.end };
    this.commentStart = statement.start;
  }

  get decodedContent(): string {
    return this.value;
  }

  get body(): Body {
    return new TextValue('env', this.value, this);
  }

  get isAnnotated(): boolean {
    return this.commentStart < this.lines.start || this.statement.hasTrailingComment;
  }

  get hasExpansion(): boolean {
    return this.word.hasExpansion;
  }

  get hasSpecialSpelling(): boolean {
    return this.hasExpansion;
  }

  /** The indent and any `export` before the name, for a neighbour to take over. */
  get lead(): string {
    const lead = this.source.text.slice(this.lines.start, this.word.start);
    return /^[ \t]*(?:export[ \t]+)?/.exec(lead)?.[0] ?? '';
  }

  excerpt(isMove: boolean): string {
    return this.source.slice(isMove ? this.linesToRemove(true) : this.outer);
  }

  linesToRemove(isMove: boolean): Range {
    if (this.isAlone) return { start: isMove ? this.commentStart : this.lines.start, end: this.lines.end };
    throw refuse(`${quote(this.name)} shares its line with more than a comment. Give it a line of its own first.`);
  }

  setContent(text: string): Splice[] {
    return this.setValue(text);
  }

  setValue(value: string): Splice[] {
    // A bare word that Kconfig would not take shows that Kconfig does not read this line.
    const isBareLiteral = this.quoteMark === '' && (this.value === '' || kconfigQuoteMark(this.value) === '');
    const quoteMark = isBareLiteral && this.isKconfig(this.name) ? kconfigQuoteMark(value) : this.quoteMark;
    return [replace(this.writtenValue, this.source.fitLineEnds(shellWord(value, quoteMark), this.word.start))];
  }

  rename(name: string): Splice[] {
    return [replace({ start: this.word.start, end: this.writtenValue.start - 1 }, checkVariableName(name))];
  }
}

function enclosingQuote(text: string): QuoteMark {
  if (text.startsWith("'")) return text.indexOf("'", 1) === text.length - 1 ? "'" : '';
  if (!text.startsWith('"')) return '';
  const unescaped = text.replace(/\\./gs, '');
  return unescaped.indexOf('"', 1) === unescaped.length - 1 ? '"' : '';
}
