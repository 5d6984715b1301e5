import { counted } from '../../../counted.js';
import { button, create } from '../create.js';
import { askForChange, askForPaste, askToRemove } from '../editing/dialogs.js';
import { fillDown, removal, setAll } from '../editing/gestures.js';
import type { TableGrid } from './grid.js';

const urlOf = (resource: string): string => `/wiki/${resource.split('/').map(encodeURIComponent).join('/')}`;

/** The bar at the foot of the window while a grid has the focus: what is selected, and a button for each key. */
export function addBar(grid: TableGrid): void {
  const { section, sheet, selection } = grid;
  const command = (label: string, keys: string, run: () => unknown): HTMLButtonElement => {
    const onclick = (): void => {
      grid.commit();
      grid.focus();
      run();
    };
    return button(label, onclick, { title: keys });
  };

  const address = create('a', { className: 'cell-address' });
  const extent = create('span', { className: 'extent', role: 'status' });
  const edit = command('Edit', 'F2', () => grid.edit());
  // Unlike the clipboard API, this command also works on plain HTTP.
  const copy = command('Copy', 'Ctrl+C', () => document.execCommand('copy'));
  const cellCommands = [
    command('Paste', 'Ctrl+V', async () => grid.paste((await askForPaste()) ?? '')),
    command('Fill down', 'Ctrl+D', () => grid.save(fillDown(selection.range, sheet))),
    command('Clear', 'Delete', () => grid.save(setAll(selection.range, ''))),
  ];
  const change = command('', '', async () => {
    const { rows, cursor } = selection;
    const columns = sheet.columns.filter((column) => sheet.canWrite(column));
    const answer = await askForChange(rows.length, columns, cursor?.column);
    grid.focus();
    if (answer) grid.save({ ...setAll({ rows, columns: [answer.column] }, answer.text), isTyped: true });
  });
  const remove = command('', '', async () => {
    const { rows } = selection;
    const isConfirmed = await askToRemove(rows.length);
    grid.focus();
    if (isConfirmed) grid.save(removal(rows));
  });
  const cellHistory = create('a', {}, 'Cell history');
  const rowHistory = create('a', {}, 'Row history');
  const bar = create('div', { className: 'grid-bar', role: 'group', ariaLabel: 'Selected cells', hidden: true });
  bar.append(address, extent, edit, copy, ...cellCommands, change, remove, cellHistory, rowHistory);
  // Safari gives no focus to a button that is clicked, and the bar would vanish before the click.
  bar.addEventListener('mousedown', (event) => event.preventDefault());

  // The input loses the focus for a moment whenever it moves, so the focus is looked at only once it has settled.
  const showActive = (): void => {
    const hasFocus = section.contains(document.activeElement) && !document.activeElement?.closest('.table-bar');
    section.classList.toggle('active', hasFocus && selection.cursor !== undefined);
  };
  section.addEventListener('focusin', showActive);
  section.addEventListener('focusout', () => setTimeout(showActive));

  grid.onChange = () => {
    const { cursor, range, rows, ticked } = selection;
    if (bar.parentElement !== section) section.append(bar);
    bar.hidden = !cursor;
    section.classList.toggle('has-ticks', ticked.size > 0);
    if (!cursor) return;
    document.documentElement.classList.toggle('has-grid-bar', true);
    const cellCount = range.rows.length * range.columns.length;
    const isWritable = sheet.saveUrl !== undefined;
    const isAboutRows = ticked.size > 0;
    const isOneCell = cellCount === 1 && !isAboutRows;
    const resource = cursor.row.cell(cursor.column.name)?.dataset.resource ?? '';
    const rowResource = cursor.row.element.querySelector('.icon-history') ? cursor.row.identity.resource : '';

    Object.assign(address, { textContent: resource, title: `Copy ${resource}`, href: urlOf(resource) });
    address.dataset.copy = resource;
    address.hidden = !isOneCell || !resource;
    const selected = isAboutRows ? counted(rows.length, 'row') : counted(cellCount, 'cell');
    extent.textContent = isOneCell ? '' : `${selected} selected`;
    edit.hidden = !isOneCell || !sheet.canWrite(cursor.column);
    copy.hidden = isAboutRows;
    for (const control of cellCommands) control.hidden = !isWritable || isAboutRows;
    change.textContent = `Change ${counted(rows.length, 'row')}`;
    remove.textContent = `Remove ${counted(rows.length, 'row')}`;
    for (const control of [change, remove]) control.hidden = !isWritable || (!isAboutRows && rows.length === 1);
    Object.assign(cellHistory, { href: `${urlOf(resource)}?action=history`, hidden: address.hidden });
    Object.assign(rowHistory, {
      href: `${urlOf(rowResource)}?action=history`,
      hidden: rows.length > 1 || !rowResource,
    });
  };
}
