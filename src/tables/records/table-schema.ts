import { type Problem, quote, WikiError } from '../../errors.js';
import { foldName } from '../../formats/core/names.js';
import type { FieldRules } from '../config/block-settings.js';
import { settingLocation } from '../config/setting.js';
import type { FieldType, TableColumn } from '../table-types.js';
import { nestedColumns } from '../values/cell-values.js';
import { type Notation, Reading, type ValueKind } from '../values/reading.js';
import type { ColumnIndex } from './column-index.js';
import { ColumnValues } from './column-values.js';
import type { Records } from './records.js';
import { checkboxStates } from './tally.js';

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

/** A table's columns: those that its source has, with what its configuration says of them. */
export class TableSchema {
  /** The columns that are shown unless `cols` chooses. Nested ones can be named besides. */
  readonly names: readonly string[];
  readonly problems: Problem[] = [];
  readonly #labels = new Map<string, string>();
  readonly #rules = new Map<string, FieldRules>();
  readonly #reported = new Set<string>();
  #bySpelling: Map<string, string> | undefined;

  /** @param readings for columns that come from another table, whose values have settled how they are read */
  constructor(
    readonly records: Records,
    fields: ReadonlyMap<string, FieldRules>,
    private readonly readings = new Map<string, Reading>(),
  ) {
    if (records.header) {
      for (const { name, label } of records.header) this.#labels.set(name, label);
    } else {
      for (const name of [...records.fieldNames, ...records.expected]) this.#labels.set(name, name);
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
    if (this.#labels.has(name) || (this.isOpen && this.records.tally(name))) return name;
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
    const nested = this.records.list.slice(0, recordsSampled).flatMap(({ data }) => nestedColumns(data));
    const known = [...new Set([...this.#labels.keys(), ...nested])];
    const candidates = known.slice(0, mostListed);
    const list = candidates.join(', ') + (known.length > mostListed ? ', ...' : '');
    const detail = `There is no column ${quote(name)}. The columns are: ${list}.`;
    return new WikiError('bad_request', detail, { candidates, field: name });
  }

  /** The columns for which the configuration has rules. */
  get ruled(): Iterable<string> {
    return this.#rules.keys();
  }

  indexOf(name: string): Promise<ColumnIndex> {
    return this.records.indexes.column(name);
  }

  /** How the column's values are read: as its field attributes say, and otherwise as most of them show. */
  readingOf(name: string): Reading {
    let reading = this.readings.get(name);
    if (!reading) {
      reading = new Reading(this.#notationOf(name));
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
    this.#reported.add(topic);
    const record = position === undefined ? undefined : this.records.list[position];
    this.problems.push({ code: 'invalid', detail, ...(record && { resource: record.resource }) });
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
    return impliedType(rules) ?? this.records.tally(name)?.verdict.type ?? 'Text';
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
    if (column.type === 'Checkbox') return { ...column, states: this.#statesOf(column) };
    if (column.type !== 'Number' && column.type !== 'Date') return column;
    const { decimal, unit, isDeclared } = this.readingOf(name).notation;
    if (!isDeclared && this.records.tally(name)?.verdict.isMixed) column.mixed = true;
    if (column.type === 'Number' && decimal === ',') column.decimal = decimal;
    if (column.type === 'Number' && unit) column.unit = unit;
    return column;
  }

  #notationOf(name: string): Notation {
    const rules = this.#rules.get(name);
    const shown = this.records.tally(name)?.verdict;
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
    if (on === undefined) return this.records.tally(name)?.verdict.states ?? ['yes', 'no'];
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
    if (this.isOpen && !this.records.tally(column)) {
      this.#labels.set(column, column);
      this.#bySpelling?.set(spellingOf(column), column);
    }
  }
}
