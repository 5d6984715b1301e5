import { counted } from '../../counted.js';
import { type Problem, quote, WikiError } from '../../errors.js';
import type { Data } from '../../formats/core/data.js';
import { sizeOfData } from '../../memory/sizes.js';
import { TimeSlice } from '../../time-slice.js';
import type { TableConfig } from '../config/config.js';
import type { FormulaSetting } from '../config/formula-setting.js';
import { errorInSetting, readSetting, settingLocation } from '../config/setting.js';
import type { Evaluate } from '../expression/compile.js';
import { today } from '../expression/date-operations.js';
import { blankOperand, Failure } from '../expression/failure.js';
import { dayMs, plainValueOf } from '../expression/operand.js';
import { hasPart, namesIn, usesSeries } from '../expression/parse-expression.js';
import { reportNotation } from '../query/reading-doubts.js';
import { compileForRows } from '../query/row-expression.js';
import type { AddedColumn, Transform } from '../records/added-column.js';
import type { TableSchema } from '../records/table-schema.js';
import { parseFormula } from './parse-formula.js';
import { seriesSettingsOf } from './series.js';

const mostFormulas = 100;
/** What the values of all formulas of a table may take. */
const mostBytes = 64 * 1024 * 1024;
/** This many failures of a formula are each a problem. One more problem counts the rest. */
const mostFailuresListed = 20;

/** A formula's values for all records. */
interface Results {
  readonly values: Data[];
  readonly firstFailures: { readonly position: number; readonly cause: string }[];
  failureCount: number;
  bytes: number;
}

/** It has no values until `Formulas.prepare` has come to it. */
class FormulaColumn implements AddedColumn {
  stamp = '';
  inputs: readonly string[] = [];
  results: Results | undefined;

  constructor(
    readonly name: string,
    readonly formula: FormulaSetting,
  ) {}

  valueAt(position: number): Data | undefined {
    return this.results?.values[position];
  }
}

/** Adds a computed column for each field that has a `formula`. */
export class Formulas implements Transform {
  readonly listed: readonly string[];
  readonly #columns = new Map<string, FormulaColumn>();
  #bytes = 0;

  constructor(private readonly config: TableConfig) {
    for (const [name, { formula }] of config.fields) {
      if (formula) this.#columns.set(name, new FormulaColumn(name, formula));
    }
    if (this.#columns.size > mostFormulas) {
      throw new WikiError('too_large', `A table may have ${mostFormulas} formulas at most.`, { limit: mostFormulas });
    }
    this.listed = [...this.#columns.keys()];
  }

  columnNamed(name: string): AddedColumn | undefined {
    return this.#columns.get(name);
  }

  async prepare(schema: TableSchema): Promise<void> {
    for (const name of this.listed) await this.#ensure(name, [], schema);
  }

  /**
   * Computes a column, if it is a formula's, after all that it is made from.
   * @param waiting the columns that wait for this one
   */
  async #ensure(name: string, waiting: readonly string[], schema: TableSchema): Promise<void> {
    const column = this.#columns.get(name);
    if (column?.results) return;
    const trail = [...waiting, name];
    if (waiting.includes(name)) {
      const circle = trail.slice(trail.indexOf(name)).join(' -> ');
      const error = new WikiError('bad_request', `The formulas are a circle: ${circle}. No column can need itself.`);
      throw column ? errorInSetting(column.formula, error) : error;
    }
    if (!column) {
      for (const input of schema.added(name)?.inputs ?? []) await this.#ensure(input, trail, schema);
      return;
    }

    const { formula } = column;
    const { text, expression } = readSetting(formula, () => parseFormula(formula, schema));
    const named = readSetting(formula, () => namesIn(expression).map((use) => schema.resolve(use.name)));
    const series = usesSeries(expression) ? seriesSettingsOf(this.config, schema) : undefined;
    const liningUp = series ? [...series.by, ...series.order.map((key) => key.column)] : [];
    column.inputs = [...new Set([...named, ...liningUp])];
    for (const input of column.inputs) await this.#ensure(input, trail, schema);

    const usesToday = hasPart(expression, (part) => part.type === 'apply' && part.operation === today);
    const choices = series?.order.map((key) => schema.rulesOf(key.column)?.possibleValues);
    column.stamp = JSON.stringify([text, series, choices, usesToday && Math.floor(Date.now() / dayMs)]);
    const { derived, list } = schema.records;
    const key = `formula ${schema.valuesStampOf(name)}`;
    column.results =
      derived.get<Results>(key) ??
      derived.set(key, await this.#compute(column, await compileForRows(expression, schema), list.length));
    this.#bytes += column.results.bytes;
    this.#requireRoom(column, 0);

    // The problems of this query are reported also where an earlier one has computed the values.
    if (series) await schema.lineUp?.();
    for (const input of new Set(named)) await reportInputDoubts(input, schema);
    reportProblems(column, column.results, schema);
  }

  async #compute(column: FormulaColumn, evaluate: Evaluate<number>, length: number): Promise<Results> {
    const results: Results = { values: [], firstFailures: [], failureCount: 0, bytes: 0 };
    const timeSlice = new TimeSlice();
    for (let position = 0; position < length; position += 1) {
      const outcome = evaluate(position);
      const value = outcome instanceof Failure ? null : plainValueOf(outcome);
      results.values.push(value);
      results.bytes += 8 + sizeOfData(value);
      if (outcome instanceof Failure && outcome !== blankOperand) {
        results.failureCount += 1;
        if (results.failureCount <= mostFailuresListed) results.firstFailures.push({ position, cause: outcome.cause });
      }
      this.#requireRoom(column, results.bytes);
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    return results;
  }

  #requireRoom({ name, formula }: FormulaColumn, moreBytes: number): void {
    if (this.#bytes + moreBytes <= mostBytes) return;
    const detail = `The values of a table's formulas may take ${mostBytes / 2 ** 20} MiB, and ${quote(name)} goes past that.`;
    throw new WikiError('too_large', detail, { limit: mostBytes, ...settingLocation(formula) });
  }
}

/**
 * A value that cannot be read makes the formula fail. One that can be read in two ways does not, so it is told here.
 */
async function reportInputDoubts(input: string, schema: TableSchema): Promise<void> {
  const verdict = schema.tallyOf(input)?.verdict;
  if (!verdict?.lacksDecimal && !verdict?.hasBothOrders) return;
  reportNotation(await schema.valuesOf(input), schema.records.positions, schema);
}

function reportProblems({ name, formula }: FormulaColumn, results: Results, schema: TableSchema): void {
  const { firstFailures, failureCount } = results;
  const atFormula = (detail: string): Problem => ({ code: 'invalid', detail, ...settingLocation(formula) });
  const { records } = schema;
  if (records.tally(name) || records.header?.some((stored) => stored.name === name)) {
    const detail = `The formula of ${quote(name)} hides a stored column of that name. Give the formula another name.`;
    schema.problems.push(atFormula(detail));
  }
  for (const { position, cause } of firstFailures) {
    const detail = `The formula of ${quote(name)} fails in the row ${quote(records.list[position]?.id ?? '')}. ${cause}.`;
    schema.report(`formula ${position} ${name}`, detail, position);
  }
  const rest = failureCount - firstFailures.length;
  if (rest === 0) return;
  const detail = `The formula of ${quote(name)} fails in ${counted(rest, 'more row')}.`;
  schema.reportProblem(`more failures ${name}`, atFormula(detail));
}
