import { quote, WikiError } from '../../errors.js';

/** `linear` is RE2, whose time grows only with the text. `backtracking` is JavaScript's own, with the `v` flag. */
export type PatternEngine = 'linear' | 'backtracking';

export interface Translation {
  /** Python's group `n` is named `g<n>` here. */
  readonly source: string;
  /** Those of the flags `i`, `m` and `s` that the pattern sets. */
  readonly flags: string;
  readonly groups: number;
  /** Set if the pattern has look-around, a back-reference or an atomic part, which RE2 lacks. */
  readonly needsBacktracking: boolean;
  /** RE2 cannot look ahead, so its `$` consumes a final newline. These groups hold it, and it is no part of a match. */
  readonly newlineGroups: readonly string[];
}

/** Python's classes know all of Unicode, and those of both engines only ASCII. */
const unicodeClasses: Readonly<Record<string, string>> = {
  d: String.raw`\p{Nd}`,
  w: String.raw`\p{L}\p{N}_`,
  s: String.raw`\t-\r\x1c-\x1f\x85\p{Z}`,
};
const asciiSpace = String.raw`\t-\r\x20`;
/** What `\S` matches, as ranges of code points, since RE2 has no complement inside brackets. */
const nonSpaces = {
  unicode: '0-8 e-1b 21-84 86-9f a1-167f 1681-1fff 200b-2027 202a-202e 2030-205e 2060-2fff 3001-10ffff',
  ascii: '0-8 e-1f 21-10ffff',
};
const controlCodes: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

export const patternError = (pattern: string, cause: string): WikiError =>
  new WikiError('bad_request', `The pattern ${quote(pattern)} ${cause}.`);

/** Respells a pattern of Python's `re` for one of our engines. */
export function translate(pattern: string, engine: PatternEngine): Translation {
  return new Translator(pattern, engine).run();
}

class Translator {
  #offset = 0;
  #needsBacktracking = false;
  #atomicParts = 0;
  /** Whether a `$` may have matched just before the current offset. */
  #followsDollar = false;
  #scopedMultiline: boolean | undefined;
  readonly #newlineGroups: string[] = [];
  readonly #flags = new Set<string>();
  /** The name of each capturing group, in order. An unnamed group has an empty name. */
  readonly #groupNames: string[] = [];

  constructor(
    private readonly pattern: string,
    private readonly engine: PatternEngine,
  ) {}

  run(): Translation {
    const source = this.#sequence();
    if (this.#offset < this.pattern.length) throw this.#error('has a ) that closes nothing');
    const flags = [...'ims'].filter((flag) => this.#flags.has(flag)).join('');
    return {
      source,
      flags,
      groups: this.#groupNames.length,
      needsBacktracking: this.#needsBacktracking,
      newlineGroups: this.#newlineGroups,
    };
  }

  /** Translates everything up to a closing parenthesis or the end of the pattern. */
  #sequence(): string {
    let source = '';
    let someBranchEndsInDollar = false;
    this.#skipIgnored();
    while (this.#offset < this.pattern.length && this.pattern[this.#offset] !== ')') {
      if (this.#take(/\|/y)) {
        source += '|';
        someBranchEndsInDollar ||= this.#followsDollar;
        this.#followsDollar = false;
      } else {
        // What follows a `$` may need the newline that RE2 would have consumed.
        if (this.#followsDollar) this.#needsBacktracking = true;
        source += this.#repeated(this.#atom());
      }
      this.#skipIgnored();
    }
    this.#followsDollar ||= someBranchEndsInDollar;
    return source;
  }

  /** Skips comments and, under `(?x)`, white space. It also records flags for the whole pattern. */
  #skipIgnored(): void {
    for (;;) {
      const flags = this.#take(/\(\?([aiLmsux]+)\)|\(\?#[^)]*\)/y);
      for (const flag of flags?.[1] ?? '') this.#flags.add(flag);
      if (flags) continue;
      const spaceOrComment = this.#flags.has('x') && this.#take(/\s+|#.*/y);
      if (!spaceOrComment) return;
    }
  }

  /**
   * Appends the quantifier that follows an atom, if any. A possessive one becomes an atomic group.
   */
  #repeated(atom: string): string {
    this.#skipIgnored();
    const [, count, mode] = this.#take(/([*+?]|\{(?:\d+|\d*,\d*)\})([?+]?)/y) ?? [];
    if (count === undefined) return atom;
    const repeat = atom + count.replace('{,', '{0,');
    return mode === '+' ? this.#atomic(repeat) : repeat + mode;
  }

