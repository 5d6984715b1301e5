import { quote } from '../../errors.js';
import { dataOfOperand, isBlankOperand, type Operand, textOfOperand } from './operand.js';

/** What an operation gives where Python would raise. A filter then matches nothing, and a formula gives a blank. */
export class Failure {
  /** @param cause a sentence without its full stop */
  constructor(readonly cause: string) {}
}

export type Outcome = Operand | Failure;
export type Operation = (...operands: Operand[]) => Outcome;

/** A calculation with a blank has no result, but that is nobody's fault, and so no problem. */
export const blankOperand = new Failure('A value is blank');

/** The failure for an operand that is not what an operation needs. */
export const notA = (wanted: string, operand: Operand, advice = ''): Failure =>
  isBlankOperand(dataOfOperand(operand))
    ? blankOperand
    : new Failure(`${quote(textOfOperand(operand))} is not ${wanted}${advice}`);
