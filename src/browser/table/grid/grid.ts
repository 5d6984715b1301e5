import { guard, unguard } from '../../../formats/spreadsheet.js';
import { notify } from '../../page/notice.js';
import { CellInput } from '../editing/cell-input.js';
import { type Gesture, paste, setAll } from '../editing/gestures.js';
import { SaveQueue } from '../editing/save-queue.js';
import { suggestNames } from '../editing/suggest-names.js';
import { parseCells, printCells } from '../editing/tab-separated.js';
import type { GridRow } from '../model/grid-row.js';
import { markUp, setToolsTabbable } from '../model/mark-up.js';
import { GridSelection } from '../model/selection.js';
import { type GridCell, GridSheet, labelOf } from '../model/sheet.js';
import { refreshTables, type TableKeeper } from '../rows.js';

/** A table that is worked like a spreadsheet. Its keys, its mouse and its buttons all call these methods. */
export class TableGrid implements TableKeeper {
  readonly sheet: GridSheet;
  readonly selection: GridSelection;
  readonly input: CellInput;
  isAltered = false;
  /** Is called when the selection or the rows have changed. */
  onChange: () => void = () => {};
  readonly #queue: SaveQueue;
  #isBehind = false;

  constructor(readonly section: HTMLElement) {
    this.sheet = new GridSheet(section);
    this.selection = new GridSelection(this.sheet);
    this.#queue = new SaveQueue(this.sheet, () => this.#afterAnswer());
    this.input = new CellInput({
      onTyping: () => this.input.open('typing'),
      onSave: () => this.commit(),
      onCancel: () => this.cancel(),
      suggest: (column, typed) => suggestNames(this.sheet, column, typed),
    });
    this.sheet.read();
    markUp(this.sheet);
  }

  get isBusy(): boolean {
    return this.input.isOpen || this.#queue.isBusy;
  }

  /** Whether leaving the page would lose something that was entered. */
  get hasUnsaved(): boolean {
    return this.isBusy || this.sheet.rows.some(({ unsaved }) => unsaved.size > 0);
  }

  /** Saves the cell that is being edited, and moves the cursor. The range reaches from there to `corner`. */
  select(cursor: GridCell | undefined, corner = cursor): void {
    if (!cursor) return;
    this.commit();
    const { selection } = this;
    if (selection.cursor) setToolsTabbable(selection.cursor.row, false);
    selection.cursor = cursor;
    selection.corner = corner;
    this.#showSelection();
    this.focus();
  }

  /** Scrolls a cell into sight, from under the header and the first column too. */
  reveal(cell: GridCell | undefined): void {
    const element = cell?.row.cell(cell.column.name);
    const { table } = this.sheet;
    const frame = table?.parentElement;
    if (!element || !frame) return;
    const fixed = cell?.row.element.querySelector(':scope > td:not(.row-tick)');
    const fixedWidth = fixed ? fixed.getBoundingClientRect().right - frame.getBoundingClientRect().left : 0;
    frame.style.scrollPadding = `${table.tHead?.offsetHeight ?? 0}px 0 0 ${fixed === element ? 0 : fixedWidth}px`;
    element.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }

  focus(): void {
    this.input.box.focus({ preventScroll: true });
  }

  tick(rows: readonly GridRow[], isTicked: boolean): void {
    this.selection.tick(rows, isTicked);
    this.selection.showTicks();
    this.onChange();
  }

  /** Opens the cursor's cell with its text, or says why it cannot be edited. */
  edit(): void {
    const { cursor } = this.selection;
    if (!cursor || this.input.isOpen) return;
    if (this.sheet.canWrite(cursor.column)) this.input.open('editing');
    else if (this.sheet.saveUrl) notify(`${labelOf(cursor.column)} is computed, so it cannot be edited.`);
  }

  /** Closes the editor, and saves its text in the cursor's cell or in every cell of the range. */
  commit(target: 'cursor' | 'range' = 'cursor'): void {
    const { cursor, range } = this.selection;
    if (!cursor || !this.input.isOpen) return;
    const cells = target === 'range' ? range : { rows: [cursor.row], columns: [cursor.column] };
    const gesture = { ...setAll(cells, this.input.text), isTyped: true };
    if (gesture.changes.length > 0) this.#enqueue(gesture);
    this.#closeEditor();
  }

  /** Drops what was typed in the cursor's cell, or a value of it that was refused. */
  cancel(): void {
    const { cursor } = this.selection;
    if (cursor?.row.unsaved.get(cursor.column.name)?.reason) {
      cursor.row.setUnsaved(cursor.column.name, undefined);
      this.isAltered = true;
      this.#isBehind = true;
    }
    this.#closeEditor();
  }

