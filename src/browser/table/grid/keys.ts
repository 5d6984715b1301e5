import { counted } from '../../../counted.js';
import { letterOf } from '../../page/dom.js';
import { notify } from '../../page/notice.js';
import { fillDown, setAll } from '../editing/gestures.js';
import type { TableGrid } from './grid.js';

const rowsInPage = 15;

/** How far each key moves, in rows and columns. */
const steps: Readonly<Record<string, readonly [down: number, across: number]>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-rowsInPage, 0],
  PageDown: [rowsInPage, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

/** A grid's keys and clipboard. A key that is not handled here reaches the input, and so starts or goes on editing. */
export class GridKeys {
  /** Tab moves between cells once the user works in them. Before that, and after Escape, it leaves the table. */
  tabLeaves = true;
  /** The column in which a run of Tabs began. Enter returns to it, in the next row. */
  #firstColumn: number | undefined;

  constructor(private readonly grid: TableGrid) {
    const { input } = grid;
    input.element.addEventListener('keydown', (event) => {
      // Safari ends a composition before the key that ends it, which only this code tells from another.
      if (event.isComposing || event.keyCode === 229 || /^(?:Shift|Control|Alt|Meta)$/.test(event.key)) return;
      if (!(input.isOpen ? this.#whileEditing(event) : this.#whileSelected(event))) return;
      event.preventDefault();
      event.stopPropagation();
    });
    for (const type of ['copy', 'cut', 'paste'] as const) {
      input.box.addEventListener(type, (event) => input.isOpen || this.#onClipboard(event));
    }
  }

  /** The mouse has moved the cursor. */
  startAnew(): void {
    this.tabLeaves = false;
    this.#firstColumn = undefined;
  }

  #onClipboard(event: ClipboardEvent): void {
    const { grid } = this;
    const { range } = grid.selection;
    event.preventDefault();
    if (event.type === 'paste') {
      grid.paste(event.clipboardData?.getData('text/plain') ?? '');
      return;
    }
    event.clipboardData?.setData('text/plain', grid.copiedText);
    if (event.type === 'cut' && grid.sheet.saveUrl) grid.save(setAll(range, ''));
    else notify(`Copied ${counted(range.rows.length * range.columns.length, 'cell')}.`);
  }

  /** Answers whether the key was handled. */
  #whileEditing({ key, shiftKey, altKey, ctrlKey, metaKey, target }: KeyboardEvent): boolean {
    const { grid } = this;
    const { input } = grid;
    const [down = 0, across = 0] = (key.startsWith('Arrow') && target === input.box && steps[key]) || [];
    this.tabLeaves = false;
    if (key === 'Escape') grid.cancel();
    else if (key === 'Enter' && altKey) input.insertLineBreak();
    else if (key === 'Enter' && (ctrlKey || metaKey)) grid.commit('range');
    else if (key === 'Enter') this.#enter(shiftKey);
    else if (key === 'Tab') this.#tab(shiftKey) || grid.commit();
    else if (key === 'F2') input.mode = 'editing';
    else if (key === 'ArrowDown' && altKey) input.showCalendar();
    else if (down !== 0 && input.choices.isOpen) input.choices.step(down);
    else if ((down !== 0 || across !== 0) && input.mode === 'typing' && !shiftKey) this.#move(down, across, false);
    else return false;
    return true;
  }

  #whileSelected(event: KeyboardEvent): boolean {
    const { grid } = this;
    const { sheet, selection } = grid;
    const { cursor, range } = selection;
    const { key, shiftKey } = event;
    if (!cursor || event.altKey) return false;
    if (key === 'Tab') return !this.tabLeaves && sheet.saveUrl !== undefined && this.#tab(shiftKey);
    this.tabLeaves = key === 'Escape';
    if (event.ctrlKey || event.metaKey) return this.#withControl(event);

    const step = steps[key];
    if (step) this.#move(...step, shiftKey);
    else if (key === 'Escape') {
      grid.cancel();
      grid.select(cursor);
      grid.tick(sheet.rows, false);
    } else if (key === 'Enter' && shiftKey) this.#enter(true);
    else if (key === 'Enter' || key === 'F2') grid.edit();
    else if (key === 'Delete' || key === 'Backspace') grid.save(setAll(range, ''));
    else if (key === ' ' && shiftKey && sheet.saveUrl) grid.tick(range.rows, !selection.ticked.has(cursor.row));
    else if (key === ' ' && cursor.column.states) grid.toggle();
    else if (key.length === 1 && cursor.column.computed) grid.edit();
    else return false;
    return true;
  }

  #withControl(event: KeyboardEvent): boolean {
    const { grid } = this;
    const { sheet, selection } = grid;
    const { key, shiftKey } = event;
    const letter = letterOf(event);
    const [down = 0, across = 0] = (key.startsWith('Arrow') && steps[key]) || [];
    const far = sheet.rows.length + sheet.columns.length;
    if (down !== 0 || across !== 0) this.#move(down * far, across * far, shiftKey);
    else if (key === 'Home') this.#move(-far, -far, shiftKey);
    else if (key === 'End') this.#move(far, far, shiftKey);
    else if (letter === 'a') grid.select(sheet.cellAt(0, 0), sheet.cellAt(far, far));
    else if (letter === 'd' && sheet.saveUrl) grid.save(fillDown(selection.range, sheet));
    else if (letter === 'z' || letter === 'y') {
      // Undo and Redo are meant for the page's writes, and not for the unseen text box.
      document.body.dispatchEvent(new KeyboardEvent('keydown', event));
    } else return false;
    return true;
  }

  #move(down: number, across: number, extendsRange: boolean): void {
    const { grid } = this;
    const { cursor, corner } = grid.selection;
    const from = extendsRange ? corner : cursor;
    if (!from) return;
    const [row, column] = grid.sheet.positionOf(from);
    const to = grid.sheet.cellAt(row + down, column + across);
    this.#firstColumn = undefined;
    grid.select(extendsRange ? cursor : to, to);
    grid.reveal(to);
  }

  #enter(isBackwards: boolean): void {
    const { sheet, selection } = this.grid;
    const [, column] = selection.cursor ? sheet.positionOf(selection.cursor) : [0, 0];
    this.#move(isBackwards ? -1 : 1, (this.#firstColumn ?? column) - column, false);
  }

  /** Moves to the next cell in reading order, and answers whether there is one. */
  #tab(isBackwards: boolean): boolean {
    const { sheet, selection } = this.grid;
    if (!selection.cursor) return false;
    const [row, column] = sheet.positionOf(selection.cursor);
    const width = sheet.columns.length;
    const next = row * width + column + (isBackwards ? -1 : 1);
    if (next < 0 || next >= sheet.rows.length * width) return false;
    const down = Math.floor(next / width) - row;
    const firstColumn = this.#firstColumn ?? column;
    this.#move(down, (next % width) - column, false);
    if (down === 0) this.#firstColumn = Math.min(firstColumn, next % width);
    return true;
  }
}
