import { quote, WikiError } from '../../errors.js';
import type { Data } from '../../formats/core/data.js';
import { TimeSlice } from '../../time-slice.js';
import { passes } from '../expression/compile.js';
import { blankOperand, Failure } from '../expression/failure.js';
import { type Expression, namesIn, parseExpression, usesSeries } from '../expression/parse-expression.js';
import { Pattern } from '../pattern/pattern.js';
import type { ColumnIndex, IndexedValue } from '../records/column-index.js';
import type { ColumnValues } from '../records/column-values.js';
import type { TableSchema } from '../records/table-schema.js';
import { composed, fold, numberOf, textOf } from '../values/cell-values.js';
import { isAmbiguousText } from '../values/numbers.js';
import type { Bound, Reading, ValueKind } from '../values/reading.js';
import { elementReadingOf } from './element-reading.js';
import { keepByBound, keepByVerdict } from './keep-positions.js';
import { keepByValueList, parseValueList, type ValueList } from './matching/value-list.js';
import { reportDoubts, reportExpressionDoubts } from './reading-doubts.js';
import { compileForRows } from './row-expression.js';

interface Comparison {
  readonly column: string;
  readonly operator: string;
  readonly operand: string;
}

export type Condition = Comparison | ValueList | { readonly expression: Expression };

/** A column's name may have this many operators in it. */
const mostOperatorsInName = 16;

/**
 * A name may itself hold an operator or start with a parenthesis, so the longest listed column before an operator wins.
 */
export function parseFilter(line: string, schema: TableSchema): Condition {
  const list = line.endsWith(']') && parseValueList(line, schema);
  if (list) return list;
  const operators = [...line.matchAll(/=~|[=!<>]=|[=<>~]/g)].slice(0, mostOperatorsInName + 1);
  const afterColumn = operators.findLast(
    ({ index }) => index > 0 && schema.findListed(line.slice(0, index)) !== undefined,
  );
  if (!afterColumn && line.startsWith('(')) return { expression: parseExpression(line) };
  const match = afterColumn ?? operators[0];
  if (!match || match.index === 0) {
    const forms = 'Write a column, one of = != < <= > >= ~ =~, and a value; or an expression in parentheses.';
    throw new WikiError('bad_request', `${quote(line)} is no filter. ${forms}`);
  }
  const operand = line.slice(match.index + match[0].length).trim();
  return { column: line.slice(0, match.index).trim(), operator: match[0], operand };
}

/** Returns the positions that pass a filter, in the same order. */
export async function applyFilter(line: string, positions: Int32Array, schema: TableSchema): Promise<Int32Array> {
  const condition = parseFilter(line, schema);
  if ('expression' in condition) return keepByExpression(positions, line, condition.expression, schema);
  if ('values' in condition) return keepByValueList(positions, condition, schema);
  const { operator } = condition;
  const column = schema.resolve(condition.column);
  const operand = composed(condition.operand);
  if (/^[<>]/.test(operator)) return keepInRange(positions, { column, operator, operand }, schema);
  const index = await schema.indexOf(column);
  if (operator === '=~') {
    const pattern = await Pattern.compile(operand);
    const matches = await pattern.testEach(index.values.map((_, code) => index.cellOf(code).text));
    return keepByVerdict(positions, index.codes, Uint8Array.from(matches, Number));
  }
  if (operator === '~') {
    const part = fold(unquoted(operand));
    return keepByValue(positions, index, (cell) => cell.folded.includes(part));
  }
  const isEqual = await equalityTest(column, operand, positions, schema);
  return keepByValue(positions, index, operator === '!=' ? (cell, code) => !isEqual(cell, code) : isEqual);
}

type CellTest = (cell: IndexedValue, code: number) => boolean;

export const isQuoted = (operand: string): boolean =>
  operand.length >= 2 && operand.startsWith('"') && operand.endsWith('"');
export const unquoted = (operand: string): string => (isQuoted(operand) ? operand.slice(1, -1) : operand);

