/* The questions that a grid asks. Each answers undefined if it is cancelled. */

import { counted } from '../../../counted.js';
import { button, create } from '../create.js';
import { type GridColumn, labelOf } from '../model/sheet.js';

function ask(title: string, fields: readonly Node[], verb: string, className = 'primary'): Promise<boolean> {
  const dialog = create('dialog', { className: 'grid-dialog', ariaLabel: title });
  const confirm = create('button', { className, value: 'confirmed' }, verb);
  const cancel = button('Cancel', () => dialog.close());
  const buttons = create('div', { className: 'buttons' }, confirm, cancel);
  dialog.append(create('form', { method: 'dialog' }, create('h2', {}, title), ...fields, buttons));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(dialog.returnValue === 'confirmed');
    });
  });
}

function field(label: string, input: HTMLElement): HTMLElement {
  input.id = `tb-grid-${label.toLowerCase()}`;
  return create('div', { className: 'field' }, create('label', { htmlFor: input.id }, label), input);
}

export function askToRemove(rowCount: number): Promise<boolean> {
  const hint = create('p', { className: 'hint' }, 'Undo or History can take this back.');
  return ask(`Remove ${counted(rowCount, 'row')}?`, [hint], 'Remove', 'danger');
}

/** Asks for one column, and the value that all the rows get in it. */
export async function askForChange(
  rowCount: number,
  columns: readonly GridColumn[],
  first: GridColumn | undefined,
): Promise<{ column: GridColumn; text: string } | undefined> {
  const options = columns.map((column) => create('option', { selected: column === first }, labelOf(column)));
  const chooser = create('select', {}, ...options);
  const valueField = create('div');
  let input: HTMLInputElement | HTMLSelectElement = create('input');
  const showInput = (): void => {
    const { possible_values = [], states = [], type } = columns[chooser.selectedIndex] ?? {};
    const values = possible_values.length > 0 ? possible_values : states;
    const choices = [...values, ''].map((value) => create('option', { value }, value));
    if (values.length > 0 && type !== 'List') input = create('select', {}, ...choices);
    else input = create('input', { type: type === 'Date' ? 'date' : 'text' });
    valueField.replaceChildren(field('Value', input));
  };
  chooser.addEventListener('change', showInput);
  showInput();
  const title = `Change ${counted(rowCount, 'row')}`;
  const isConfirmed = await ask(title, [field('Column', chooser), valueField], 'Change');
  const column = columns[chooser.selectedIndex];
  return isConfirmed && column ? { column, text: input.value } : undefined;
}

/** A page may read the clipboard only on HTTPS and localhost, and with leave. But the user can always paste into it. */
export async function askForPaste(): Promise<string | undefined> {
  try {
    return await navigator.clipboard.readText();
  } catch {
    const box = create('textarea', { rows: 5, required: true });
    const hint = create('p', { className: 'hint' }, 'Paste into this box with Ctrl+V, or from its own menu.');
    return (await ask('Paste cells', [field('Cells', box), hint], 'Paste')) ? box.value : undefined;
  }
}