  #atom(): string {
    if (this.#take(/[*+?]/y)) throw this.#error('has nothing to repeat (for any text write .*)');
    if (this.#take(/\(/y)) return this.#group();
    if (this.#take(/\[/y)) return this.#set();
    if (this.#take(/\$/y)) return this.#dollar();
    const anchor = this.#take(/[.^]|\\[bB]/y)?.[0];
    if (anchor) return anchor;
    if (this.#take(/\\A/y)) return this.engine === 'linear' ? '\\A' : '(?<![\\s\\S])';
    if (this.#take(/\\[Zz]/y)) return this.engine === 'linear' ? '\\z' : '(?![\\s\\S])';
    const letter = this.#take(/\\([dsw])/iy)?.[1];
    if (letter) return this.#wholeClass(letter);
    const group = this.#take(/\\(?![0-7]{3})([1-9]\d?)/y)?.[1];
    return group ? this.#backReference(Number(group)) : this.#character();
  }

  /** Python's `$` matches at the end and before a final newline, or under `(?m)` before any newline. */
  #dollar(): string {
    const isMultiline = this.#scopedMultiline ?? this.#flags.has('m');
    if (this.engine === 'backtracking') return isMultiline ? '(?![^\\n])' : '(?=\\n?(?![\\s\\S]))';
    if (isMultiline) return '$';
    this.#followsDollar = true;
    const name = `n${this.#newlineGroups.length}`;
    this.#newlineGroups.push(name);
    return `(?:(?<${name}>\\n)?\\z)`;
  }

  /** A group such as `(?:...)` or `(?m:...)`, whose flags hold only inside it. */
  #groupWithFlags(kind: string): string {
    const outer = this.#scopedMultiline;
    if (kind.includes('m')) this.#scopedMultiline = !/-.*m/.test(kind);
    const body = this.#groupBody();
    this.#scopedMultiline = outer;
    return `(${kind}${body})`;
  }

  #group(): string {
    const reference = this.#take(/\?P=([^)]+)\)/y)?.[1];
    if (reference) return this.#backReference(this.#groupNames.indexOf(reference) + 1);
    if (this.#take(/\?>/y)) return this.#atomic(this.#groupBody());
    const kind = this.#take(/\?(?:<?[=!]|[ims]*(?:-[ims]+)?:)/y)?.[0];
    if (kind?.endsWith(':')) return this.#groupWithFlags(kind);
    if (kind) {
      this.#needsBacktracking = true;
      // The outer group lets it be repeated, as Python allows.
      return `(?:(${kind}${this.#groupBody()}))`;
    }
    const name = this.#take(/\?P?<([\p{L}_][\p{L}\p{N}_]*)>/uy)?.[1] ?? '';
    if (this.#take(/\?/y)) throw this.#error('has a kind of (?...) group that is not supported');
    const number = this.#groupNames.push(name);
    return `(?<g${number}>${this.#groupBody()})`;
  }

  #groupBody(): string {
    const body = this.#sequence();
    if (!this.#take(/\)/y)) throw this.#error('lacks a )');
    return body;
  }

  #backReference(group: number): string {
    if (group < 1 || group > this.#groupNames.length) throw this.#error('refers to a group that it does not have');
    this.#needsBacktracking = true;
    return `\\k<g${group}>`;
  }

  /**
   * Imitates an atomic group, which JavaScript lacks. The engine never backtracks into a
   * look-ahead, so the text is captured in one and then consumed by a back-reference.
   */
  #atomic(source: string): string {
    this.#needsBacktracking = true;
    this.#atomicParts += 1;
    return `(?:(?=(?<a${this.#atomicParts}>${source}))\\k<a${this.#atomicParts}>)`;
  }

  #set(): string {
    let source = this.#take(/\^/y) ? '[^' : '[';
    do {
      if (this.#offset >= this.pattern.length) throw this.#error('lacks a ]');
      const letter = this.#take(/\\([dsw])/iy)?.[1];
      if (letter) {
        source += this.#classInSet(letter);
      } else {
        source += this.#character();
        const isRange = this.#take(/-(?!\]|\\[dsw]|$)/iy) !== undefined;
        if (isRange) source += `-${this.#character()}`;
      }
    } while (!this.#take(/\]/y));
    return `${source}]`;
  }

  #wholeClass(letter: string): string {
    const lower = letter.toLowerCase();
    if (this.#flags.has('a') && lower !== 's') return `\\${letter}`;
    return `[${letter === lower ? '' : '^'}${this.#classInSet(lower)}]`;
  }

  #classInSet(letter: string): string {
    const isAscii = this.#flags.has('a');
    if (letter === 'S') {
      const ranges = nonSpaces[isAscii ? 'ascii' : 'unicode'];
      return ranges.replace(/(\w+) ?/g, (_, hex: string) => this.#spelled(Number.parseInt(hex, 16)));
    }
    if (isAscii) return letter === 's' ? asciiSpace : `\\${letter}`;
    if (letter === 'D') return String.raw`\P{Nd}`;
    // Only the `v` flag lets one set hold the complement of another.
    if (letter === 'W') this.#needsBacktracking = true;
    return unicodeClasses[letter] ?? this.#wholeClass(letter);
  }

  /** Translates one literal character, spelled so that neither engine can take it for syntax. */
  #character(): string {
    const code = this.#take(/\\/y) ? this.#escapedCode() : this.#codePoint();
    if (code > 0x10ffff) throw this.#error('names a character beyond Unicode');
    return this.#spelled(code);
  }

  #spelled(code: number): string {
    if (/\w/.test(String.fromCodePoint(code))) return String.fromCodePoint(code);
    return `\\${this.engine === 'linear' ? 'x' : 'u'}{${code.toString(16)}}`;
  }

  #escapedCode(): number {
    const hex = this.#take(/x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}/y)?.[0];
    if (hex) return Number.parseInt(hex.slice(1), 16);
    const octal = this.#take(/[0-7]{1,3}/y)?.[0];
    if (octal) return Number.parseInt(octal, 8);
    const letter = this.#take(/[a-z\d]/iy)?.[0];
    const code = letter === undefined ? this.#codePoint() : controlCodes[letter];
    if (code === undefined) throw this.#error(`has the unknown escape \\${letter}`);
    return code;
  }

  #codePoint(): number {
    const code = this.#take(/./suy)?.[0].codePointAt(0);
    if (code === undefined) throw this.#error('ends in a backslash');
    return code;
  }

  /** Consumes the text that a sticky expression matches at the current offset, if it matches. */
  #take(shape: RegExp): RegExpExecArray | undefined {
    shape.lastIndex = this.#offset;
    const match = shape.exec(this.pattern) ?? undefined;
    if (match) this.#offset = shape.lastIndex;
    return match;
  }

  #error(cause: string): WikiError {
    return patternError(this.pattern, `${cause}, near character ${this.#offset}`);
  }
}
