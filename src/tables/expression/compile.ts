import { WikiError } from '../../errors.js';
import { Failure, type Outcome } from './failure.js';
import { dataOfOperand, isBlankOperand, type Operand } from './operand.js';
import { isTrue, type SeriesFunction } from './operations.js';
import type { Expression } from './parse-expression.js';

export type Evaluate<T> = (subject: T) => Outcome;

/** Says how to read a name from the subject of an expression, or throws for an unknown name. */
export type Bind<T> = (name: string) => (subject: T) => Operand;

/** Says how to evaluate a function that looks at other rows. It is called for inner calls before outer ones. */
export type BindSeries<T> = (name: SeriesFunction, operand: Evaluate<T>) => Evaluate<T>;

function withoutSeries(name: SeriesFunction): never {
  throw new WikiError('bad_request', `${name}() needs the rows of a table, so it works only in a formula or a filter.`);
}

export const passes = (outcome: Outcome): boolean => !(outcome instanceof Failure) && isTrue(outcome);

/** Turns an expression into a test, which a subject does not pass if the expression fails for it. */
export function compileTest<T>(expression: Expression, bind: Bind<T>): (subject: T) => boolean {
  const evaluate = compile(expression, bind);
  return (subject) => passes(evaluate(subject));
}

/** Turns an expression into a function. Nothing of the user's text is ever run as code. */
export function compile<T>(
  expression: Expression,
  bind: Bind<T>,
  bindSeries: BindSeries<T> = withoutSeries,
): Evaluate<T> {
  if (expression.type === 'constant') return () => expression.value;
  if (expression.type === 'name') return bind(expression.name);
  const operands = expression.operands.map((operand) => compile(operand, bind, bindSeries));
  switch (expression.type) {
    case 'and':
      return firstThat(operands, (outcome) => !passes(outcome));
    case 'or':
      return firstThat(operands, (outcome) => outcome instanceof Failure || isTrue(outcome));
    case 'default':
      return firstThat(operands, (outcome) => !(outcome instanceof Failure) && !isBlankOperand(dataOfOperand(outcome)));
    case 'if': {
      const [whenTrue, condition, whenFalse] = operands as [Evaluate<T>, Evaluate<T>, Evaluate<T>];
      return (subject) => {
        const verdict = condition(subject);
        if (verdict instanceof Failure) return verdict;
        return isTrue(verdict) ? whenTrue(subject) : whenFalse(subject);
      };
    }
    case 'series':
      return bindSeries(expression.name, operands[0] ?? (() => null));
    case 'apply':
      return (subject) => {
        const values: Operand[] = [];
        for (const operand of operands) {
          const value = operand(subject);
          if (value instanceof Failure) return value;
          values.push(value);
        }
        return expression.operation(...values);
      };
  }
}

/** Evaluates operands until one decides the outcome, as `or` does in Python. If none does, the last is the result. */
function firstThat<T>(operands: readonly Evaluate<T>[], decides: (outcome: Outcome) => boolean): Evaluate<T> {
  return (subject) => {
    let outcome: Outcome = null;
    for (const operand of operands) {
      outcome = operand(subject);
      if (decides(outcome)) break;
    }
    return outcome;
  };
}
