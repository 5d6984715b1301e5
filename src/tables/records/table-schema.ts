import { createHash } from 'node:crypto';
import { type Problem, quote, WikiError } from '../../errors.js';
import { type Data, setKey } from '../../formats/core/data.js';
import { foldName } from '../../formats/core/names.js';
import type { FieldRules } from '../config/block-settings.js';
import { defaultOf } from '../config/field-default.js';
import { settingLocation } from '../config/setting.js';
import type { FieldType, TableColumn } from '../table-types.js';
import { nestedColumns, valueIn } from '../values/cell-values.js';
import { hideOuterValues, outerValuesOf } from '../values/outer-values.js';
import { type Notation, Reading, type ValueKind } from '../values/reading.js';
import { type AddedColumn, AddedColumnIndex, type Transform } from './added-column.js';
import type { ColumnIndex } from './column-index.js';
import { ColumnValues } from './column-values.js';
import { Indexes } from './indexes.js';
import type { Records } from './records.js';
import type { Series } from './series.js';
import type { TableRecord } from './table-record.js';
import { checkboxStates, type Tally } from './tally.js';

const mostListed = 100;
/** An error lists the nested columns of this many records. */
const recordsSampled = 20;

/** A setting cannot spell white space around a name, or a line break in it. */
const spellingOf = (name: string): string => foldName(name.trim().replace(/\s/g, ' '));

const kindByType: Partial<Record<FieldType, ValueKind>> = {
  Number: 'number',
  Date: 'date',
  List: 'list',
  Text: 'text',
  TextArea: 'text',
};

function impliedType(rules: FieldRules | undefined): FieldType | undefined {
  if (rules?.dateFormat) return 'Date';
  return rules?.decimal ? 'Number' : undefined;
}

/** A table's columns: those that its source has and its transforms add, with what its configuration says of them. */
export class TableSchema {
  /** The columns that are shown unless `cols` chooses. Nested ones can be named besides. */
  readonly names: readonly string[];
  readonly problems: Problem[] = [];
  /** Lines the records up as the table's settings say. A table of groups has no series. */
  lineUp: (() => Promise<Series>) | undefined;
  /** Those of the problems that leave no doubt about the answer, such as that `n/a` is no number. */
  readonly remarks = new Set<Problem>();
  readonly #labels = new Map<string, string>();
  readonly #rules = new Map<string, FieldRules>();
  readonly #reported = new Map<string, Problem>();
  readonly #added = new Map<string, AddedColumn | undefined>();
  readonly #stamps = new Map<string, string>();
  #bySpelling: Map<string, string> | undefined;

