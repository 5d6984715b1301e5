import { quote, type WikiError } from '../../errors.js';
import { type Data, toNumber } from '../../formats/core/data.js';
import type { Operation } from './failure.js';
import { type Callable, operations, type SeriesFunction } from './operations.js';
import { type ExpressionToken, syntaxError, tokenize } from './tokens.js';

export type Expression =
  | { readonly type: 'constant'; readonly value: Data }
  | { readonly type: 'name'; readonly name: string; readonly start: number; readonly end: number }
  /** The operands of `a if c else b` are in that order. */
  | { readonly type: 'and' | 'or' | 'if' | 'default'; readonly operands: readonly Expression[] }
  | { readonly type: 'series'; readonly name: SeriesFunction; readonly operands: readonly Expression[] }
  | { readonly type: 'apply'; readonly operation: Operation; readonly operands: readonly Expression[] };

const maxDepth = 50;
const constants = new Map<string, Data>(Object.entries({ True: true, False: false, None: null }));
const keywords = new Set(['and', 'or', 'not', 'in', 'is']);

const none: Expression = { type: 'constant', value: null };
const apply = (operation: Operation, ...operands: Expression[]): Expression => ({ type: 'apply', operation, operands });

/** Parses the Python subset that formulas, filters and colours share. */
export function parseExpression(source: string): Expression {
  return new Parser(source).whole();
}

/** A column's name as an expression spells it. */
export function printName(name: string): string {
  const isPlain = /^[\p{L}_][\p{L}\p{N}_]*(?:\.[\p{L}\p{N}_]+)*$/u.test(name);
  return isPlain && !keywords.has(name) && !constants.has(name) ? name : `\`${name.replaceAll('`', '``')}\``;
}

/** Every use of a name, in the order written. */
export function namesIn(expression: Expression): Extract<Expression, { type: 'name' }>[] {
  if (expression.type === 'constant') return [];
  // A chained comparison holds its middle operand twice.
  return expression.type === 'name' ? [expression] : [...new Set(expression.operands.flatMap(namesIn))];
}

/** Whether the expression, or any part of it, passes a test. */
export const hasPart = (expression: Expression, test: (part: Expression) => boolean): boolean =>
  test(expression) || ('operands' in expression && expression.operands.some((operand) => hasPart(operand, test)));

export const usesSeries = (expression: Expression): boolean => hasPart(expression, ({ type }) => type === 'series');

/** A recursive-descent parser whose methods follow the levels of Python's operator precedence. */
class Parser {
  readonly #tokens: ExpressionToken[];
  #tokenIndex = 0;
  #depth = 0;

  constructor(private readonly source: string) {
    this.#tokens = tokenize(source);
  }

  whole(): Expression {
    const expression = this.#conditional();
    if (this.#next.type !== 'end') throw this.#unexpected('an operator');
    return expression;
  }

  #conditional(): Expression {
    return this.#nested(() => {
      const value = this.#or();
      if (!this.#take('if')) return value;
      const condition = this.#or();
      this.#expect('else');
      return { type: 'if', operands: [value, condition, this.#conditional()] };
    });
  }

  #or(): Expression {
    return this.#joined('or', () => this.#joined('and', () => this.#not()));
  }

  #joined(type: 'and' | 'or', operand: () => Expression): Expression {
    const first = operand();
    const operands = [first];
    while (this.#take(type)) operands.push(operand());
    return operands.length > 1 ? { type, operands } : first;
  }

  #not(): Expression {
    if (!this.#take('not')) return this.#comparison();
    return this.#nested(() => apply(operations.not, this.#not()));
  }

