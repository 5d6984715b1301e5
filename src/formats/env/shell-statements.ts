import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { ShellScanner, type ShellWord } from './shell-words.js';

/** Whole lines that the shell reads together: a command with all its quotes, here-documents and inner commands. */
export interface Statement extends Range {
  /** The words of each simple command that always runs, and runs in this very shell. */
  readonly commands: readonly (readonly ShellWord[])[];
  /** Whether it is one such command and nothing else but a comment. */
  readonly isSimple: boolean;
  readonly isComment: boolean;
  readonly hasTrailingComment: boolean;
  /** Something in it that is never closed, so that it runs to the end of the text. */
  readonly unclosed?: { readonly what: string; readonly offset: number };
}

/** The words that open a compound command, each with the word that closes it. */
const compounds = new Map([
  ['if', 'fi'],
  ['case', 'esac'],
  ['for', 'done'],
  ['select', 'done'],
  ['while', 'done'],
  ['until', 'done'],
  ['{', '}'],
]);
/** After these words comes the first word of a command. */
const connectives = new Set(['if', 'while', 'until', '{', 'then', 'do', 'else', 'elif', '!']);

/** Splits shell text into statements. A blank line is one too. */
export function* statementsIn(source: Source, range: Range): Generator<Statement> {
  const scanner = new ShellScanner(source, range);
  while (!scanner.isAtEnd) yield new StatementReader(source, scanner).read();
}

class StatementReader {
  readonly #commands: ShellWord[][] = [];
  /** The compound commands that are open, the innermost last. */
  readonly #open: { readonly opener: string; readonly closer: string; readonly offset: number }[] = [];
  /** The words of the present command. */
  #words: ShellWord[] = [];
  /** Whether the present command follows `&&`, `||` or `|`, so that it may not run, or not in this shell. */
  #isChained = false;
  #isSimple = true;
  #unclosed: Statement['unclosed'];

  constructor(
    private readonly source: Source,
    private readonly scanner: ShellScanner,
  ) {}

  read(): Statement {
    const { scanner } = this;
    const start = scanner.offset;
    let hasComment = false;
    for (scanner.skipBlanks(); !scanner.isAtEnd; scanner.skipBlanks()) {
      const character = scanner.peek();
      if (character === '#') {
        hasComment = true;
        scanner.skipComment();
      } else if (character === '\n') {
        if (this.#words.length > 0) this.#endCommand('\n');
        scanner.skipLineEnd();
        if (this.#open.length === 0 && !this.#isChained) break;
      } else if (';&|<>()'.includes(character)) {
        this.#readOperator(character);
      } else {
        this.#readWord();
      }
    }
    this.#endCommand('\n');

    const [outermost] = this.#open;
    const offset = scanner.unclosedHereDocument;
    if (offset !== undefined) this.#unclosed ??= { what: 'here-document', offset };
    if (outermost) this.#unclosed ??= { what: `"${outermost.opener}"`, offset: outermost.offset };
    const commands = this.#commands;
    return {
      start,
      end: scanner.offset,
      commands,
      isSimple: this.#isSimple && commands.length === 1,
      isComment: hasComment && this.#isSimple && commands.length === 0,
      hasTrailingComment: hasComment && commands.length > 0,
      unclosed: this.#unclosed,
    };
  }

  #readOperator(character: string): void {
    const { scanner } = this;
    if (character !== ';') this.#isSimple = false;
    if (character === '<' || character === '>') {
      scanner.skipRedirection();
      return;
    }
    const offset = scanner.offset;
    const isDoubled = scanner.peek(1) === character && character !== ')';
    scanner.offset += isDoubled && character !== '(' ? 2 : 1;
    if (character === '(' && isDoubled) {
      if (!scanner.skipExpansion('((')) this.#unclosed ??= { what: '"(("', offset };
    } else if (character === '(') {
      // What stands before the bracket is the name of a function or an array, and no command.
      this.#words = [];
      this.#open.push({ opener: '(', closer: ')', offset });
    } else if (character === ')') {
      // A bracket that closes nothing ends a pattern of `case`.
      this.#words = [];
      this.#close(')');
    } else {
      this.#endCommand(isDoubled ? character + character : character);
    }
  }

  #readWord(): void {
    const word = this.scanner.readWord();
    if (!word.isClosed) {
      this.#unclosed ??= { what: 'quote or bracket', offset: word.start };
      this.#words = [];
      return;
    }
    const text = this.source.slice(word);
    const isFunctionBody = text === '{' && this.#words.length === 2 && this.#words[0]?.value === 'function';
    if (isFunctionBody) this.#words = [];
    const isPattern = this.#open.at(-1)?.opener === 'case' && /[)|]/.test(this.scanner.peek()) && text !== 'esac';
    const mayBeReserved = this.#words.length === 0 && !isPattern && this.#open.at(-1)?.opener !== '(';
    if (mayBeReserved) {
      const closer = compounds.get(text);
      if (closer) this.#open.push({ opener: text, closer, offset: word.start });
      if (closer || connectives.has(text)) this.#isSimple = false;
      if (connectives.has(text) || this.#close(text)) return;
    }
    this.#words.push(word);
  }

  #close(closer: string): boolean {
    if (this.#open.at(-1)?.closer !== closer) return false;
    this.#open.pop();
    this.#isChained = false;
    return true;
  }

  /** @param operator what ends the command */
  #endCommand(operator: string): void {
    const runsHere = this.#open.length === 0 && !this.#isChained && operator !== '|' && operator !== '&';
    if (runsHere && this.#words.length > 0) this.#commands.push(this.#words);
    this.#words = [];
    this.#isChained = operator === '&&' || operator === '||' || operator === '|';
  }
}
