/* `refers_to` makes a column point at the rows of another table, whose columns then are columns of this one too. */

import { counted } from '../../../counted.js';
import { type Problem, quote } from '../../../errors.js';
import type { Data } from '../../../formats/core/data.js';
import { TimeSlice } from '../../../time-slice.js';
import { readSetting } from '../../config/setting.js';
import type { ReferredTable } from '../../open-table.js';
import type { AddedColumn, Transform } from '../../records/added-column.js';
import type { Records } from '../../records/records.js';
import type { TableRecord } from '../../records/table-record.js';
import type { TableSchema } from '../../records/table-schema.js';
import { textOf } from '../../values/cell-values.js';
import { outerValuesOf } from '../../values/outer-values.js';
import { Reading } from '../../values/reading.js';
import { ReferenceReading } from './reference-reading.js';
import { ReferredColumn } from './referred-column.js';
import { RowNames } from './row-names.js';

/** Of the references in one column that lead to no row, this many are listed. */
const mostListed = 100;
const textReading = new Reading({ kind: 'text' });

/** The rows that one cell refers to: a position, or several for a list. A name that leads to no one row gives -1. */
export type Match = number | readonly number[];

/** The match of every record, as far as they have been asked for. */
interface Join {
  readonly matches: (Match | undefined)[];
  /** Set once all records have been looked at. */
  faults?: { readonly first: { position: number; value: Data }[]; readonly count: number };
  readonly bytes: number;
}

/** A table's records at one moment. Its own list is spliced when they change, while this one stays. */
interface State {
  readonly id: number;
  readonly rows: readonly TableRecord[];
  readonly bytes: number;
}

let lastStateId = 0;

function stateOf({ derived, list }: Records): State {
  const known = derived.get<State>('state');
  if (known) return known;
  lastStateId += 1;
  return derived.set('state', { id: lastStateId, rows: list.slice(), bytes: 8 * list.length });
}

/** The column whose values name a table's rows. Undefined where those are pages, which have names of their own. */
function namingColumn({ table, refersBy }: ReferredTable, target: TableSchema): string | undefined {
  if (refersBy?.value) return readSetting(refersBy, (name) => target.resolve(name));
  if (table.source.rowsArePages) return undefined;
  const [first] = target.records.list;
  const outer = first && outerValuesOf(first.data);
  if (outer?.covers('__key')) return '__key';
  return target.names.find((name) => !outer?.covers(name)) ?? '';
}

/** One column with `refers_to`, for one query or action. */
export class TableReference implements Transform {
  readonly listed = [];
  /** Names the state of the other table, and how its rows are found. */
  readonly stamp: string;
  /** The other table's records, by the positions that a match has. */
  readonly rows: readonly TableRecord[];
  /** The problems of the other table that have been passed on, each with the wording that it has in this one. */
  readonly #passedOn = new Map<Problem, Problem>();
  #join: Join | undefined;

  /** @param by the column of `target` that names its rows; undefined where those go by their pages */
  private constructor(
    readonly referred: ReferredTable,
    readonly target: TableSchema,
    readonly by: string | undefined,
    readonly names: RowNames,
    namesStamp: string,
  ) {
    const { id, rows } = stateOf(target.records);
    this.stamp = `${id} ${namesStamp}`;
    this.rows = rows;
  }

  /** The caller holds the records of `target`. */
  static async to(referred: ReferredTable, target: TableSchema): Promise<TableReference> {
    const by = namingColumn(referred, target);
    const key = `names ${by === undefined ? '' : target.stampOf(by)}`;
    const { derived } = target.records;
    const reading = by === undefined ? textReading : target.readingOf(by);
    const names = derived.get<RowNames>(key) ?? derived.set(key, await RowNames.of(target, by, reading));
    return new TableReference(referred, target, by, names, key);
  }

  /** The referring column, as the schema spells it. */
  fieldIn(schema: TableSchema): string {
    return schema.findListed(this.referred.field) ?? this.referred.field;
  }

  columnNamed(name: string, schema: TableSchema): AddedColumn | undefined {
    if (!name.includes('.')) return undefined;
    const field = this.fieldIn(schema);
    if (!name.startsWith(`${field}.`) || schema.records.fieldNames.includes(name)) return undefined;
    const { target } = this;
    const wanted = name.slice(field.length + 1);
    // A table without records has not shown its columns yet.
    const inner = target.find(wanted) ?? (target.isOpen && target.records.list.length === 0 ? wanted : undefined);
    if (inner === undefined) return undefined;
    if (target.added(inner)) this.#passOnProblems(name, inner, schema);
    return new ReferredColumn(name, inner, this, schema);
  }

  readingOf(name: string, own: Reading, schema: TableSchema): Reading | undefined {
    return name === this.fieldIn(schema) ? new ReferenceReading(own.notation, this.names, this.stamp) : undefined;
  }

