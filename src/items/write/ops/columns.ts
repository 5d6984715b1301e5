import { quote, WikiError } from '../../../errors.js';
import type { Data, DataRecord } from '../../../formats/core/data.js';
import { foldName, underscored } from '../../../formats/core/names.js';
import type { Splice } from '../../../formats/core/splice.js';
import { refuse } from '../../../formats/core/text-value.js';
import { resourceOf } from '../../address/canonical-address.js';
import { soleList } from '../../address/resolve.js';
import { columnIndex, noSuchColumn } from '../../address/row-keys.js';
import type { NodePath } from '../../model/node-path.js';
import type { ColumnEdit } from '../edit.js';
import { applyAndVerify } from '../verify/apply-and-verify.js';

export function editColumn(place: NodePath, edit: ColumnEdit): NodePath {
  const table = soleList(place);
  const columns = table?.body.columns;
  if (!table || !columns) throw refuse(`${resourceOf(place)} is not a moin table, so it has no columns.`);
  const oldNames = columns.list.map((column) => column.name);

  /** @param toValues gives a row's new values from its old ones */
  const apply = (splices: Splice[], names: string[], toValues: (values: Data[]) => Data[]): NodePath => {
    const data = (table.body.data() as DataRecord[]).map((row) => {
      const values = toValues(oldNames.map((name) => row[name] ?? ''));
      return Object.fromEntries(names.map((name, index) => [name, values[index] ?? '']));
    });
    const now = applyAndVerify({ target: table, splices, outcome: { data } });
    const found = now.body.columns?.list.map((column) => column.name) ?? [];
    if (found.join('\n') !== names.join('\n')) throw refuse(`The columns would read as: ${found.join(', ')}.`);
    return now;
  };

  if (edit.op === 'add_column') {
    const { name, value = '' } = edit;
    return apply(columns.add(name, value), [...oldNames, freeName(name, oldNames)], (values) => [...values, value]);
  }
  const index = columnIndex(table, edit.name);
  if (index < 0) throw noSuchColumn(table, edit.name);
  const others = oldNames.toSpliced(index, 1);
  if (edit.op === 'remove_column') return apply(columns.remove(index), others, (values) => values.toSpliced(index, 1));
  return apply(columns.rename(index, edit.to), oldNames.with(index, freeName(edit.to, others)), (values) => values);
}

function freeName(label: string, taken: readonly string[]): string {
  if (label === '') throw new WikiError('invalid', 'A column needs a name.');
  if (taken.some((name) => foldName(name) === foldName(label))) {
    throw new WikiError('invalid', `The table already has a column ${quote(label)}.`);
  }
  return underscored(label);
}
