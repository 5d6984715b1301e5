import { button, create } from '../create.js';
import type { GridCell, GridColumn } from '../model/sheet.js';
import { ChoiceList, narrow } from './choice-list.js';

export interface CellInputHandlers {
  /** Something was typed into a cell that was only selected. */
  onTyping(): void;
  onSave(): void;
  onCancel(): void;
  /** The values that start a reference in this column, which only the server knows. */
  suggest(column: GridColumn, typed: string): Promise<string[]>;
}

const isoDay = /^\d{4}-\d\d-\d\d$/;

/**
 * The one text box of a grid. It lies unseen in the selected cell, has the focus, and holds the cell's text selected.
 * So the first key replaces that text as in any text box: no key can come too early, an input method works from its
 * first letter, and a screen reader reads the value. Editing only brings the box into sight.
 */
export class CellInput {
  readonly box = create('textarea', { rows: 1, spellcheck: false, autocapitalize: 'off' });
  readonly element = create('div', { className: 'cell-input' }, this.box);
  readonly choices: ChoiceList;
  /** `typing` began by replacing the text, so the arrow keys leave the cell. In `editing` they move the caret. */
  mode: 'selected' | 'typing' | 'editing' = 'selected';
  #cell: GridCell | undefined;
  #panel: HTMLElement | undefined;

