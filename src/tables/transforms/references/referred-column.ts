import { hasCode } from '../../../errors.js';
import type { Data } from '../../../formats/core/data.js';
import { childResource } from '../../../resource/resource.js';
import { printSegment } from '../../../resource/segment.js';
import type { AddedColumn } from '../../records/added-column.js';
import type { TableRecord } from '../../records/table-record.js';
import type { TableSchema } from '../../records/table-schema.js';
import type { TableCell } from '../../table-types.js';
import { columnPath, valueIn } from '../../values/cell-values.js';
import { outerValuesOf } from '../../values/outer-values.js';
import type { Reading } from '../../values/reading.js';
import type { Match, TableReference } from './table-reference.js';

/** A column of the table that a reference points at, such as `Board.arch`. */
export class ReferredColumn implements AddedColumn {
  /** By the position of the row in the other table. */
  readonly #cells = new Map<number, Promise<TableCell | undefined>>();
  #hasLists: boolean | undefined;

  /** @param inner the column's name in the other table */
  constructor(
    readonly name: string,
    readonly inner: string,
    readonly reference: TableReference,
    private readonly schema: TableSchema,
  ) {}

  get stamp(): string {
    return `reference ${this.reference.stamp} ${this.reference.target.stampOf(this.inner)}`;
  }

  get inputs(): string[] {
    return [this.reference.fieldIn(this.schema)];
  }

  /** The values are read as they are in their own table, unless a cell refers to several rows and so has a list. */
  get reading(): Reading | undefined {
    this.#hasLists ??= this.schema.readingOf(this.reference.fieldIn(this.schema)).kind === 'list';
    return this.#hasLists ? undefined : this.elementReading;
  }

  get elementReading(): Reading {
    return this.reference.target.readingOf(this.inner);
  }

  valueAt(position: number): Data | undefined {
    return this.valueOfMatch(this.reference.matchAt(position, this.schema));
  }

  homeAt(position: number): string | undefined {
    const row = this.reference.matchAt(position, this.schema);
    const record = typeof row === 'number' ? this.#writableRecord(row) : undefined;
    if (!record) return undefined;
    const added = this.reference.target.added(this.inner);
    if (added) return added.homeAt?.(row as number);
    const outer = outerValuesOf(record.data);
    if (outer?.covers(this.inner)) return outer.cellOf(this.inner)?.resource;
    return columnPath(record.data, this.inner)?.reduce(childResource, record.resource);
  }

  async cellAt(position: number): Promise<TableCell | undefined> {
    const row = this.reference.matchAt(position, this.schema);
    return typeof row === 'number' ? this.cellOfRow(row) : undefined;
  }

  valueOfMatch(match: Match): Data | undefined {
    if (typeof match !== 'number') return match.flatMap((row) => this.valueOfMatch(row) ?? []);
    const { rows, target } = this.reference;
    const record = rows[match];
    if (!record) return undefined;
    const added = target.added(this.inner);
    return added ? added.valueAt(match) : valueIn(record.data, this.inner);
  }

  /** The cell in the other table's row at this position. */
  cellOfRow(row: number): Promise<TableCell | undefined> {
    const cell = this.#cells.get(row) ?? this.#findCell(row);
    this.#cells.set(row, cell);
    return cell;
  }

  #writableRecord(row: number): TableRecord | undefined {
    const { referred, rows } = this.reference;
    return referred.table.source.writer && rows[row];
  }

  /** A table keeps the versions of its rows only, so that of a cell is looked up in its page. */
  async #findCell(row: number): Promise<TableCell | undefined> {
    const record = this.#writableRecord(row);
    if (!record) return undefined;
    const { referred, target } = this.reference;
    const added = target.added(this.inner);
    if (added) return added.cellAt?.(row);
    const outer = outerValuesOf(record.data);
    if (outer?.covers(this.inner)) return outer.cellOf(this.inner);
    const path = columnPath(record.data, this.inner);
    if (!path) return undefined;
    try {
      const item = await referred.itemAt(record.resource);
      const cell = item.find(path.map((name) => printSegment({ type: 'name', name })).join('/'));
      // If the row has just changed, the cell's version would vouch for a value that was not shown. The old row's fits
      // nothing.
      return { resource: cell.resource, version: item.hasVersion([record.version]) ? cell.version : record.version };
    } catch (error) {
      // The value is no item of its own, as one behind a YAML alias is not.
      if (hasCode(error, 'not_found', 'ambiguous', 'invalid')) return undefined;
      throw error;
    }
  }
}
