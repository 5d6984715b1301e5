/* An answer that rests on a guess, or leaves values out, says so in a problem. Without it, it would look complete. */

import { type Problem, quote } from '../../errors.js';
import { isNumeric } from '../../formats/core/data.js';
import { numericOperations, orderingOperations } from '../expression/operations.js';
import type { Expression } from '../expression/parse-expression.js';
import type { ColumnValues } from '../records/column-values.js';
import type { TableSchema } from '../records/table-schema.js';
import { textOf } from '../values/cell-values.js';
import { isAmbiguousDate, parseDate } from '../values/dates.js';
import { isAmbiguousText, parseNumber } from '../values/numbers.js';

type Positions = Int32Array | readonly number[];

/** Reports what is doubtful when the values at these positions are compared or added. Each doubt is listed once. */
export function reportDoubts(values: ColumnValues, positions: Positions, schema: TableSchema): void {
  reportNotation(values, positions, schema);
  const { name, reading, measures } = values;
  if (!measures.hasUnread || (reading.kind !== 'number' && reading.kind !== 'date')) return;
  if (schema.hasReported(`unread ${reading.kind} ${name}`)) return;
  const passedOver = positions.filter((position) => values.isPassedOverAt(position));
  if (passedOver.length === 0) return;
  // The best example is one that an attribute would mend, and not a mere `n/a`.
  const position = passedOver.find((candidate) => /\d/.test(values.index.cellAt(candidate).text)) ?? passedOver[0];
  const text = textOf(values.valueAt(position as number));
  const which = `${passedOver.length} in all, such as ${quote(text)}`;
  const detail = `Values of ${quote(name)} that do not read as ${reading.kind}s are passed over (${which}).`;
  schema.report(`unread ${reading.kind} ${name}`, `${detail} ${adviceFor(text, values)}`, position);
  if (!/\d/.test(text)) schema.remarks.add(schema.problems.at(-1) as Problem);
}

/** Reports the doubts about each column that an expression orders or calculates with. */
export async function reportExpressionDoubts(
  expression: Expression,
  positions: Positions,
  schema: TableSchema,
): Promise<void> {
  if (!('operands' in expression)) return;
  const operation = expression.type === 'apply' ? expression.operation : undefined;
  const isOrdering = operation !== undefined && orderingOperations.has(operation);
  const hasNumber = expression.operands.some((operand) => operand.type === 'constant' && isNumeric(operand.value));
  const needsNumbers = (operation !== undefined && numericOperations.has(operation)) || (isOrdering && hasNumber);
  for (const operand of expression.operands) {
    if (operand.type !== 'name') {
      await reportExpressionDoubts(operand, positions, schema);
    } else if (isOrdering || needsNumbers) {
      const column = schema.resolve(operand.name);
      const kind = needsNumbers && schema.readingOf(column).kind === 'text' ? 'number' : undefined;
      reportDoubts(await schema.valuesOf(column, kind), positions, schema);
    }
  }
}

function adviceFor(text: string, { name, reading }: ColumnValues): string {
  const { kind, decimal = '.', unit, dateFormat } = reading.notation;
  if (kind === 'date') {
    const date = parseDate(text);
    if (dateFormat) return `The column has date_format=${dateFormat.text}.`;
    if (date && isAmbiguousDate(date))
      return `The column does not show whether the day comes first. ${orderAdvice(name)}`;
    return `If they are dates, give their date_format under field=${name}.`;
  }
  const number = parseNumber(text);
  if (number?.digits[decimal] !== undefined) return `The column's numbers ${unit ? `are in ${unit}` : 'have no unit'}.`;
  return `The decimal mark is taken to be ${quote(decimal)}; decimal under field=${name} sets it.`;
}

const orderAdvice = (name: string): string => `Write date_format=%d/%m/%Y or date_format=%m/%d/%Y under field=${name}.`;

/** Reports a notation that the column's values leave open, or in which they disagree. */
export function reportNotation(values: ColumnValues, positions: Positions, schema: TableSchema): void {
  const { name, reading } = values;
  const verdict = schema.tallyOf(name)?.verdict;
  const rules = schema.rulesOf(name);
  const report = (isExample: (text: string) => boolean, detailFor: (example: string) => string): void => {
    const position = positions.find((candidate) => isExample(values.index.cellAt(candidate).text));
    if (position === undefined) return;
    schema.report(`notation ${reading.kind} ${name}`, detailFor(quote(textOf(values.valueAt(position)))), position);
  };

  if (reading.kind === 'number' && verdict?.lacksDecimal && !rules?.decimal) {
    const advice = `Write decimal=. or decimal=, under field=${name}.`;
    report(
      isAmbiguousText,
      (example) => `No value settles the decimal mark of ${quote(name)}, so ${example} is read with a point. ${advice}`,
    );
  } else if (reading.kind === 'date' && verdict?.hasBothOrders && !rules?.dateFormat) {
    report(
      (text) => /^\D*\d\d?[-/]\d/.test(text),
      (example) =>
        `Some dates of ${quote(name)}, which has ${example}, put the day first and others the month. ${orderAdvice(name)}`,
    );
  } else if (reading.kind === 'text' && verdict?.hasManyUnits && !reading.notation.isDeclared) {
    const advice = `Use one unit, or write type=Text under field=${name}.`;
    report(
      (text) => Boolean(parseNumber(text)?.unit),
      (example) => `The numbers of ${quote(name)}, such as ${example}, differ in unit and compare as text. ${advice}`,
    );
  }
}