  constructor(private readonly handlers: CellInputHandlers) {
    const { box, element } = this;
    this.choices = new ChoiceList(box, (value) => {
      this.choices.show([]);
      box.value = value;
      handlers.onSave();
    });
    box.addEventListener('compositionstart', () => this.isOpen || handlers.onTyping());
    box.addEventListener('input', () => {
      if (!this.isOpen) handlers.onTyping();
      void this.#offer(box.value);
      this.#fit();
    });
    // A click on a choice or a button must not take the focus, since losing it saves the cell.
    element.addEventListener('mousedown', (event) => {
      if (event.target === box && this.isOpen) this.mode = 'editing';
      else if (event.target !== box && !(event.target instanceof HTMLInputElement)) event.preventDefault();
    });
    addEventListener('scroll', () => this.#fit(), { capture: true, passive: true });
    addEventListener('resize', () => this.#fit());
  }

  get isOpen(): boolean {
    return this.mode !== 'selected';
  }

  /** What saving would store. */
  get text(): string {
    return this.choices.highlighted ?? this.box.value;
  }

  /** Closes the editor, and lays the box in this cell. */
  rest(cell: GridCell, label: string, isWritable: boolean): void {
    const { box, element } = this;
    const { row, column } = cell;
    const reason = row.unsaved.get(column.name)?.reason;
    this.#cell = cell;
    this.mode = 'selected';
    this.choices.show([]);
    this.#panel?.remove();
    element.classList.remove('cell-editor');
    for (const { style } of [element, box]) style.cssText = '';
    Object.assign(box, {
      value: row.textOf(column.name),
      readOnly: !isWritable,
      ariaLabel: label,
      ariaInvalid: reason === undefined ? null : 'true',
      ariaDescription: reason ?? null,
    });
    const home = row.cell(column.name);
    element.parentElement?.classList.remove('open-cell');
    if (element.parentElement !== home) {
      element.parentElement?.classList.remove('cursor');
      home?.classList.add('cursor');
      home?.append(element);
    }
    box.setSelectionRange(0, box.value.length);
  }

  open(mode: 'typing' | 'editing'): void {
    if (!this.#cell) return;
    const { box, element, handlers } = this;
    const { row, column } = this.#cell;
    const reason = row.unsaved.get(column.name)?.reason;
    this.mode = mode;
    const panel = create('div', {}, this.choices.element);
    if (column.type === 'Date') panel.append(this.#datePicker(row.textOf(column.name)));
    if (reason) panel.append(create('p', { className: 'field-error' }, reason));
    const buttons = create(
      'div',
      { className: 'buttons' },
      button('Save', handlers.onSave, { className: 'primary', tabIndex: -1 }),
      button('Cancel', handlers.onCancel, { tabIndex: -1 }),
    );
    if (this.#isLong) buttons.append(create('span', { className: 'hint' }, 'Alt+Enter starts a new line'));
    panel.append(buttons);
    this.#panel = panel;
    element.append(panel);
    element.classList.add('cell-editor');
    element.parentElement?.classList.add('open-cell');
    if (mode === 'editing') {
      // A phone brings up its keyboard only for a box that takes the focus anew.
      if (box.inputMode === 'none') {
        box.inputMode = '';
        this.#refocus();
      }
      box.setSelectionRange(box.value.length, box.value.length);
      void this.#offer(undefined);
    }
    this.#fit();
  }

  insertLineBreak(): void {
    const { box } = this;
    box.setRangeText('\n', box.selectionStart, box.selectionEnd, 'end');
    this.mode = 'editing';
    this.choices.show([]);
    this.#fit();
  }

  /** Opens the browser's calendar, if the cell has one. */
  showCalendar(): void {
    this.#panel?.querySelector<HTMLInputElement>('[type=date]')?.showPicker();
  }

  get #isLong(): boolean {
    return this.#cell?.column.type === 'TextArea' || this.box.value.length > 40 || this.box.value.includes('\n');
  }

  #refocus(): void {
    const { mode, box } = this;
    // While the mode is `selected`, losing the focus saves nothing.
    this.mode = 'selected';
    box.blur();
    this.mode = mode;
    box.focus({ preventScroll: true });
  }

  /** The calendar only fills the box, which also takes the dates and times that a calendar cannot spell. */
  #datePicker(text: string): HTMLElement {
    const day = text.slice(0, 10);
    const picker = create('input', { type: 'date', ariaLabel: 'Pick a date', value: isoDay.test(day) ? day : '' });
    picker.addEventListener('change', () => {
      if (picker.value === '') return;
      const { value } = this.box;
      this.box.value = picker.value + (isoDay.test(value.slice(0, 10)) ? value.slice(10) : '');
    });
    return picker;
  }

  /** @param typed undefined until the user has typed, while all the choices are shown */
  async #offer(typed: string | undefined): Promise<void> {
    const cell = this.#cell;
    if (!cell || !this.isOpen || cell.column.type === 'List') return;
    const { possible_values, states = [] } = cell.column;
    const values = possible_values.length > 0 ? possible_values : states;
    if (values.length > 0) {
      const { matches, best } = narrow(values, typed ?? '');
      // A column that only looks like checkboxes takes any text, so what is typed there is not completed.
      const completion = possible_values.length > 0 ? best : undefined;
      this.choices.show(matches, typed === undefined ? this.box.value : completion);
      return;
    }
    const asked = this.box.value;
    this.choices.show([]);
    const names = await this.handlers.suggest(cell.column, typed ?? '');
    if (this.#cell !== cell || !this.isOpen || this.box.value !== asked) return;
    // Nothing is highlighted: what Enter stores must not depend on how soon the server answers.
    this.choices.show(names);
    this.#fit();
  }

  /** Lays the editor over its cell, and inside the window. The table's frame would cut off one that lay within it. */
  #fit(): void {
    const { element, box } = this;
    const cell = this.isOpen && element.parentElement?.getBoundingClientRect();
    if (!cell) return;
    const { clientWidth, clientHeight } = document.documentElement;
    const within = (start: number, room: number): string => `${Math.max(4, Math.min(start, room - 4))}px`;
    element.style.width = `${Math.min(clientWidth - 8, Math.max(cell.width + 8, this.#isLong ? 420 : 220))}px`;
    box.style.height = 'auto';
    box.style.height = `${box.scrollHeight + 2}px`;
    element.style.left = within(cell.left - 4, clientWidth - element.offsetWidth);
    element.style.top = within(cell.top - 5, clientHeight - element.offsetHeight);
  }
}
