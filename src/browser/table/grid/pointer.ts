import { closestTo } from '../../page/dom.js';
import { askForPaste } from '../editing/dialogs.js';
import type { GridRow } from '../model/grid-row.js';
import type { TableGrid } from './grid.js';
import type { GridKeys } from './keys.js';

/** A grid's mouse, touch and focus. */
export function followPointer(grid: TableGrid, keys: GridKeys): void {
  const { section, sheet, selection, input } = grid;
  let isTouch = false;
  let isDragging = false;
  let lastTicked: GridRow | undefined;

  section.addEventListener('pointerdown', ({ pointerType }) => {
    isTouch = pointerType === 'touch';
  });

  section.addEventListener('mousedown', (event) => {
    if (closestTo(event, '.cell-editor, a, summary') || event.button !== 0) return;
    // The focus stays in the grid's input.
    if (closestTo(event, '.row-tick')) event.preventDefault();
    const cell = sheet.cellAround(event.target);
    if (!cell) return;
    event.preventDefault();
    const { cursor } = selection;
    const isAgain = cell.row === cursor?.row && cell.column === cursor.column && document.activeElement === input.box;
    // A tap that only selects does not bring up a phone's keyboard.
    input.box.inputMode = isTouch ? 'none' : '';
    keys.startAnew();
    grid.select(event.shiftKey && cursor ? cursor : cell, cell);
    if (isAgain && (isTouch || event.detail === 2) && !event.shiftKey && !closestTo(event, '.tick')) grid.edit();
    else isDragging = true;
  });

  section.addEventListener('mouseover', (event) => {
    isDragging &&= event.buttons === 1;
    const cell = isDragging ? sheet.cellAround(event.target) : undefined;
    if (!cell || input.isOpen) return;
    grid.select(selection.cursor, cell);
    grid.reveal(cell);
  });
  addEventListener('mouseup', () => {
    isDragging = false;
  });

  section.addEventListener('click', (event) => {
    const row = sheet.rowAround(event.target);
    if (closestTo(event, '.paste-rows')) {
      void askForPaste().then((text) => grid.paste(text ?? ''));
    } else if (closestTo(event, '.tick')) {
      grid.select(sheet.cellAround(event.target));
      grid.toggle();
    } else if (closestTo(event, '.row-tick')) {
      const ends = row ? [row, (event.shiftKey && lastTicked) || row].map((it) => sheet.rows.indexOf(it)) : [];
      const rows = row ? sheet.rows.slice(Math.max(0, Math.min(...ends)), Math.max(...ends) + 1) : sheet.rows;
      lastTicked = row;
      grid.select(row ? sheet.cellAt(sheet.rows.indexOf(row), 0) : (selection.cursor ?? sheet.cellAt(0, 0)));
      grid.tick(rows, row ? !selection.ticked.has(row) : selection.ticked.size < rows.length);
    }
  });

  // Tab and screen readers give the focus to a cell, which passes it on to the input.
  section.addEventListener('focusin', ({ target }) => {
    if (target instanceof Element && target.matches('td[data-column]')) grid.select(sheet.cellAround(target));
  });

  // As in a spreadsheet, a click elsewhere keeps what was typed. A switch to another window leaves the editor open.
  input.element.addEventListener('focusout', ({ relatedTarget }) => {
    const staysInside = relatedTarget instanceof Node && input.element.contains(relatedTarget);
    if (!staysInside && document.hasFocus()) grid.commit();
  });
}
