import { type Problem, quote, WikiError } from '../../errors.js';
import { foldName } from '../../formats/core/names.js';
import type { FieldRules } from '../config/block-settings.js';
import { settingLocation } from '../config/setting.js';
import type { FieldType, TableColumn } from '../table-types.js';
import { nestedColumns } from '../values/cell-values.js';
import type { ColumnIndex } from './column-index.js';
import type { Records } from './records.js';
import { checkboxStates } from './tally.js';

const mostListed = 100;
/** An error lists the nested columns of this many records. */
const recordsSampled = 20;

/** A table's columns: those that its source has, with what its configuration says of them. */
export class TableSchema {
  /** The columns that are shown unless `cols` chooses. Nested ones can be named besides. */
  readonly names: readonly string[];
  readonly problems: Problem[] = [];
  readonly #labels = new Map<string, string>();
  readonly #rules = new Map<string, FieldRules>();
  #bySpelling: Map<string, string> | undefined;

  constructor(
    readonly records: Records,
    fields: ReadonlyMap<string, FieldRules>,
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
    this.#bySpelling ??= new Map([...this.#labels.keys()].map((known) => [foldName(known), known]));
    return this.#bySpelling.get(foldName(name));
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

  rulesOf(name: string): FieldRules | undefined {
    return this.#rules.get(name);
  }

  typeOf(name: string): FieldType {
    const rules = this.#rules.get(name);
    if (rules?.type) return rules.type;
    if (rules?.possibleValues?.length) return 'Select';
    return this.records.tally(name)?.type ?? 'Text';
  }

  describe(name: string): TableColumn {
    const rules = this.#rules.get(name);
    const label = rules?.label ?? this.#labels.get(name) ?? name;
    const column = { name, label, type: this.typeOf(name), possible_values: [...(rules?.possibleValues ?? [])] };
    return column.type === 'Checkbox' ? { ...column, states: this.#statesOf(column) } : column;
  }

  #statesOf({ name, possible_values: values }: TableColumn): readonly [string, string] {
    const [on, off = ''] = values;
    if (on === undefined) return this.records.tally(name)?.states ?? ['yes', 'no'];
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
      this.#bySpelling?.set(foldName(column), column);
    }
  }
}
