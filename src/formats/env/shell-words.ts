import { type Source, withLf } from '../core/source.js';
import type { Range } from '../core/splice.js';

/* The words of the POSIX shell language. Nothing is expanded: an expansion is passed over, and keeps its text. */

export interface ShellWord extends Range {
  /** The word less its quotes and escapes. */
  readonly value: string;
  readonly hasExpansion: boolean;
  /** False if a quote or an expansion in it runs to the end of the text. */
  readonly isClosed: boolean;
}

/** What is open inside an expansion. A `${` within double quotes differs in that `'` is plain text there. */
type Opener = '(' | '((' | '${' | '"${' | '"' | '`' | "$'";

const closers: Readonly<Record<Opener, string>> = {
  '(': ')',
  '((': ')',
  '${': '}',
  '"${': '}',
  '"': '"',
  '`': '`',
  "$'": "'",
};

/** A cursor over shell text. */
export class ShellScanner {
  offset: number;
  /** Where a here-document starts that has no closing line. */
  unclosedHereDocument: number | undefined;
  /** The here-documents whose bodies follow the present line. */
  #hereDocuments: { delimiter: string; stripsTabs: boolean; start: number }[] = [];
  readonly #end: number;

  constructor(
    private readonly source: Source,
    range: Range,
  ) {
    this.offset = range.start;
    this.#end = range.end;
  }

  get isAtEnd(): boolean {
    return this.offset >= this.#end;
  }

  /** The character at the cursor or after it, where CRLF counts as LF. It is empty past the end. */
  peek(ahead = 0): string {
    const at = this.offset + ahead;
    if (at >= this.#end) return '';
    const character = this.source.text.charAt(at);
    return character === '\r' && this.source.text.charAt(at + 1) === '\n' ? '\n' : character;
  }

  /** Passes over blanks and escaped line ends. */
  skipBlanks(): void {
    for (;;) {
      if (this.peek() === ' ' || this.peek() === '\t') this.offset += 1;
      else if (this.peek() === '\\' && this.peek(1) === '\n') this.offset = this.source.lineAt(this.offset).next;
      else return;
    }
  }

  skipComment(): void {
    this.offset = this.source.lineAt(this.offset).end;
  }

  /** Passes over the line end at the cursor, and the bodies of the here-documents that its line has opened. */
  skipLineEnd(): void {
    this.offset = this.source.lineAt(this.offset).next;
    for (const { delimiter, stripsTabs, start } of this.#hereDocuments) {
      let isClosed = false;
      while (!isClosed && !this.isAtEnd) {
        const line = this.source.lineAt(this.offset);
        const text = this.source.slice(line);
        isClosed = (stripsTabs ? text.replace(/^\t+/, '') : text) === delimiter;
        this.offset = line.next;
      }
      if (!isClosed) this.unclosedHereDocument ??= start;
    }
    this.#hereDocuments = [];
  }

  /** Passes over a run of `<` or `>`. Exactly two `<` open a here-document; git's conflict markers have more. */
  skipRedirection(): void {
    const start = this.offset;
    const arrow = this.peek();
    while (this.peek() === arrow) this.offset += 1;
    if (arrow === '>' || this.offset - start !== 2) {
      if (this.peek() === '&' || this.peek() === '|') this.offset += 1;
      return;
    }
    const stripsTabs = this.peek() === '-';
    if (stripsTabs) this.offset += 1;
    this.skipBlanks();
    const delimiter = this.readWord(false).value;
    this.#hereDocuments.push({ delimiter, stripsTabs, start });
  }

  /** @param expands false for the delimiter of a here-document, in which `$` is plain text */
  readWord(expands = true): ShellWord {
    const start = this.offset;
    let value = '';
    let hasExpansion = false;
    let isClosed = true;
    let quote = '';
    while (!this.isAtEnd) {
      const character = this.peek();
      if (quote === '' && ' \t\n;&|<>()'.includes(character)) break;
      const from = this.offset;
      const opener = expands && quote !== "'" ? this.#readOpener(quote === '"') : undefined;
      if (opener) {
        isClosed = this.skipExpansion(opener);
        value += withLf(this.source.text.slice(from, this.offset));
        hasExpansion = true;
      } else if (character === quote || (quote === '' && (character === '"' || character === "'"))) {
        quote = quote === '' ? character : '';
        this.offset += 1;
      } else if (character === '\\' && this.#isEscape(quote)) {
        this.offset += 1;
        const escaped = this.#take();
        if (escaped !== '\n') value += escaped;
      } else {
        if (character === '$' && quote !== "'") hasExpansion ||= /[\w@*#?$!-]/.test(this.peek(1));
        if (character === '~' && quote === '') hasExpansion = true;
        value += this.#take();
      }
    }
    return { start, end: this.offset, value, hasExpansion, isClosed: isClosed && quote === '' };
  }

  /** Passes over all up to the closer of what was just opened. Returns false if there is none. */
  skipExpansion(first: Opener): boolean {
    const open = [first];
    for (let top = open.at(-1); top !== undefined; top = open.at(-1)) {
      if (this.isAtEnd) return false;
      const character = this.peek();
      const isQuoted = top === '"' || top === '"${';
      if (character === closers[top]) {
        open.pop();
        this.offset += 1;
      } else if (character === '\\') {
        this.offset = Math.min(this.offset + 2, this.#end);
      } else if (top === '`' || top === "$'") {
        this.offset += 1;
      } else if (character === "'" && !isQuoted) {
        const closing = this.source.text.indexOf("'", this.offset + 1);
        if (closing < 0 || closing >= this.#end) {
          this.offset = this.#end;
          return false;
        }
        this.offset = closing + 1;
      } else if (character === '"' || (character === '(' && closers[top] === ')')) {
        // In arithmetic, which opens with two brackets, `<<` is a shift and `#` starts no comment.
        const isArithmetic = top === '((' || this.source.text.charAt(this.offset - 1) === '(';
        open.push(character === '(' && isArithmetic ? '((' : character);
        this.offset += 1;
      } else if (top !== '(' || !this.#skipCommandSyntax()) {
        const opener = this.#readOpener(isQuoted);
        if (opener) open.push(opener);
        else this.offset += 1;
      }
    }
    return true;
  }

  /** Inside `$(...)`, passes over a comment or a here-document, in which quotes need not be balanced. */
  #skipCommandSyntax(): boolean {
    const character = this.peek();
    if (character === '#' && /[\s;(]/.test(this.source.text.charAt(this.offset - 1))) this.skipComment();
    else if (character === '<') this.skipRedirection();
    else if (character === '\n') this.skipLineEnd();
    else return false;
    return true;
  }

  #readOpener(isQuoted: boolean): Opener | undefined {
    let opener: Opener | undefined;
    if (this.peek() === '`') opener = '`';
    else if (this.peek() !== '$') return undefined;
    else if (this.peek(1) === '(') opener = '(';
    else if (this.peek(1) === '{') opener = isQuoted ? '"${' : '${';
    else if (this.peek(1) === "'" && !isQuoted) opener = "$'";
    if (opener) this.offset += opener === '`' ? 1 : 2;
    return opener;
  }

  /** Whether the backslash at the cursor escapes the next character. */
  #isEscape(quote: string): boolean {
    const next = this.peek(1);
    return next !== '' && (quote === '' || (quote === '"' && '$`"\\\n'.includes(next)));
  }

  #take(): string {
    const character = this.peek();
    this.offset = character === '\n' ? this.source.lineAt(this.offset).next : this.offset + 1;
    return character;
  }
}