  offered(schema: TableSchema): string[] {
    return this.target.names.map((name) => `${this.fieldIn(schema)}.${name}`);
  }

  /** Reports the references that lead to no row, or to several. */
  async prepare(schema: TableSchema): Promise<void> {
    const field = this.fieldIn(schema);
    const join = this.#joinIn(schema);
    join.faults ??= await this.#faultsIn(schema);
    const { first, count } = join.faults;
    // The columns of such a reference are blank, so it puts no filter in doubt, and a bulk edit can mend it.
    const remark = (topic: string, detail: string, position?: number): void => {
      schema.report(topic, detail, position);
      schema.remarks.add(schema.problems.at(-1) as Problem);
    };
    for (const [index, { position, value }] of first.entries()) {
      remark(`reference ${index} ${field}`, this.explain(field, value), position);
    }
    if (count === first.length) return;
    const rest = counted(count - first.length, 'more value');
    remark(`references ${field}`, `The column ${quote(field)} has ${rest} for which there is no one row.`);
  }

  matchAt(position: number, schema: TableSchema): Match {
    const { matches } = this.#joinIn(schema);
    matches[position] ??= this.matchOf(schema.valueAt(position, this.fieldIn(schema)), schema);
    return matches[position];
  }

  matchOf(value: Data | undefined, schema: TableSchema): Match {
    const matches = this.namesIn(value, schema).map((name) => {
      const positions = this.names.find(name);
      return positions.length === 1 ? (positions[0] as number) : -1;
    });
    const isLinkInYaml = Array.isArray(value) && value.length === 1 && Array.isArray(value[0]);
    const isList = (Array.isArray(value) && !isLinkInYaml) || schema.readingOf(this.fieldIn(schema)).kind === 'list';
    return isList && matches.length > 0 ? matches : (matches[0] ?? -1);
  }

  /** The names that a cell holds: none if it is blank, and several if it is a list. */
  namesIn(value: Data | undefined, schema: TableSchema): readonly Data[] {
    return schema.readingOf(this.fieldIn(schema)).elementsOf(value);
  }

  /** Those of a cell's names that lead to no row, or to several. */
  faultyNamesIn(value: Data | undefined, schema: TableSchema): Data[] {
    return this.namesIn(value, schema).filter((name) => this.names.find(name).length !== 1);
  }

  /** Says why a name leads to no one row. */
  explain(field: string, name: Data, names = this.names): string {
    const count = names.find(name).length;
    const what = `${this.by === undefined ? 'page name' : quote(this.by.replace(/^__key$/, 'key'))} is ${quote(textOf(name))}`;
    const rows = count === 0 ? 'no row' : `${count} rows`;
    const advice = `refers_by under field=${field} says which column names a row`;
    return `The column ${quote(field)} refers to ${this.referred.refersTo.value}, which has ${rows} whose ${what}; ${advice}.`;
  }

  /**
   * The values of a column that the other table adds do not show what went wrong in making them, so that is told here.
   */
  #passOnProblems(name: string, inner: string, schema: TableSchema): void {
    const where = `In ${this.referred.refersTo.value}, which ${quote(this.fieldIn(schema))} refers to`;
    for (const [index, original] of this.target.problemsAbout([inner]).entries()) {
      const problem = this.#passedOn.get(original) ?? { ...original, detail: `${where}: ${original.detail}` };
      this.#passedOn.set(original, problem);
      schema.reportProblem(`referred ${index} ${name}`, problem);
      if (this.target.remarks.has(original)) schema.remarks.add(problem);
    }
  }

  #joinIn(schema: TableSchema): Join {
    if (this.#join) return this.#join;
    const { derived, list } = schema.records;
    const key = `join ${schema.stampOf(this.fieldIn(schema))} ${this.stamp}`;
    this.#join =
      derived.get<Join>(key) ?? derived.set(key, { matches: new Array(list.length), bytes: 8 * list.length });
    return this.#join;
  }

  async #faultsIn(schema: TableSchema): Promise<NonNullable<Join['faults']>> {
    const field = this.fieldIn(schema);
    const first: { position: number; value: Data }[] = [];
    let count = 0;
    const timeSlice = new TimeSlice();
    for (let position = 0; position < schema.records.list.length; position += 1) {
      if (position % 256 === 0 && timeSlice.isUsedUp) await timeSlice.yield();
      const match = this.matchAt(position, schema);
      if (typeof match === 'number' && match >= 0) continue;
      for (const value of this.faultyNamesIn(schema.valueAt(position, field), schema)) {
        count += 1;
        if (first.length < mostListed) first.push({ position, value });
      }
    }
    return { first, count };
  }
}

export const referencesIn = ({ transforms }: TableSchema): TableReference[] =>
  transforms.filter((transform) => transform instanceof TableReference);