  save(gesture: Gesture): void {
    if (!this.sheet.saveUrl) return;
    if (gesture.changes.length > 0) this.#enqueue(gesture);
    else notify(`Nothing changed. ${gesture.note ?? ''}`.trim());
    this.#showSelection();
  }

  /** Ticks or unticks the range's checkboxes, all as the cursor's own will be. */
  toggle(): void {
    const { cursor, range } = this.selection;
    if (!cursor?.column.states) return;
    const { row, column } = cursor;
    const [on, off] = cursor.column.states;
    this.save(setAll({ rows: range.rows, columns: [column] }, row.textOf(column.name) === on ? off : on));
  }

  /** The range as a spreadsheet takes it. As in a download, text that it would run as a formula is guarded. */
  get copiedText(): string {
    const { rows, columns } = this.selection.range;
    return printCells(rows.map((row) => columns.map(({ name }) => guard(row.textOf(name)))));
  }

  paste(text: string): void {
    if (!this.sheet.saveUrl || text === '') return;
    const block = parseCells(text).map((cells) => cells.map(unguard));
    // Rows that are copied to fill an empty table often come with their header.
    const isHeader = (cell: string, at: number): boolean => cell === this.sheet.columns[at]?.label;
    if (this.sheet.rows.length === 0 && block.length > 1 && block[0]?.every(isHeader)) block.shift();
    const pasted = paste(block, this.selection.range, this.sheet);
    if (typeof pasted === 'string') {
      notify(pasted);
      return;
    }
    const { rows, columns } = pasted.covered;
    const cornerAt = (index: number): GridCell | undefined => {
      const [row, column] = [rows.at(index), columns.at(index)];
      return row && column && { row, column };
    };
    this.select(cornerAt(0), cornerAt(-1));
    this.save(pasted.gesture);
  }

  async finish(): Promise<void> {
    this.commit();
    await this.#queue.drained();
  }

  update(replace: () => void, isNewView: boolean): void {
    if (this.isBusy) {
      this.#isBehind = true;
      return;
    }
    const { sheet, selection } = this;
    const { cursor, range } = selection;
    const { rows, columns, table } = sheet;
    const position: [number, number] = cursor ? sheet.positionOf(cursor) : [0, 0];
    const hadFocus = document.activeElement === this.input.box;
    replace();
    if (table?.isConnected) return;
    this.isAltered = false;
    sheet.read();
    markUp(sheet);

    // A row that has left the view stays in sight while it has the cursor or a refused value. Otherwise the next key
    // would go to whichever row took its place.
    const shown = new Set(sheet.rows);
    const hasSameColumns = String(columns.map(({ name }) => name)) === String(sheet.columns.map(({ name }) => name));
    for (const [index, row] of rows.entries()) {
      const hasCursor = row === cursor?.row && hadFocus && !isNewView && !row.element.matches('.removed');
      if (shown.has(row) || !(hasCursor || row.unsaved.size > 0)) continue;
      if (hasSameColumns) this.#keep(row, index);
      else if (row.unsaved.size > 0)
        notify(`Not saved: ${[...row.unsaved.values()].map(({ text }) => text).join(', ')}`);
    }
    selection.restore(range, position);
    selection.showTicks();
    this.#showSelection();
    if (hadFocus) this.focus();
  }

  #keep(row: GridRow, index: number): void {
    const { rows, table } = this.sheet;
    row.hasLeft = true;
    row.element.classList.add('left');
    row.element.title = 'This row is no longer in this view.';
    table?.tBodies[0]?.insertBefore(row.element, rows[index]?.element ?? null);
    rows.splice(index, 0, row);
  }

  #enqueue(gesture: Gesture): void {
    this.isAltered = true;
    this.#queue.add(gesture);
  }

  #closeEditor(): void {
    const hadFocus = this.input.element.contains(document.activeElement);
    this.#showSelection();
    if (hadFocus) this.focus();
    // The key that closed the editor has yet to move the cursor, or to open the next.
    setTimeout(() => this.#catchUp());
  }

  #afterAnswer(): void {
    if (!this.input.isOpen) this.#showSelection();
    this.#isBehind = true;
    this.#catchUp();
  }

  #catchUp(): void {
    if (!this.#isBehind || this.isBusy) return;
    this.#isBehind = false;
    void refreshTables();
  }

  #showSelection(): void {
    const { sheet, selection } = this;
    const { cursor } = selection;
    selection.showRange();
    if (cursor) {
      const { row, column } = cursor;
      const label = `${labelOf(column)}, row ${sheet.numberOf(row)}`;
      this.input.rest(cursor, label, sheet.canWrite(column));
      setToolsTabbable(row, true);
      sheet.table?.querySelector('td[tabindex="0"]')?.setAttribute('tabindex', '-1');
    }
    this.onChange();
  }
}