async function equalityTest(
  column: string,
  operand: string,
  positions: Int32Array,
  schema: TableSchema,
): Promise<CellTest> {
  const reading = schema.readingOf(column);
  const wildcard = isQuoted(operand) ? undefined : wildcardTest(operand);
  if (wildcard) {
    const matches = reading.inAnyElement((value) => wildcard(composed(textOf(value))));
    return ({ value }) => matches(value);
  }
  const text = unquoted(operand);
  const holds = reading.isOrHolds(text);
  if (reading.synonymsStamp !== undefined) return ({ value }) => holds(value);
  const bound = reading.boundOf(text);
  if (!bound) {
    const isList = reading.kind === 'list';
    return (cell) => (typeof cell.value === 'string' && !isList ? cell.text === text : holds(cell.value));
  }
  const values = await schema.valuesOf(column);
  reportDoubts(values, positions, schema);
  // The measures rule out nearly every value without its being parsed again.
  const { list } = values.measures;
  return ({ value }, code) =>
    !((list[code] as number) < bound.start || (list[code] as number) > bound.end) && holds(value);
}

/** Returns the test for an operand with a `*` at either end, or undefined if it has none. */
function wildcardTest(operand: string): ((text: string) => boolean) | undefined {
  const startsWithStar = operand.startsWith('*');
  const endsWithStar = operand.endsWith('*');
  const core = operand.slice(Number(startsWithStar), endsWithStar ? -1 : undefined);
  if (startsWithStar && endsWithStar) return (text) => text.includes(core);
  if (startsWithStar) return (text) => text.endsWith(core);
  if (endsWithStar) return (text) => text.startsWith(core);
  return undefined;
}

/** Whether the result of a comparison satisfies `<`, `<=`, `>` or `>=`. NaN satisfies none. */
const satisfies = (operator: string, difference: number): boolean =>
  difference === 0 ? operator.endsWith('=') : difference * (operator.startsWith('>') ? 1 : -1) > 0;

async function keepInRange(positions: Int32Array, comparison: Comparison, schema: TableSchema): Promise<Int32Array> {
  const { column, operator, operand } = comparison;
  const elementReading = await elementReadingOf(column, schema);
  if (elementReading) return keepByElement(positions, comparison, elementReading, schema);
  const text = unquoted(operand);
  const values = await schema.valuesOf(column, kindForBound(comparison, schema));
  const { reading } = values;
  const bound = reading.boundOf(text);
  if (bound) {
    reportDoubts(values, positions, schema);
    if (reading.kind === 'number' && reading.notation.decimal === ',' && text.includes('.') && isAmbiguousText(text)) {
      const detail = `${quote(column)} has decimal commas, so the bound ${quote(text)} is read as ${bound.start}.`;
      schema.report(`bound ${column}`, detail);
    }
    return keepByMeasure(positions, values, operator, bound);
  }
  if (reading.kind === 'number' || reading.kind === 'date') reportUnreadBound(column, text, reading, schema);
  else reportDoubts(values, positions, schema);
  return keepByValue(positions, values.index, (cell) => {
    return !reading.isBlank(cell.value) && satisfies(operator, compareTexts(cell.text, text));
  });
}

const compareTexts = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/**
 * A bound that is none of a column's numbers or dates is refused if their type is declared, and is a problem otherwise.
 */
function reportUnreadBound(column: string, text: string, reading: Reading, schema: TableSchema): void {
  const example = reading.kind === 'date' ? '2024-03-31' : `12 ${reading.notation.unit ?? ''}`.trim();
  const cause = `${quote(column)} holds ${reading.kind}s such as ${example}, and ${quote(text)} does not read as one`;
  if (reading.notation.isDeclared) throw new WikiError('bad_request', `${cause}.`, { field: column });
  schema.report(`bound ${column}`, `${cause}, so they are compared as text.`);
}

