import type { Operand } from './operand.js';
import { isTrue } from './operations.js';
import type { Expression } from './parse-expression.js';

type Evaluate<T> = (subject: T) => Operand | undefined;

/** Says how to read a name from the subject of a test, or throws for an unknown name. */
export type Bind<T> = (name: string) => (subject: T) => Operand;

/** Turns an expression into a test. Nothing of the user's text is ever run as code. */
export function compileTest<T>(expression: Expression, bind: Bind<T>): (subject: T) => boolean {
  const evaluate = compile(expression, bind);
  return (subject) => isTrue(evaluate(subject));
}

function compile<T>(expression: Expression, bind: Bind<T>): Evaluate<T> {
  if (expression.type === 'constant') return () => expression.value;
  if (expression.type === 'name') return bind(expression.name);
  const operands = expression.operands.map((operand) => compile(operand, bind));
  if (expression.type !== 'apply') return shortCircuit(operands, expression.type === 'or');
  const { operation } = expression;
  return (subject) => {
    const values = operands.map((operand) => operand(subject));
    return values.includes(undefined) ? undefined : operation(...(values as Operand[]));
  };
}

/** Evaluates `and` or `or`. As in Python, the result is the operand that decided the outcome. */
function shortCircuit<T>(operands: readonly Evaluate<T>[], stopsAt: boolean): Evaluate<T> {
  return (subject) => {
    let value: Operand | undefined;
    for (const operand of operands) {
      value = operand(subject);
      if (value === undefined || isTrue(value) === stopsAt) break;
    }
    return value;
  };
}
