import { TimeSlice } from '../../time-slice.js';
import { type BindSeries, compile, type Evaluate } from '../expression/compile.js';
import { Failure, type Outcome } from '../expression/failure.js';
import { Cell, operandOf } from '../expression/operand.js';
import { type Expression, usesSeries } from '../expression/parse-expression.js';
import type { Series } from '../records/series.js';
import type { TableSchema } from '../records/table-schema.js';
import { Reading } from '../values/reading.js';

const textReading = new Reading({ kind: 'text' });

/** Makes the function that evaluates an expression for the record at a position. Its names are the table's columns. */
export async function compileForRows(expression: Expression, schema: TableSchema): Promise<Evaluate<number>> {
  const series = usesSeries(expression) ? await schema.lineUp?.() : undefined;
  const streaks: { operand: Evaluate<number>; lengths: Int32Array }[] = [];
  const bindSeries: BindSeries<number> | undefined =
    series &&
    ((name, operand) => {
      if (name === 'is_last') return (position) => series.isLast[position] === 1;
      if (name === 'previous') {
        return (position) => {
          const earlier = series.previous[position] as number;
          return earlier < 0 ? null : operand(earlier);
        };
      }
      const lengths = new Int32Array(series.previous.length);
      streaks.push({ operand, lengths });
      return (position) => lengths[position] || null;
    });
  const bindColumn = (name: string) => {
    const column = schema.resolve(name);
    const reading = schema.readingOf(column);
    return (position: number) => operandOf(schema.valueAt(position, column), reading);
  };
  const evaluate = compile(expression, bindColumn, bindSeries);
  for (const { operand, lengths } of streaks) await countStreaks(series as Series, operand, lengths);
  return evaluate;
}

/** Fills `lengths` with the number of rows, up to each one, for which `operand` has had the same value. */
async function countStreaks(series: Series, operand: Evaluate<number>, lengths: Int32Array): Promise<void> {
  /** The value of the newest row so far of each series, by the position of that row. */
  const latestKeys = new Map<number, string>();
  const timeSlice = new TimeSlice();
  for (const position of series.order) {
    const earlier = series.previous[position] as number;
    const key = keyOf(operand(position));
    lengths[position] = latestKeys.get(earlier) === key ? (lengths[earlier] as number) + 1 : 1;
    latestKeys.delete(earlier);
    if (!series.isLast[position]) latestKeys.set(position, key);
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
}

function keyOf(outcome: Outcome): string {
  if (outcome instanceof Failure) return '';
  return outcome instanceof Cell ? outcome.reading.keyOf(outcome.data) : textReading.keyOf(outcome);
}
