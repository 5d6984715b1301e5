/* The attributes `required` and `unique`. Whether a single value fits its field is decided in action-values.ts. */

import { quote, WikiError } from '../../../errors.js';
import type { Data, DataRecord } from '../../../formats/core/data.js';
import { forEachInSlices } from '../../../memory/heap-guard.js';
import { KeyTable } from '../../../memory/key-table.js';
import { concatLazily, type Sequence } from '../../../sequence.js';
import type { TableRecord } from '../../records/table-record.js';
import type { TableSchema } from '../../records/table-schema.js';
import type { LazyRowChanges, RowChanges } from '../../sources/table-source.js';
import { textOf, valueIn } from '../../values/cell-values.js';
import type { Reading } from '../../values/reading.js';
import type { ActionContext } from '../action-plan.js';
import { liesOutsideRows } from '../action-values.js';
import { cellIdOf, valueAfter } from '../cells/shared-cells.js';

/** The value by which rows are told apart. It is empty for a blank, and white space around a value does not count. */
export const ruleKeyOf = (value: Data | undefined, reading: Reading): string =>
  reading.keyOf(typeof value === 'string' ? value.trim() : value);

export const requiredDetail = (column: string): string =>
  `The column ${quote(column)} is required, and cannot be blank.`;

export const uniqueDetail = (column: string, value: Data | undefined, holder: string): string =>
  `The column ${quote(column)} must be unique, and ${quote(textOf(value))} is also in ${holder}.`;

type WrittenRow = RowChanges['edited' | 'added'][number];

/**
 * Throws unless the table obeys `required` and `unique` once all the changes are made, so two rows may swap their
 * values. A stored value that already breaks a rule may stay, or no other field of its row could be changed.
 * @param stored the rows that the changes apply to
 */
export async function checkRowRules(
  changes: LazyRowChanges,
  stored: readonly TableRecord[],
  { schema, writer, isDraft }: ActionContext,
): Promise<void> {
  const columns = [...schema.ruled].filter((column) => {
    const { isRequired, isUnique } = schema.rulesOf(column) ?? {};
    return (isRequired || isUnique) && !schema.added(column);
  });
  if (columns.length === 0 || isDraft) return;
  const template = changes.added.length > 0 ? await writer.templateData?.() : undefined;
  const rows = concatLazily(changes.edited, changes.added);
  const checks = columns.map((column) => new ColumnCheck(column, rows, schema, template));
  await forEachInSlices(rows, (row, index) => {
    for (const check of checks) check.note(row, index);
  });
  for (const check of checks) await check.finish(stored, changes.removed);
}

/** The check of one column. It keeps no rows, since an import may have too many. */
class ColumnCheck {
  readonly #reading: Reading;
  /** For a unique column: the first of the rows that is given each value. */
  readonly #written = new KeyTable((index) => ruleKeyOf(this.#valueOf(this.#rowAt(index)), this.#reading));
  /** The ids of the cells that give up their value. */
  readonly #leaving = new Set<string>();
  #firstBlank: WrittenRow | undefined;
  #firstRepeat: WrittenRow | undefined;

  constructor(
    private readonly column: string,
    private readonly rows: Sequence<WrittenRow>,
    private readonly schema: TableSchema,
    private readonly template: DataRecord | undefined,
  ) {
    this.#reading = schema.readingOf(column);
  }

  note(row: WrittenRow, index: number): void {
    const { column, schema } = this;
    const key = ruleKeyOf(this.#valueOf(row), this.#reading);
    // A new row that is given no value has that of the page around it, which is not its to answer for.
    const isWritten =
      'record' in row
        ? key !== ruleKeyOf(valueIn(row.record.data, column), this.#reading)
        : valueAfter(row, column) !== undefined || !liesOutsideRows(column, schema);
    if (!isWritten) return;
    const { isRequired, isUnique } = schema.rulesOf(column) ?? {};
    if (isRequired && key === '') this.#firstBlank ??= row;
    if (!isUnique) return;
    const cell = this.#cellOf(row);
    if (cell !== undefined) this.#leaving.add(cell);
    const earlier = key === '' ? undefined : this.#written.add(key, index);
    // Rows that share a cell, such as `page.id`, are no duplicates of one another.
    const isRepeat = earlier !== undefined && (cell === undefined || cell !== this.#cellOf(this.#rowAt(earlier)));
    if (isRepeat) this.#firstRepeat ??= row;
  }

  /** Throws for the first fault among the rows that were noted, or else between those and the stored ones. */
  async finish(stored: readonly TableRecord[], removed: LazyRowChanges['removed']): Promise<void> {
    const { column } = this;
    const refuse = (detail: string, { at }: WrittenRow): WikiError =>
      new WikiError('invalid', detail, { field: column, edit: at });
    const repeats = (row: WrittenRow, holder: string): WikiError =>
      refuse(uniqueDetail(column, this.#valueOf(row), holder), row);
    if (this.#firstBlank) throw refuse(requiredDetail(column), this.#firstBlank);
    if (this.#firstRepeat) throw repeats(this.#firstRepeat, 'another row of this change');
    if (this.#written.size === 0) return;
    for (const { record } of removed) this.#leaving.add(record.resource);
    await this.schema.records.hold(() =>
      forEachInSlices(stored, (record) => {
        const index = this.#written.find(ruleKeyOf(valueIn(record.data, column), this.#reading));
        if (index === undefined || this.#leaving.has(record.resource)) return;
        if (!this.#leaving.has(cellIdOf(record, column))) throw repeats(this.#rowAt(index), record.resource);
      }),
    );
  }

  #rowAt(index: number): WrittenRow {
    return this.rows.at(index) as WrittenRow;
  }

  /** A new row that is given no value has its template's. */
  #valueOf(row: WrittenRow): Data | undefined {
    const value = valueAfter(row, this.column);
    return 'record' in row ? value : (value ?? (this.template && valueIn(this.template, this.column)));
  }

  #cellOf(row: WrittenRow): string | undefined {
    return 'record' in row ? cellIdOf(row.record, this.column) : undefined;
  }
}
