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

/** The positions that pass a filter, in their order. It reuses the array that it is given. */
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

function wildcardTest(operand: string): ((cell: IndexedValue) => boolean) | undefined {
  const opens = operand.startsWith('*');
  const closes = operand.endsWith('*');
  const core = operand.slice(Number(opens), closes ? -1 : undefined);
  if (opens && closes) return ({ text }) => text.includes(core);
  if (opens) return ({ text }) => text.endsWith(core);
  if (closes) return ({ text }) => text.startsWith(core);
  return undefined;
}

/** A blank is neither less nor more than anything. */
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
  // Over one column, records with the same value share their verdict.
  const [only] = indexes.size === 1 ? indexes.values() : [];
  const verdicts = new Array<boolean | undefined>(only?.cells.length ?? 0).fill(undefined);
  const timeSlice = new TimeSlice();
  let kept = 0;
  for (let at = 0; at < positions.length; at += 1) {
    const position = positions[at] as number;
    const code = only?.codes[position];
    const passes = code === undefined ? test(position) : (verdicts[code] ?? test(position));
    if (code !== undefined) verdicts[code] = passes;
    if (passes) positions[kept++] = position;
    if (at % 256 === 0 && timeSlice.isUsedUp) await timeSlice.yield();
  }
  return positions.subarray(0, kept);
}

/** Judges each distinct value once, unless so few records are left that judging those costs less. */
function keepByValue(positions: Int32Array, { cells, codes }: ColumnIndex, test: CellTest): Int32Array {
  const verdicts = new Uint8Array(cells.length);
  const judge = (code: number): void => {
    verdicts[code] = test(cells[code] as IndexedValue) ? 1 : 0;
  };
  if (cells.length <= positions.length) for (let code = 0; code < cells.length; code += 1) judge(code);
  else for (const position of positions) judge(codes[position] as number);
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
  for (let at = 0; at < positions.length; at += 1) {
    const position = positions[at] as number;
    const code = codes[position] as number;
    const lead = sign * ((numbers[code] as number) - bound);
    positions[kept] = position;
    if (lead > 0 || (!(lead < 0) && test(cells[code] as IndexedValue))) kept += 1;
  }
  return positions.subarray(0, kept);
}

/**
 * The hot loop of a query. It adds the verdict where a branch on it would often be mispredicted. It also looks up four
 * verdicts before it stores any position, since a load has to wait for the stores ahead of it; that halves its time.
 */
function keep(positions: Int32Array, codes: readonly number[], verdicts: Uint8Array): Int32Array {
  const verdictAt = (at: number): number => verdicts[codes[positions[at] as number] as number] as number;
  const take = (kept: number, at: number, verdict: number): number => {
    positions[kept] = positions[at] as number;
    return kept + verdict;
  };
  let kept = 0;
  let at = 0;
  for (; at + 4 <= positions.length; at += 4) {
    const a = verdictAt(at);
    const b = verdictAt(at + 1);
    const c = verdictAt(at + 2);
    const d = verdictAt(at + 3);
    kept = take(take(take(take(kept, at, a), at + 1, b), at + 2, c), at + 3, d);
  }
  for (; at < positions.length; at += 1) kept = take(kept, at, verdictAt(at));
  return positions.subarray(0, kept);
}