  /** @param readings for columns that come from another table, whose values have settled how they are read */
  constructor(
    readonly records: Records,
    fields: ReadonlyMap<string, FieldRules>,
    private readonly readings = new Map<string, Reading>(),
    readonly transforms: readonly Transform[] = [],
  ) {
    if (records.header) {
      for (const { name, label } of records.header) this.#labels.set(name, label);
    } else {
      for (const name of [...records.fieldNames, ...records.expected]) this.#labels.set(name, name);
    }
    for (const name of transforms.flatMap(({ listed }) => listed)) {
      if (!this.#labels.has(name)) this.#labels.set(name, name);
    }
    for (const [name, rules] of fields) this.#declare(name, rules);
    this.names = [...this.#labels.keys()];
  }

  /** Whether records may have any fields, rather than those of a header. */
  get isOpen(): boolean {
    return this.records.header === undefined;
  }

  /** The column that a user means by `name`, if there is one. */
  find(name: string): string | undefined {
    if (this.#labels.has(name) || this.added(name) || (this.isOpen && this.records.tally(name))) return name;
    return this.findListed(name);
  }

  /** As `find`, but without nested columns, which it takes a look at every record to rule out. */
  findListed(name: string): string | undefined {
    if (this.#labels.has(name)) return name;
    this.#bySpelling ??= new Map([...this.#labels.keys()].map((known) => [spellingOf(known), known]));
    return this.#bySpelling.get(spellingOf(name));
  }

  /** As `find`, but an unknown column is an error, unless the table has no records to learn its columns from. */
  resolve(name: string): string {
    const column = this.find(name);
    if (column === undefined && !(this.isOpen && this.records.list.length === 0)) throw this.unknown(name);
    return column ?? name;
  }

  unknown(name: string): WikiError {
    const nested = this.records.list
      .slice(0, recordsSampled)
      .flatMap(({ data }) => [...nestedColumns(data), ...(outerValuesOf(data)?.columns ?? [])]);
    const offered = this.transforms.flatMap((transform) => transform.offered?.(this) ?? []);
    const known = [...new Set([...this.#labels.keys(), ...nested, ...offered])];
    const candidates = known.slice(0, mostListed);
    const list = candidates.join(', ') + (known.length > mostListed ? ', ...' : '');
    const detail = `There is no column ${quote(name)}. The columns are: ${list}.`;
    return new WikiError('bad_request', detail, { candidates, field: name });
  }

  /** The columns for which the configuration has rules. */
  get ruled(): Iterable<string> {
    return this.#rules.keys();
  }

  /** The column of this name, if a transform adds it. */
  added(name: string): AddedColumn | undefined {
    if (this.transforms.length > 0 && !this.#added.has(name)) {
      let column: AddedColumn | undefined;
      for (const transform of this.transforms) column ??= transform.columnNamed(name, this);
      this.#added.set(name, column);
    }
    return this.#added.get(name);
  }

  /** Whether the column's values live nowhere, and so cannot be written. */
  isComputed(name: string): boolean {
    const column = this.added(name);
    return column !== undefined && column.homeAt === undefined;
  }

  /** Whether any column that is shown by default is an added one. */
  get listsAdded(): boolean {
    return this.transforms.some(({ listed }) => listed.length > 0);
  }

  /** The value that the record at this position has in a stored or added column. */
  valueAt(position: number, name: string): Data | undefined {
    const column = this.added(name);
    return column ? column.valueAt(position) : valueIn((this.records.list[position] as TableRecord).data, name);
  }

  /** Makes a function that gives the record at a position, with the values of those of `columns` that are added. */
  recordsWith(columns: readonly string[] = this.names): (position: number) => TableRecord {
    const added = columns.flatMap((name) => this.added(name) ?? []);
    const addedNames = new Set(added.map(({ name }) => name));
    return (position) => {
      const record = this.records.list[position] as TableRecord;
      if (added.length === 0) return record;
      const data = { ...record.data };
      // Otherwise `page.board.arch` would be looked up in the page around the row.
      hideOuterValues(data, addedNames);
      for (const column of added) {
        const value = column.valueAt(position);
        if (value !== undefined) setKey(data, column.name, value);
      }
      // A record may have getters, which spreading would lose.
      const { id, resource, version, proseOrigin } = record;
      return { id, resource, version, proseOrigin, data };
    };
  }

  /** While the records stay as they are, columns with the same stamp have the same values, read in the same way. */
  stampOf(name: string): string {
    const reading = this.readingOf(name);
    const { isDeclared, decimal, unit, dateOrder, dateFormat } = reading.notation;
    const notation = [reading.kind, isDeclared, decimal, unit, dateOrder, dateFormat?.text, reading.synonymsStamp];
    return JSON.stringify([name, this.valuesStampOf(name), notation]);
  }

  /** As `stampOf`, for the values alone. It is a hash, or stamps that hold other stamps would double at each step. */
  valuesStampOf(name: string): string {
    const column = this.added(name);
    if (!column) return '';
    let stamp = this.#stamps.get(name);
    if (stamp === undefined) {
      const parts = [name, column.stamp, column.inputs?.map((input) => this.stampOf(input))];
      stamp = createHash('sha256').update(JSON.stringify(parts)).digest('base64');
      this.#stamps.set(name, stamp);
    }
    return stamp;
  }

  /** The tally of a stored or added column. It is undefined for a stored one that no record has. */
  tallyOf(name: string): Tally | undefined {
    const column = this.added(name);
    return column ? this.#addedIndexOf(column).tally : this.records.tally(name);
  }

  indexOf(name: string): Promise<ColumnIndex> {
    const column = this.added(name);
    return column ? this.#addedIndexOf(column).index(column) : this.records.indexes.column(name);
  }

  /** Where a sort order by these columns is kept. One that uses an added column cannot follow a change of records. */
  ordersFor(columns: readonly string[]): Pick<Indexes, 'order'> {
    const { derived, indexes, list } = this.records;
    if (!columns.some((name) => this.added(name))) return indexes;
    const key = `orders ${columns.map((name) => this.stampOf(name))}`;
    return derived.get<Indexes>(key) ?? derived.set(key, new Indexes(list));
  }

  /** How the column's values are read: as its field attributes say, and otherwise as most of them show. */
  readingOf(name: string): Reading {
    let reading = this.readings.get(name);
    if (!reading) {
      reading = this.added(name)?.reading ?? new Reading(this.#notationOf(name));
      for (const transform of this.transforms) reading = transform.readingOf?.(name, reading, this) ?? reading;
      this.readings.set(name, reading);
    }
    return reading;
  }

  /** The column's values under its reading, or read as `kind` by an operation that needs one, as a sum does. */
  async valuesOf(name: string, kind?: ValueKind): Promise<ColumnValues> {
    const index = await this.indexOf(name);
    const reading = kind ? this.readingOf(name).as(kind) : this.readingOf(name);
    const measures = index.measuresFor(reading);
    if (reading.kind === 'number' || reading.kind === 'date') await measures.fill();
    return new ColumnValues(name, reading, index, measures);
  }

  /** Adds a problem, at the record in this position if one is given, unless there is one on the same topic already. */
  report(topic: string, detail: string, position?: number): void {
    if (this.#reported.has(topic)) return;
    const record = position === undefined ? undefined : this.records.list[position];
    const problem: Problem = { code: 'invalid', detail, ...(record && { resource: record.resource }) };
    this.#reported.set(topic, problem);
    this.problems.push(problem);
  }

  /** As `report`, for a problem that has its place already. It is listed once, however many topics it belongs to. */
  reportProblem(topic: string, problem: Problem): void {
    if (this.#reported.has(topic)) return;
    this.#reported.set(topic, problem);
    if (!this.problems.includes(problem)) this.problems.push(problem);
  }

  /** What has been reported of these columns and of those that they are made from. Such a topic ends with the name. */
  problemsAbout(columns: readonly string[]): Problem[] {
    // A Set's iterator also visits what is added meanwhile.
    const involved = new Set(columns);
    for (const name of involved) for (const input of this.added(name)?.inputs ?? []) involved.add(input);
    const endings = [...involved].map((name) => ` ${name}`);
    return [...this.#reported].flatMap(([topic, problem]) =>
      endings.some((end) => topic.endsWith(end)) ? problem : [],
    );
  }

  hasReported(topic: string): boolean {
    return this.#reported.has(topic);
  }

  rulesOf(name: string): FieldRules | undefined {
    return this.#rules.get(name);
  }

  typeOf(name: string): FieldType {
    const rules = this.#rules.get(name);
    if (rules?.type) return rules.type;
    if (rules?.possibleValues?.length) return 'Select';
    return impliedType(rules) ?? this.tallyOf(name)?.verdict.type ?? 'Text';
  }

  describe(name: string): TableColumn {
    const rules = this.#rules.get(name);
    const label = rules?.label ?? this.#labels.get(name) ?? name;
    const column: TableColumn = {
      name,
      label,
      type: this.typeOf(name),
      possible_values: [...(rules?.possibleValues ?? [])],
    };
    if (this.isComputed(name)) column.computed = true;
    if (rules?.isRequired) column.required = true;
    if (rules?.isUnique) column.unique = true;
    if (rules?.default?.value) column.default = defaultOf(rules);
    if (column.type === 'Checkbox') return { ...column, states: this.#statesOf(column) };
    if (column.type !== 'Number' && column.type !== 'Date') return column;
    const { decimal, unit, isDeclared } = this.readingOf(name).notation;
    if (!isDeclared && this.tallyOf(name)?.verdict.isMixed) column.mixed = true;
    if (column.type === 'Number' && decimal === ',') column.decimal = decimal;
    if (column.type === 'Number' && unit) column.unit = unit;
    return column;
  }

  #addedIndexOf(column: AddedColumn): AddedColumnIndex {
    const { derived, list } = this.records;
    const key = `column ${this.valuesStampOf(column.name)}`;
    return derived.get<AddedColumnIndex>(key) ?? derived.set(key, new AddedColumnIndex(column, list.length));
  }

  #notationOf(name: string): Notation {
    const rules = this.#rules.get(name);
    const shown = this.tallyOf(name)?.verdict;
    const type = rules?.type && kindByType[rules.type] ? rules.type : impliedType(rules);
    const declaredKind = type && kindByType[type];
    return {
      kind: declaredKind ?? shown?.kind ?? 'text',
      isDeclared: declaredKind !== undefined,
      decimal: rules?.decimal ?? shown?.decimal,
      unit: shown?.unit,
      dateOrder: shown?.dateOrder,
      dateFormat: rules?.dateFormat,
    };
  }

  #statesOf({ name, possible_values: values }: TableColumn): readonly [string, string] {
    const [on, off = ''] = values;
    if (on === undefined) return this.tallyOf(name)?.verdict.states ?? ['yes', 'no'];
    return checkboxStates.find((states) => states.every((state) => values.includes(state))) ?? [on, off];
  }

  #declare(name: string, rules: FieldRules): void {
    const column = this.find(name) ?? (this.isOpen ? name : undefined);
    if (column === undefined) {
      this.problems.push({
        code: 'invalid',
        detail: this.unknown(name).message,
        ...settingLocation(rules.declaration),
      });
      return;
    }
    this.#rules.set(column, { ...this.#rules.get(column), ...rules });
    if (this.isOpen && !this.added(column) && !this.records.tally(column)) {
      this.#labels.set(column, column);
      this.#bySpelling?.set(spellingOf(column), column);
    }
  }
}
