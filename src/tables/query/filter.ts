import { quote, WikiError } from '../../errors.js';
import { isNumeric } from '../../formats/core/data.js';
import { TimeSlice } from '../../time-slice.js';
import { compileTest } from '../expression/compile.js';
import { type Expression, namesIn, parseExpression } from '../expression/parse-expression.js';
import { Pattern } from '../pattern/pattern.js';
import { type ColumnIndex, IndexedValue } from '../records/column-index.js';
import type { TableSchema } from '../records/table-schema.js';
import { compareDigits, fold } from '../values/cell-values.js';

export type Condition =
  | { readonly column: string; readonly operator: string; readonly operand: string }
  | { readonly expression: Expression };

export function parseFilter(line: string): Condition {
  if (line.startsWith('(')) return { expression: parseExpression(line) };
  const match = /=~|[=!<>]=|[=<>~]/.exec(line);
  if (!match || match.index === 0) {
    const forms = 'Write a column, one of = != < <= > >= ~ =~, and a value; or an expression in parentheses.';
    throw new WikiError('bad_request', `${quote(line)} is no filter. ${forms}`);
  }
  const operand = line.slice(match.index + match[0].length).trim();
  return { column: line.slice(0, match.index).trim(), operator: match[0], operand };
}

/** Returns the positions that pass a filter, in the same order. It overwrites `positions`. */
export async function applyFilter(line: string, positions: Int32Array, schema: TableSchema): Promise<Int32Array> {
  const condition = parseFilter(line);
  if ('expression' in condition) return keepByExpression(positions, condition.expression, schema);
  const { column, operator, operand } = condition;
  const index = await schema.indexOf(schema.resolve(column));
  const bound = /^[<>]/.test(operator) ? new IndexedValue(operand).number : Number.NaN;
  if (!Number.isNaN(bound)) return keepByNumber(positions, index, operator, bound, cellTest(operator, operand));
  if (operator !== '=~') return keepByValue(positions, index, cellTest(operator, operand));
  const pattern = await Pattern.compile(operand);
  const matches = await pattern.testEach(index.cells.map(({ text }) => text));
  return keep(positions, index.codes, Uint8Array.from(matches, Number));
}

type CellTest = (cell: IndexedValue) => boolean;

function cellTest(operator: string, written: string): CellTest {
  const isQuoted = written.length >= 2 && written.startsWith('"') && written.endsWith('"');
  const operand = new IndexedValue(isQuoted ? written.slice(1, -1) : written);
  if (operator === '~') {
    const part = fold(operand.text);
    return (cell) => cell.folded.includes(part);
  }
  if (operator === '<') return (cell) => compare(cell, operand) < 0;
  if (operator === '<=') return (cell) => compare(cell, operand) <= 0;
  if (operator === '>') return (cell) => compare(cell, operand) > 0;
  if (operator === '>=') return (cell) => compare(cell, operand) >= 0;
  const equals = (!isQuoted && wildcardTest(written)) || ((cell: IndexedValue) => isEqual(cell, operand));
  const holds = (cell: IndexedValue): boolean =>
    equals(cell) || (Array.isArray(cell.value) && cell.value.some((element) => equals(new IndexedValue(element))));
  return operator === '!=' ? (cell) => !holds(cell) : holds;
}

/** Text is equal only to itself, so `1.10` is not `1.1`; a number of JSON or YAML is equal to any spelling. */
const isEqual = (cell: IndexedValue, operand: IndexedValue): boolean =>
  cell.text === operand.text || (cell.number === operand.number && isNumeric(cell.value) && !compare(cell, operand));

/** Returns the test for an operand with a `*` at either end, or undefined if it has none. */
function wildcardTest(operand: string): ((cell: IndexedValue) => boolean) | undefined {
  const startsWithStar = operand.startsWith('*');
  const endsWithStar = operand.endsWith('*');
  const core = operand.slice(Number(startsWithStar), endsWithStar ? -1 : undefined);
  if (startsWithStar && endsWithStar) return ({ text }) => text.includes(core);
  if (startsWithStar) return ({ text }) => text.endsWith(core);
  if (endsWithStar) return ({ text }) => text.startsWith(core);
  return undefined;
}

/**
 * Compares two values as numbers if both are, and otherwise as text. A blank cell gives NaN, so it
 * is neither less nor more than anything.
 */
