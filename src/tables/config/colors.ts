import { parseColor } from '../../color.js';
import { type Problem, quote, WikiError } from '../../errors.js';
import type { Data } from '../../formats/core/data.js';
import { compileTest } from '../expression/compile.js';
import { type Operand, operandOf } from '../expression/operand.js';
import { parseExpression } from '../expression/parse-expression.js';
import type { Reading } from '../values/reading.js';
import { linesOf, type Setting, settingLocation } from './setting.js';

export interface ColorRule {
  readonly color: string;
  /** Makes the rule's test for a column with this reading. */
  testFor(reading: Reading): (value: Data) => boolean;
}

/** Reads `colors`. A malformed line is added to `problems` and skipped. */
export function parseColors(setting: Setting, problems: Problem[]): ColorRule[] {
  return linesOf(setting).flatMap((line) => {
    try {
      return [parseRule(line.value)];
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
      problems.push({
        code: 'invalid',
        detail: `${error.message} This colour line is skipped.`,
        ...settingLocation(line),
      });
      return [];
    }
  });
}

function parseRule(line: string): ColorRule {
  const colon = line.lastIndexOf(':');
  if (colon < 0) throw new WikiError('invalid', `${quote(line)} is neither value:colour nor (expression):colour.`);
  const condition = line.slice(0, colon).trim();
  const color = line.slice(colon + 1).trim();
  if (parseColor(color) === undefined) {
    throw new WikiError('invalid', `${quote(color)} is no colour: use a name, #rgb, #rrggbb or rgb(r, g, b).`);
  }
  if (!condition.startsWith('(')) return { color, testFor: (reading) => reading.isOrHolds(condition) };
  const matches = compileTest<Operand>(parseExpression(condition), (name) => {
    if (name === 'value') return (value) => value;
    throw new WikiError('invalid', `A colour's expression knows only "value", not ${quote(name)}; text needs quotes.`);
  });
  return { color, testFor: (reading) => (value) => matches(operandOf(value, reading)) };
}
