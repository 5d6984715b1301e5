import { quote, WikiError } from '../../../errors.js';
import { type Data, type DataRecord, holds } from '../../../formats/core/data.js';
import { foldName, underscored } from '../../../formats/core/names.js';
import type { Splice } from '../../../formats/core/splice.js';
import { refuse } from '../../../formats/core/text-value.js';
import { mapLazily } from '../../../sequence.js';
import type { TimeSlice } from '../../../time-slice.js';
import { resourceOf } from '../../address/canonical-address.js';
import { soleList } from '../../address/resolve.js';
import { columnIndex, columnNames, noSuchColumn } from '../../address/row-keys.js';
import type { NodePath } from '../../model/node-path.js';
import type { ColumnEdit } from '../edit.js';
import { applyAndVerify, applyAndVerifyInSlices, type Proposal } from '../verify/apply-and-verify.js';

/** Adds, renames or removes a column of the table that `item` is or holds, and returns that table. */
export function editColumn(item: NodePath, edit: ColumnEdit): NodePath {
  const change = proposeColumnEdit(item, edit);
  return withColumns(applyAndVerify(change), change.names);
}

/** As `editColumn`, but other work passes while the rows are verified. */
export async function editColumnInSlices(item: NodePath, edit: ColumnEdit, timeSlice: TimeSlice): Promise<NodePath> {
  const change = proposeColumnEdit(item, edit);
  await timeSlice.yield();
  const [table] = await applyAndVerifyInSlices([change], timeSlice);
  return withColumns(table as NodePath, change.names);
}

interface ColumnProposal extends Proposal {
  /** The columns that the table is to have. */
  readonly names: string[];
}

function proposeColumnEdit(item: NodePath, edit: ColumnEdit): ColumnProposal {
  const table = soleList(item);
  const columns = table?.body.columns;
  if (!table || !columns) {
    throw refuse(`${resourceOf(item)} is not a table with a header, so it has no columns.`);
  }
  const names = columnNames(table);

  if (edit.op === 'add_column') {
    const { name, value = '' } = edit;
    const splices = columns.add(name, value);
    return proposalFor(table, splices, [...names, freeName(name, names)], (cells) => [...cells, value]);
  }
  const index = columnIndex(table, edit.name);
  if (index < 0) throw noSuchColumn(table, edit.name);
  const otherNames = names.toSpliced(index, 1);
  if (edit.op === 'remove_column') {
    return proposalFor(table, columns.remove(index), otherNames, (cells) => cells.toSpliced(index, 1));
  }
  const splices = columns.rename(index, edit.to);
  return proposalFor(table, splices, names.with(index, freeName(edit.to, otherNames)), (cells) => cells);
}

/** @param changeCells gives the cells that a row must have afterwards, from those that it has now */
function proposalFor(
  table: NodePath,
  splices: Splice[],
  names: string[],
  changeCells: (cells: Data[]) => Data[],
): ColumnProposal {
  const oldNames = columnNames(table);
  const rows = mapLazily(table.body.children, ({ body }) => {
    const row = body.data() as DataRecord;
    const cells = changeCells(oldNames.map((name) => row[name] ?? ''));
    return { data: Object.fromEntries(names.map((name, index) => [name, cells[index] ?? ''])) };
  });
  return { target: table, splices, outcome: { children: rows }, names };
}

/** A table without rows has no data in which wrong names would show. */
function withColumns(table: NodePath, names: string[]): NodePath {
  const actualNames = columnNames(table);
  if (!holds(actualNames, names)) throw refuse(`The columns would read as: ${actualNames.join(', ')}.`);
  return table;
}

/** The name of a column with this label. */
function freeName(label: string, taken: readonly string[]): string {
  if (label === '') throw new WikiError('invalid', 'A column needs a name.');
  if (taken.some((name) => foldName(name) === foldName(label))) {
    throw new WikiError('invalid', `The table already has a column ${quote(label)}.`);
  }
  return underscored(label);
}
