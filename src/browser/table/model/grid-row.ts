import { allIn } from '../../page/dom.js';
import { create } from '../create.js';

export interface GridRowIdentity {
  readonly id: string;
  readonly version: string;
  readonly resource: string;
}

/** A value that was entered and is not stored: it is on its way, or it was refused for `reason`. */
export interface UnsavedValue {
  readonly text: string;
  readonly reason?: string;
}

/** One row of a grid. Edits and the selection hold on to this object, never to a position or an element. */
export class GridRow {
  identity: GridRowIdentity;
  /** The stored text of each cell, as the user last saw it. */
  texts: Map<string, string>;
  readonly unsaved = new Map<string, UnsavedValue>();
  /** Set while the row is still shown, although the table's view no longer has it. */
  hasLeft = false;
  #cells: Map<string, HTMLElement>;

  constructor(public element: HTMLElement) {
    const { id = '', version = '', row = '' } = element.querySelector<HTMLElement>('[data-row]')?.dataset ?? {};
    this.identity = { id: id || String((element as HTMLTableRowElement).sectionRowIndex), version, resource: row };
    const cells = allIn(element, ':scope > td[data-column]');
    this.#cells = new Map(cells.map((cell) => [cell.dataset.column ?? '', cell]));
    this.texts = new Map([...this.#cells].map(([column, cell]) => [column, cell.dataset.text ?? '']));
  }

  /** Whether the resource names the row by a key or a page, and not by its position. */
  get isNamed(): boolean {
    const { resource } = this.identity;
    return resource !== '' && !(resource.includes('#') && /[#/]\d+$/.test(resource));
  }

  /** Takes over the markup and the values that a refresh has brought. */
  become(fresh: GridRow): this {
    this.element = fresh.element;
    this.identity = fresh.identity;
    this.texts = fresh.texts;
    this.#cells = fresh.#cells;
    this.hasLeft = false;
    for (const column of this.unsaved.keys()) this.show(column);
    return this;
  }

  cell(column: string): HTMLElement | undefined {
    return this.#cells.get(column);
  }

  /** The text that the user sees in a cell. */
  textOf(column: string): string {
    return this.unsaved.get(column)?.text ?? this.texts.get(column) ?? '';
  }

  setUnsaved(column: string, value: UnsavedValue | undefined): void {
    if (value) this.unsaved.set(column, value);
    else this.unsaved.delete(column);
    this.show(column);
  }

  /** Shows a cell's value as plain text, until a refresh brings the server's rendering of it. */
  show(column: string): void {
    const cell = this.cell(column);
    if (!cell) return;
    const text = this.textOf(column);
    const { reason } = this.unsaved.get(column) ?? {};
    const box = cell.querySelector<HTMLInputElement>(':scope > .tick');
    if (box) box.checked = text === box.value;
    // The input stays where it is, since moving it would take the focus from it.
    for (const child of [...cell.childNodes]) {
      if (child !== box && !(child instanceof Element && child.matches('.cell-input'))) child.remove();
    }
    cell.append(create('span', { className: text.includes('\n') ? 'lines' : '' }, text));
    if (reason !== undefined) cell.append(create('p', { className: 'field-error' }, reason));
    cell.classList.toggle('saving', this.unsaved.has(column) && reason === undefined);
    cell.classList.toggle('refused', reason !== undefined);
  }
}
