import { quote, WikiError } from '../../errors.js';
import { isNumeric } from '../../formats/data.js';
import { compileTest } from '../expression/compile.js';
import { type Expression, namesIn, parseExpression } from '../expression/parse.js';
import { Pattern } from '../pattern/pattern.js';
import { Cell, type ColumnIndex } from '../records/column-index.js';
import { compareDigits, fold } from '../records/values.js';
import type { Schema } from '../schema.js';

export type Condition =
  | { readonly column: string; readonly operator: string; readonly operand: string }
  | { readonly expression: Expression };

/** Moves the positions that pass to the front, in their order, and answers with those. */
export type Filter = (positions: Int32Array) => Int32Array;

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

/** Records may change while this waits; the filter reads them as they are when it is called. */
export async function compileFilter(line: string, schema: Schema): Promise<Filter> {
  const condition = parseFilter(line);
  if ('expression' in condition) return expressionFilter(condition.expression, schema);
  const { operator, operand } = condition;
  const column = schema.resolve(condition.column);
  if (operator === '=~') return patternFilter(await Pattern.compile(operand), column, schema);
  const test = cellTest(operator, operand);
  return (positions) => keepByValue(positions, schema.records.index(column), test);
}

type CellTest = (cell: Cell, code: number) => boolean;

function cellTest(operator: string, written: string): CellTest {
  const isQuoted = written.length >= 2 && written.startsWith('"') && written.endsWith('"');
  const operand = new Cell(isQuoted ? written.slice(1, -1) : written);
  if (operator === '~') {
    const part = fold(operand.text);
    return (cell) => cell.folded.includes(part);
  }
  if (operator === '<') return (cell) => compare(cell, operand) < 0;
  if (operator === '<=') return (cell) => compare(cell, operand) <= 0;
  if (operator === '>') return (cell) => compare(cell, operand) > 0;
  if (operator === '>=') return (cell) => compare(cell, operand) >= 0;
  const equals = (!isQuoted && wildcardTest(written)) || ((cell: Cell) => isEqual(cell, operand));
  const holds = (cell: Cell): boolean =>
    equals(cell) || (Array.isArray(cell.value) && cell.value.some((element) => equals(new Cell(element))));
  return operator === '!=' ? (cell) => !holds(cell) : holds;
}

/** Text is equal only to itself, so `1.10` is not `1.1`; a number of JSON or YAML is equal to any spelling. */
const isEqual = (cell: Cell, operand: Cell): boolean =>
  cell.text === operand.text || (cell.number === operand.number && isNumeric(cell.value) && !compare(cell, operand));

function wildcardTest(operand: string): ((cell: Cell) => boolean) | undefined {
  const [opens, closes] = [operand.startsWith('*'), operand.endsWith('*')];
  const core = operand.slice(Number(opens), closes ? -1 : undefined);
  if (opens) return closes ? ({ text }) => text.includes(core) : ({ text }) => text.endsWith(core);
  return closes ? ({ text }) => text.startsWith(core) : undefined;
}

/** A blank is neither less nor more than anything. */
function compare(cell: Cell, operand: Cell): number {
  const difference = cell.number - operand.number;
  if (!Number.isNaN(difference)) return difference || compareDigits(cell.text, operand.text);
  if (cell.text === '') return Number.NaN;
  return cell.text < operand.text ? -1 : Number(cell.text > operand.text);
}

/** A pattern can be slow, so the values are matched beforehand, in turns with other work. */
async function patternFilter(pattern: Pattern, column: string, { records }: Schema): Promise<Filter> {
  const matched = records.index(column);
  const verdicts = await pattern.testEach(matched.cells.map((cell) => cell.text));
  return (positions) => {
    const index = records.index(column);
    const known = index === matched ? verdicts : [];
    return keepByValue(positions, index, (cell, code) => known[code] ?? pattern.test(cell.text));
  };
}

function expressionFilter(expression: Expression, schema: Schema): Filter {
  const columns = new Set(namesIn(expression).map(({ name }) => schema.resolve(name)));
  const [only] = columns;
  if (only !== undefined && columns.size === 1) {
    const test = compileTest<Cell>(expression, () => (cell) => cell.value ?? null);
    return (positions) => keepByValue(positions, schema.records.index(only), test);
  }
  return (positions) => {
    const test = compileTest<number>(expression, (name) => {
      const index = schema.records.index(schema.resolve(name));
      return (position) => index.cellAt(position).value ?? null;
    });
    return positions.filter(test);
  };
}

const [unjudged, fails, passes] = [0, 1, 2];

function keepByValue(positions: Int32Array, { cells, codes }: ColumnIndex, test: CellTest): Int32Array {
  const verdicts = new Uint8Array(cells.length);
  let kept = 0;
  for (let at = 0; at < positions.length; at += 1) {
    const position = positions[at] as number;
    const code = codes[position] as number;
    if (verdicts[code] === unjudged) verdicts[code] = test(cells[code] as Cell, code) ? passes : fails;
    if (verdicts[code] === passes) positions[kept++] = position;
  }
  return positions.subarray(0, kept);
}