/** Keeps the rows whose list has an element in the range. */
async function keepByElement(
  positions: Int32Array,
  { column, operator, operand }: Comparison,
  elementReading: Reading,
  schema: TableSchema,
): Promise<Int32Array> {
  const { kind, isDeclared } = elementReading.notation;
  const asksForNumbers = kind === 'text' && !isDeclared && !Number.isNaN(numberOf(operand));
  const reading = asksForNumbers ? elementReading.as('number') : elementReading;
  const text = unquoted(operand);
  const bound = reading.boundOf(text);
  if (!bound && reading.kind !== 'text') reportUnreadBound(column, text, reading, schema);
  const compare = bound?.compare ?? ((element: Data) => compareTexts(composed(textOf(element)), text));

  const index = await schema.indexOf(column);
  const verdicts = new Uint8Array(index.values.length);
  const timeSlice = new TimeSlice();
  for (const position of positions) {
    for (const element of schema.readingOf(column).elementsOf(index.cellAt(position).value)) {
      if (reading.isBlank(element)) continue;
      const difference = compare(element);
      if (satisfies(operator, difference)) verdicts[index.codes[position] as number] = 1;
      if (!Number.isNaN(difference)) continue;
      const which = `do not read as ${reading.kind}s, such as ${quote(textOf(element))}`;
      schema.report(
        `unread elements ${column}`,
        `Elements of ${quote(column)} that ${which}, are passed over.`,
        position,
      );
    }
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  return keepByVerdict(positions, index.codes, verdicts);
}

/** Where a column is mostly text, a bound that is a number or a date still asks for its numbers or dates. */
function kindForBound({ column, operand }: Comparison, schema: TableSchema): ValueKind | undefined {
  const reading = schema.readingOf(column);
  if (reading.kind !== 'text' || reading.notation.isDeclared || isQuoted(operand)) return undefined;
  if (!Number.isNaN(numberOf(operand))) return 'number';
  return schema.tallyOf(column)?.verdict.hasDates && reading.periodOf(operand) ? 'date' : undefined;
}

async function keepByExpression(
  positions: Int32Array,
  line: string,
  expression: Expression,
  schema: TableSchema,
): Promise<Int32Array> {
  const columns = [...new Set(namesIn(expression).map(({ name }) => schema.resolve(name)))];
  await reportExpressionDoubts(expression, positions, schema);
  // Values that are passed over have their problem already.
  const isInDoubt = columns.some((name) =>
    ['number', 'date'].some((kind) => schema.hasReported(`unread ${kind} ${name}`)),
  );
  const evaluate = await compileForRows(expression, schema);
  const test = (position: number): boolean => {
    const outcome = evaluate(position);
    if (outcome instanceof Failure && outcome !== blankOperand && !isInDoubt) {
      const detail = `The filter ${quote(line)} leaves out the rows in which it fails. ${outcome.cause}.`;
      schema.report(`filter ${line}`, detail, position);
    }
    return passes(outcome);
  };
  // If the expression uses only one column of its own row, records with the same value share their verdict.
  const onlyColumn = columns.length === 1 && !usesSeries(expression) ? columns[0] : undefined;
  const onlyIndex = onlyColumn === undefined ? undefined : await schema.indexOf(onlyColumn);
  const verdicts = new Array<boolean | undefined>(onlyIndex?.values.length ?? 0).fill(undefined);
  const timeSlice = new TimeSlice();
  const kept: number[] = [];
  for (let index = 0; index < positions.length; index += 1) {
    const position = positions[index] as number;
    const code = onlyIndex?.codes[position];
    const isKept = code === undefined ? test(position) : (verdicts[code] ?? test(position));
    if (code !== undefined) verdicts[code] = isKept;
    if (isKept) kept.push(position);
    if (index % 16 === 0 && timeSlice.isUsedUp) await timeSlice.yield();
  }
  return Int32Array.from(kept);
}

/** Judges each distinct value once, unless so few records are left that judging those costs less. */
function keepByValue(positions: Int32Array, index: ColumnIndex, test: CellTest): Int32Array {
  const { values, codes } = index;
  const verdicts = new Uint8Array(values.length);
  const judge = (code: number): void => {
    verdicts[code] = test(index.cellOf(code), code) ? 1 : 0;
  };
  if (values.length <= positions.length) {
    for (let code = 0; code < values.length; code += 1) judge(code);
  } else {
    for (const position of positions) judge(codes[position] as number);
  }
  // The commonest first filter asks for one value, whose records need no search.
  const passed = verdicts.indexOf(1);
  const isOneValue = passed >= 0 && passed === verdicts.lastIndexOf(1);
  if (isOneValue && positions.length === codes.length) return index.positionsWith(passed, positions);
  return keepByVerdict(positions, codes, verdicts);
}

/** A column of numbers or dates has about as many values as records, so these are compared in a flat array. */
function keepByMeasure(positions: Int32Array, values: ColumnValues, operator: string, bound: Bound): Int32Array {
  const { values: distinct, codes } = values.index;
  const measures = values.measures.list;
  const sign = operator.startsWith('>') ? 1 : -1;
  // A day is passed only at its end.
  const limit = operator === '>' || operator === '<=' ? bound.end : bound.start;
  const verdictsAtLimit = new Map<number, boolean>();
  const passesAtLimit = (code: number): boolean => {
    const isKept = verdictsAtLimit.get(code) ?? satisfies(operator, bound.compare(distinct[code]));
    verdictsAtLimit.set(code, isKept);
    return isKept;
  };
  return keepByBound(positions, codes, measures, { limit, sign, passesAtLimit });
}