function compare(cell: IndexedValue, operand: IndexedValue): number {
  const difference = cell.number - operand.number;
  if (!Number.isNaN(difference)) return difference || compareDigits(cell.text, operand.text);
  if (cell.text === '') return Number.NaN;
  return cell.text < operand.text ? -1 : Number(cell.text > operand.text);
}

async function keepByExpression(
  positions: Int32Array,
  expression: Expression,
  schema: TableSchema,
): Promise<Int32Array> {
  const indexes = new Map<string, ColumnIndex>();
  for (const { name } of namesIn(expression)) indexes.set(name, await schema.indexOf(schema.resolve(name)));
  const test = compileTest<number>(expression, (name) => {
    const index = indexes.get(name) as ColumnIndex;
    return (position) => index.cellAt(position).value ?? null;
  });
  // If the expression uses only one column, records with the same value share their verdict.
  const [onlyIndex] = indexes.size === 1 ? indexes.values() : [];
  const verdicts = new Array<boolean | undefined>(onlyIndex?.cells.length ?? 0).fill(undefined);
  const timeSlice = new TimeSlice();
  let kept = 0;
  for (let index = 0; index < positions.length; index += 1) {
    const position = positions[index] as number;
    const code = onlyIndex?.codes[position];
    const passes = code === undefined ? test(position) : (verdicts[code] ?? test(position));
    if (code !== undefined) verdicts[code] = passes;
    if (passes) {
      positions[kept] = position;
      kept += 1;
    }
    if (index % 256 === 0 && timeSlice.isUsedUp) await timeSlice.yield();
  }
  return positions.subarray(0, kept);
}

/** Judges each distinct value once, unless so few records are left that judging those costs less. */
function keepByValue(positions: Int32Array, { cells, codes }: ColumnIndex, test: CellTest): Int32Array {
  const verdicts = new Uint8Array(cells.length);
  const judge = (code: number): void => {
    verdicts[code] = test(cells[code] as IndexedValue) ? 1 : 0;
  };
  if (cells.length <= positions.length) {
    for (let code = 0; code < cells.length; code += 1) judge(code);
  } else {
    for (const position of positions) judge(codes[position] as number);
  }
  return keep(positions, codes, verdicts);
}

/**
 * A column of numbers has about as many values as records, so these are compared in a flat array, and not cell by cell.
 * `test` settles ties, where digits may still differ, and values that are no numbers.
 */
function keepByNumber(
  positions: Int32Array,
  { cells, codes, numbers }: ColumnIndex,
  operator: string,
  bound: number,
  test: CellTest,
): Int32Array {
  const sign = operator.startsWith('>') ? 1 : -1;
  let kept = 0;
  for (let index = 0; index < positions.length; index += 1) {
    const position = positions[index] as number;
    const code = codes[position] as number;
    const excess = sign * ((numbers[code] as number) - bound);
    positions[kept] = position;
    if (excess > 0 || (!(excess < 0) && test(cells[code] as IndexedValue))) kept += 1;
  }
  return positions.subarray(0, kept);
}

/**
 * Keeps the positions whose value has the verdict 1. This is the hot loop of a query, so it adds the
 * verdict to the count instead of branching on it, which would often be mispredicted. It also looks
 * up four verdicts before it stores any position, since a load has to wait for the stores ahead of
 * it; that halves its time.
 */
function keep(positions: Int32Array, codes: readonly number[], verdicts: Uint8Array): Int32Array {
  const verdictAt = (index: number): number => verdicts[codes[positions[index] as number] as number] as number;
  const take = (kept: number, index: number, verdict: number): number => {
    positions[kept] = positions[index] as number;
    return kept + verdict;
  };
  let kept = 0;
  let index = 0;
  for (; index + 4 <= positions.length; index += 4) {
    const a = verdictAt(index);
    const b = verdictAt(index + 1);
    const c = verdictAt(index + 2);
    const d = verdictAt(index + 3);
    kept = take(kept, index, a);
    kept = take(kept, index + 1, b);
    kept = take(kept, index + 2, c);
    kept = take(kept, index + 3, d);
  }
  for (; index < positions.length; index += 1) kept = take(kept, index, verdictAt(index));
  return positions.subarray(0, kept);
}
