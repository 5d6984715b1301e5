import { quote, type WikiError } from '../../errors.js';
import { type Data, toNumber } from '../../formats/core/data.js';
import { type Operation, operations } from './operations.js';
import { type ExpressionToken, syntaxError, tokenize } from './tokens.js';

export type Expression =
  | { readonly type: 'constant'; readonly value: Data }
  | { readonly type: 'name'; readonly name: string; readonly start: number; readonly end: number }
  | { readonly type: 'and' | 'or'; readonly operands: readonly Expression[] }
  | { readonly type: 'apply'; readonly operation: Operation; readonly operands: readonly Expression[] };

const maxDepth = 50;
const constants = new Map<string, Data>(Object.entries({ True: true, False: false, None: null }));
const keywords = new Set(['and', 'or', 'not', 'in', 'is']);

const apply = (operation: Operation, ...operands: Expression[]): Expression => ({ type: 'apply', operation, operands });

/** Parses the Python subset that filters and colours share. */
export function parseExpression(source: string): Expression {
  return new Parser(source).whole();
}

/** Every use of a name, in the order written. */
export function namesIn(expression: Expression): Extract<Expression, { type: 'name' }>[] {
  if (expression.type === 'constant') return [];
  // A chained comparison holds its middle operand twice.
  return expression.type === 'name' ? [expression] : [...new Set(expression.operands.flatMap(namesIn))];
}

/** A recursive-descent parser whose methods follow the levels of Python's operator precedence. */
class Parser {
  readonly #tokens: ExpressionToken[];
  #tokenIndex = 0;
  #depth = 0;

  constructor(private readonly source: string) {
    this.#tokens = tokenize(source);
  }

  whole(): Expression {
    const expression = this.#or();
    if (this.#next.type !== 'end') throw this.#unexpected('an operator');
    return expression;
  }

  #or(): Expression {
    return this.#nested(() => this.#joined('or', () => this.#joined('and', () => this.#not())));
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
    return sign ? this.#nested(() => apply(sign, this.#signed())) : this.#methodCalls(this.#atom());
  }

  #methodCalls(subject: Expression): Expression {
    if (!this.#take('.')) return subject;
    return this.#nested(() => this.#methodCalls(this.#call(operations.methods, 'method', [subject])));
  }

  #call(table: ReadonlyMap<string, Operation>, kind: string, subject: Expression[]): Expression {
    const { text, start } = this.#next;
    const operation = this.#takeFrom(table);
    if (!operation) {
      throw this.#error(`has the unknown ${kind} ${quote(text)} (known: ${[...table.keys()].join(', ')})`);
    }
    this.#expect('(');
    const operands = [...subject, ...this.#listUpTo(')')];
    if (operands.length === operation.length) return { type: 'apply', operation, operands };
    const wanted = operation.length > subject.length ? 'one argument' : 'no argument';
    throw syntaxError(this.source, start, `must give ${text}() ${wanted}`);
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
      const isLongInteger = /^[1-9]\d{15,}$/.test(text);
      return { type: 'constant', value: isLongInteger ? toNumber(text) : Number(text) };
    }
    const value = type === 'name' ? constants.get(text) : undefined;
    return value === undefined ? { type: 'name', name: text, start, end } : { type: 'constant', value };
  }

  #parenthesised(): Expression {
    const first = this.#or();
    if (this.#take(',')) {
      return { type: 'apply', operation: operations.list, operands: [first, ...this.#listUpTo(')')] };
    }
    this.#expect(')');
    return first;
  }

  #listUpTo(closer: string): Expression[] {
    const elements: Expression[] = [];
    while (!this.#take(closer)) {
      elements.push(this.#or());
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

  #takeFrom(table: ReadonlyMap<string, Operation>): Operation | undefined {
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
  expression.type === 'apply' ? expression.operands.some(hasLogic) : 'operands' in expression;
