import { quote, WikiError } from '../../../errors.js';
import { type Data, type DataRecord, holds } from '../../../formats/core/data.js';
import { foldName, underscored } from '../../../formats/core/names.js';
import type { Splice } from '../../../formats/core/splice.js';
import { refuse } from '../../../formats/core/text-value.js';
import { resourceOf } from '../../address/canonical-address.js';
import { soleList } from '../../address/resolve.js';
import { columnIndex, columnNames, noSuchColumn } from '../../address/row-keys.js';
import type { NodePath } from '../../model/node-path.js';
import type { ColumnEdit } from '../edit.js';
import { applyAndVerify } from '../verify/apply-and-verify.js';

/** Adds, renames or removes a column of the table that `item` is or holds, and returns that table. */
export function editColumn(item: NodePath, edit: ColumnEdit): NodePath {
  const table = soleList(item);
  const columns = table?.body.columns;
  if (!table || !columns) {
    throw refuse(`${resourceOf(item)} is not a table with a header, so it has no columns.`);
  }
  const names = columnNames(table);

  if (edit.op === 'add_column') {
    const { name, value = '' } = edit;
    const splices = columns.add(name, value);
    return applyToColumns(table, splices, [...names, freeName(name, names)], (cells) => [...cells, value]);
  }
  const index = columnIndex(table, edit.name);
  if (index < 0) throw noSuchColumn(table, edit.name);
  const otherNames = names.toSpliced(index, 1);
  if (edit.op === 'remove_column') {
    return applyToColumns(table, columns.remove(index), otherNames, (cells) => cells.toSpliced(index, 1));
  }
  const splices = columns.rename(index, edit.to);
  return applyToColumns(table, splices, names.with(index, freeName(edit.to, otherNames)), (cells) => cells);
}

/**
 * Applies the splices, and verifies the header and every row.
 * @param changeCells gives the cells that a row must have afterwards, from those that it has now
 */
function applyToColumns(
  table: NodePath,
  splices: Splice[],
  newNames: string[],
  changeCells: (cells: Data[]) => Data[],
): NodePath {
  const oldNames = columnNames(table);
  const data = (table.body.data() as DataRecord[]).map((row) => {
    const cells = changeCells(oldNames.map((name) => row[name] ?? ''));
    return Object.fromEntries(newNames.map((name, index) => [name, cells[index] ?? '']));
  });
  const updated = applyAndVerify({ target: table, splices, outcome: { data } });
  // A table without rows has no data in which wrong names would show.
  const actualNames = columnNames(updated);
  if (!holds(actualNames, newNames)) throw refuse(`The columns would read as: ${actualNames.join(', ')}.`);
  return updated;
}

/** The name of a column with this label. */
function freeName(label: string, taken: readonly string[]): string {
  if (label === '') throw new WikiError('invalid', 'A column needs a name.');
  if (taken.some((name) => foldName(name) === foldName(label))) {
    throw new WikiError('invalid', `The table already has a column ${quote(label)}.`);
  }
  return underscored(label);
}
