import { quote } from '../../errors.js';
import { type Data, type DataRecord, setKey } from '../core/data.js';
import { distinctNames, keyFinder, underscored } from '../core/names.js';
import type { Column } from '../core/node.js';
import { refuse, toRecord, toText } from '../core/text-value.js';

const withoutBold = (text: string): string => text.replaceAll("'''", '').trim();

/** The columns that a table's first row names. */
export class Header {
  readonly columns: readonly Column[];
  readonly #findName: (name: string) => string | undefined;
  #indexByName: Map<string, number> | undefined;

  /** @param format the name of the format in refusals */
  constructor(
    cells: readonly string[],
    private readonly format = 'moin_table_row',
  ) {
    const labels = cells.map(withoutBold);
    const names = distinctNames(labels.map((label, index) => underscored(label) || `__column${index + 1}`));
    this.columns = names.map((name, index) => ({ name, label: labels[index] ?? '' }));
    this.#findName = keyFinder(names);
  }

  /** A record with a key for each column. Cells that are missing read as empty. */
  toRecord(values: readonly string[]): DataRecord {
    const record: DataRecord = {};
    for (const [index, { name }] of this.columns.entries()) setKey<Data>(record, name, values[index] ?? '');
    return record;
  }

  /** A value for each column. Keys that are missing are written as empty. */
  toValues(data: Data): string[] {
    const record = toRecord(data, this.format);
    const values = this.columns.map(() => '');
    let next = 0;
    for (const key of Object.keys(record)) {
      // Most records have their keys in the order of the columns.
      const column = this.columns[next]?.name === key ? next : this.#columnFor(key);
      values[column] = toText(record[key] as Data, this.format);
      next = column + 1;
    }
    return values;
  }

  #columnFor(key: string): number {
    const name = this.#findName(key);
    if (name === undefined) {
      const known = this.columns.map((column) => column.name).join(', ');
      throw refuse(`The table has no column ${quote(key)}. Its columns are: ${known}.`);
    }
    this.#indexByName ??= new Map(this.columns.map((column, index) => [column.name, index]));
    return this.#indexByName.get(name) as number;
  }
}