  /**
   * Reads `1 < x < 5` as `1 < x and x < 5`. The middle operand is evaluated twice, so it may not
   * hold an `and`, an `or` or another chain: nesting would double the work at each level.
   */
  #comparison(): Expression {
    let left = this.#sum();
    const links: Expression[] = [];
    for (let operation = this.#comparator(); operation; operation = this.#comparator()) {
      if (links.length > 0 && hasLogic(left)) throw this.#error('chains a comparison through another; use "and"');
      const right = this.#sum();
      links.push(apply(operation, left, right));
      left = right;
    }
    return links.length > 1 ? { type: 'and', operands: links } : (links[0] ?? left);
  }

  #comparator(): Operation | undefined {
    if (this.#take('is')) return operations.comparisons.get(this.#take('not') ? '!=' : '==');
    if (!this.#take('not')) return this.#takeFrom(operations.comparisons);
    this.#expect('in');
    return operations.comparisons.get('not in');
  }

  #sum(): Expression {
    return this.#leftToRight(operations.sums, () => this.#leftToRight(operations.products, () => this.#signed()));
  }

  #leftToRight(table: ReadonlyMap<string, Operation>, operand: () => Expression, left = operand()): Expression {
    const operation = this.#takeFrom(table);
    if (!operation) return left;
    return this.#nested(() => this.#leftToRight(table, operand, apply(operation, left, operand())));
  }

  #signed(): Expression {
    const sign = this.#takeFrom(operations.signs);
    return sign ? this.#nested(() => apply(sign, this.#signed())) : this.#suffixes(this.#atom());
  }

  /** Reads the method calls and subscripts after a value. */
  #suffixes(subject: Expression): Expression {
    if (this.#take('[')) return this.#nested(() => this.#suffixes(this.#subscript(subject)));
    if (!this.#take('.')) return subject;
    return this.#nested(() => this.#suffixes(this.#call(operations.methods, 'method', [subject])));
  }

  #subscript(subject: Expression): Expression {
    const first = this.#is(':') ? none : this.#conditional();
    const result = this.#take(':')
      ? apply(operations.slice, subject, first, this.#is(']') ? none : this.#conditional())
      : apply(operations.element, subject, first);
    this.#expect(']');
    return result;
  }

  #call(table: ReadonlyMap<string, Callable>, kind: string, subject: Expression[]): Expression {
    const { text, start } = this.#next;
    const callable = this.#takeFrom(table);
    if (!callable) {
      throw this.#error(`has the unknown ${kind} ${quote(text)} (known: ${[...table.keys()].join(', ')})`);
    }
    this.#expect('(');
    const { does, counts } = callable;
    const given = this.#listUpTo(')');
    const isEnough = counts.includes(Infinity) && given.length >= Math.min(...counts);
    if (!isEnough && !counts.includes(given.length)) {
      const words = counts.map((count) => ['no', 'one', 'two', 'three'][count] ?? 'more').join(' or ');
      throw syntaxError(
        this.source,
        start,
        `must give ${text}() ${words} argument${Math.max(...counts) > 1 ? 's' : ''}`,
      );
    }
    const operands = [...subject, ...given];
    if (typeof does === 'function') return { type: 'apply', operation: does, operands };
    return does === 'default' ? { type: does, operands } : { type: 'series', name: does, operands };
  }

  #atom(): Expression {
    if (this.#take('[')) return { type: 'apply', operation: operations.list, operands: this.#listUpTo(']') };
    if (this.#take('(')) return this.#parenthesised();
    const { type, text, start, end } = this.#next;
    if (type === 'symbol' || type === 'end' || (type === 'name' && keywords.has(text))) {
      throw this.#unexpected('a value');
    }
    if (type === 'name' && this.#is('(', 1)) return this.#call(operations.functions, 'function', []);
    this.#tokenIndex += 1;
    if (type === 'string') return { type: 'constant', value: text };
    if (type === 'number') {
      const isLong = text.length > 15 && /^(?:0|[1-9]\d*)(?:\.\d+)?$/.test(text);
      return { type: 'constant', value: isLong ? toNumber(text) : Number(text) };
    }
    const value = type === 'name' ? constants.get(text) : undefined;
    return value === undefined ? { type: 'name', name: text, start, end } : { type: 'constant', value };
  }

  #parenthesised(): Expression {
    const first = this.#conditional();
    if (this.#take(',')) {
      return { type: 'apply', operation: operations.list, operands: [first, ...this.#listUpTo(')')] };
    }
    this.#expect(')');
    return first;
  }

  #listUpTo(closer: string): Expression[] {
    const elements: Expression[] = [];
    while (!this.#take(closer)) {
      elements.push(this.#conditional());
      if (!this.#take(',') && !this.#is(closer)) throw this.#unexpected(quote(closer));
    }
    return elements;
  }

  #nested(parse: () => Expression): Expression {
    this.#depth += 1;
    if (this.#depth > maxDepth) throw this.#error(`nests more than ${maxDepth} deep`);
    const expression = parse();
    this.#depth -= 1;
    return expression;
  }

  get #next(): ExpressionToken {
    return this.#tokens[this.#tokenIndex] as ExpressionToken;
  }

  #is(word: string, ahead = 0): boolean {
    const token = this.#tokens[this.#tokenIndex + ahead];
    return token?.text === word && (token.type === 'symbol' || token.type === 'name');
  }

  #take(word: string): boolean {
    if (!this.#is(word)) return false;
    this.#tokenIndex += 1;
    return true;
  }

  #takeFrom<T>(table: ReadonlyMap<string, T>): T | undefined {
    const { text } = this.#next;
    return table.has(text) && this.#take(text) ? table.get(text) : undefined;
  }

  #expect(word: string): void {
    if (!this.#take(word)) throw this.#unexpected(quote(word));
  }

  #unexpected(wanted: string): WikiError {
    const instead = this.#next.type === 'end' ? '' : `, not ${quote(this.#next.text)},`;
    return this.#error(`needs ${wanted}${instead}`);
  }

  #error(cause: string): WikiError {
    return syntaxError(this.source, this.#next.start, cause);
  }
}

const hasLogic = (expression: Expression): boolean =>
  hasPart(expression, ({ type }) => type === 'and' || type === 'or');
