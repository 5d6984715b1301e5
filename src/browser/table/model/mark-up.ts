import { allIn } from '../../page/dom.js';
import { create } from '../create.js';
import type { GridRow } from './grid-row.js';
import { type GridSheet, labelOf } from './sheet.js';

const checkbox = (ariaLabel: string, more: Partial<HTMLInputElement> = {}): HTMLInputElement =>
  create('input', { type: 'checkbox', tabIndex: -1, ariaLabel, ...more });

const tickCell = (label: string): HTMLElement => create('td', { className: 'row-tick' }, checkbox(label));

/** Gives the server's table what only a script can work: a grid's roles, and its checkboxes. */
export function markUp(sheet: GridSheet): void {
  const { table, section, rows, columns, offset, total } = sheet;
  if (!table || table.role === 'grid') return;
  const isEditable = sheet.saveUrl !== undefined;
  Object.assign(table, {
    role: 'grid',
    ariaLabel: section.ariaLabel,
    ariaMultiSelectable: 'true',
    ariaReadOnly: String(!isEditable),
    ariaRowCount: String(total + 1),
  });
  section.classList.toggle('editable', isEditable);
  if (isEditable && rows.length === 0) {
    const paste = create('button', { type: 'button', className: 'paste-rows' }, 'Paste rows');
    section.querySelector('.rows > .empty')?.append(' ', paste);
  }
  const header = table.rows[0];
  if (header) header.ariaRowIndex = '1';
  if (isEditable) header?.prepend(tickCell('Select all rows shown'));

  for (const [index, row] of rows.entries()) {
    const number = offset + index + 1;
    row.element.ariaRowIndex = String(number + 1);
    setToolsTabbable(row, false);
    if (isEditable) row.element.prepend(tickCell(`Select row ${number}`));
    for (const column of columns) {
      const cell = row.cell(column.name);
      if (!cell) continue;
      // The grid is one stop for Tab: its first cell, until the input takes that place.
      cell.tabIndex = index === 0 && column === columns[0] ? 0 : -1;
      if (isEditable && column.computed) cell.ariaReadOnly = 'true';
      if (!column.states || !sheet.canWrite(column)) continue;
      const [value] = column.states;
      const checked = row.textOf(column.name) === value;
      cell.prepend(checkbox(`${labelOf(column)}, row ${number}`, { className: 'tick', value, checked }));
    }
  }
}

/** Tab reaches the controls of the cursor's row only, or it would take hundreds of presses to pass a table. */
export function setToolsTabbable({ element }: GridRow, isTabbable: boolean): void {
  for (const link of allIn(element, ':scope > .row-tools a')) link.tabIndex = isTabbable ? 0 : -1;
}
