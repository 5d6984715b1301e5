// Moves between a table's cells by keyboard, and edits one in place with a form that the server makes.
import { allIn, closestTo, parseHtml } from '../page/dom.js';
import { notify } from '../page/notice.js';
import { cellsOf, refreshTables } from './rows.js';

const anyCell = '.table td[data-column]';

const rowOf = (cell: HTMLElement): HTMLElement => cell.parentElement as HTMLElement;
const tableOf = (cell: HTMLElement): HTMLElement => cell.closest('.table') as HTMLElement;
const editLinkOf = (cell: HTMLElement): HTMLAnchorElement | null => rowOf(cell).querySelector('.row-tools .icon-edit');

/** The edit in progress: its cell, its form, and the form's values when it opened. */
let edit: { cell: HTMLElement; form: HTMLFormElement; opened: URLSearchParams | undefined } | undefined;
/** Opening and saving wait for one another, so that a click on the next cell first stores this one. */
let queue: Promise<unknown> = Promise.resolve();

function inTurn(step: () => unknown): void {
  queue = queue.then(step).catch(() => notify('The wiki cannot be reached. Nothing was saved.'));
}

export function editCells(): void {
  prepare();
  document.addEventListener('tables-refreshed', prepare);
  document.addEventListener('focusin', onFocus);
  document.addEventListener('keydown', onKey);
  document.addEventListener('click', onClick);
}

/** Each table is one stop for Tab, and the arrow keys move inside it. */
function prepare(): void {
  for (const table of allIn(document, '.table')) {
    const cells = allIn(table, anyCell);
    const stop = cells.find((cell) => cell === document.activeElement) ?? cells[0];
    for (const cell of cells) cell.tabIndex = cell === stop ? 0 : -1;
    table.classList.toggle('editable', stop !== undefined && editLinkOf(stop) !== null);
  }
}

function onFocus({ target }: FocusEvent): void {
  if (!(target instanceof HTMLElement) || !target.matches(anyCell)) return;
  for (const other of allIn(tableOf(target), 'td[tabindex="0"]')) other.tabIndex = -1;
  target.tabIndex = 0;
  showAddress(target);
}

/** Puts the resource string of the cell that has the focus above its table, where a click copies it. */
function showAddress(cell: HTMLElement): void {
  const { resource } = cell.dataset;
  document.querySelector('.cell-address')?.remove();
  if (!resource) return;
  const link = document.createElement('a');
  const href = `/wiki/${encodeURIComponent(resource)}`;
  Object.assign(link, { className: 'cell-address', textContent: resource, title: `Copy ${resource}`, href });
  link.dataset.copy = resource;
  tableOf(cell).querySelector('.count')?.after(link);
}

function neighbour(cell: HTMLElement, key: string): HTMLElement | undefined {
  const row = rowOf(cell);
  const cells = cellsOf(row);
  const at = cells.indexOf(cell);
  const inRow = (other: Element | null): HTMLElement | undefined => (other ? cellsOf(other)[at] : undefined);
  const moves: Record<string, () => HTMLElement | undefined> = {
    ArrowLeft: () => cells[at - 1],
    ArrowRight: () => cells[at + 1],
    ArrowUp: () => inRow(row.previousElementSibling),
    ArrowDown: () => inRow(row.nextElementSibling),
    Home: () => cells[0],
    End: () => cells.at(-1),
  };
  return moves[key]?.();
}

function onKey(event: KeyboardEvent): void {
  const { target, key } = event;
  if (!(target instanceof HTMLElement) || event.isComposing || event.altKey || event.ctrlKey || event.metaKey) return;
  if (edit?.form.contains(target)) {
    if (key === 'Escape') inTurn(closeEditor);
    else if (key === 'Enter' && target.matches('select, [type=checkbox]')) edit.form.requestSubmit();
    else return;
  } else if (!target.matches(anyCell)) return;
  else if (key === 'Enter' || key === 'F2') begin(target);
  else if (neighbour(target, key)) neighbour(target, key)?.focus();
  else return;
  event.preventDefault();
}

function onClick(event: MouseEvent): void {
  if (!(event.target as Node).isConnected || closestTo(event, '.cell-editor, a')) return;
  const cell = closestTo(event, anyCell);
  // Like a spreadsheet, a click elsewhere keeps what was typed; but a refused value waits for Save or Cancel.
  if (edit) inTurn(() => (edit?.form.querySelector('.field-error') ? focusInput(edit.form) : save()));
  if (cell && getSelection()?.isCollapsed) begin(cell);
}

function begin(cell: HTMLElement): void {
  const link = editLinkOf(cell);
  if (!link) return;
  const url = new URL(link.href);
  url.searchParams.set('action', 'edit_cell');
  url.searchParams.set('column', cell.dataset.column ?? '');
  const table = tableOf(cell);
  const place = allIn(table, anyCell).indexOf(cell);
  inTurn(async () => {
    if (edit) return;
    const { form, notice } = await send(url);
    // The rows may have been replaced since the click.
    const cells = allIn(table, anyCell);
    const { resource } = cell.dataset;
    const now = cells.find((it) => it === cell || (resource && it.dataset.resource === resource)) ?? cells[place];
    if (form && now) show(now, form, valuesOf(form));
    else await refreshTables().then(() => notify(notice));
  });
}

interface Answer {
  readonly ok: boolean;
  readonly form: HTMLFormElement | null;
  readonly notice: string | Element;
}

async function send(url: string | URL, body?: URLSearchParams): Promise<Answer> {
  const reply = await fetch(url, body && { method: 'POST', body });
  const page = parseHtml(await reply.text());
  const said = page.querySelector('body > .notice') ?? page.querySelector('main [role=alert]')?.textContent;
  const notice = reply.status === 401 ? 'You are signed out. Sign in on another tab, then save again.' : said;
  return { ok: reply.ok, form: page.querySelector('.cell-editor'), notice: notice ?? 'The wiki gave no answer.' };
}

const valuesOf = (form: HTMLFormElement): URLSearchParams =>
  new URLSearchParams([...new FormData(form)].map(([name, value]) => [name, String(value)]));

function show(cell: HTMLElement, form: HTMLFormElement, opened: URLSearchParams | undefined): void {
  const table = tableOf(cell);
  edit?.form.remove();
  edit = { cell, form, opened };
  table.append(form);
  const [outer, inner] = [table.getBoundingClientRect(), cell.getBoundingClientRect()];
  const width = Math.min(outer.width, Math.max(inner.width + 8, form.querySelector('textarea') ? 420 : 240));
  form.style.width = `${width}px`;
  form.style.left = `${Math.max(0, Math.min(inner.left - outer.left - 4, outer.width - width))}px`;
  form.style.top = `${inner.top - outer.top - 5}px`;
  form.dataset.guard = opened ? 'clean' : 'dirty';
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    inTurn(() => edit?.form === form && save());
  });
  form.addEventListener('reset', () => inTurn(closeEditor));
  showAddress(cell);
  form.scrollIntoView({ block: 'nearest' });
  const input = focusInput(form);
  if (input instanceof HTMLInputElement) input.select();
}

function focusInput(form: HTMLFormElement): HTMLElement | null {
  const input = form.querySelector<HTMLElement>('input:not([type=hidden]), select, textarea');
  input?.focus();
  return input;
}

async function save(): Promise<void> {
  // A date that is half typed reads as blank, and would clear the cell.
  if (!edit?.form.reportValidity()) return;
  const values = valuesOf(edit.form);
  if (String(values) === String(edit.opened)) return closeEditor();
  const { ok, form, notice } = await send(edit.form.getAttribute('action') ?? '', values);
  if (form) return show(edit.cell, form, undefined);
  if (ok) await closeEditor();
  notify(notice);
}

/** Closes the editor, and shows the changes that were held back while it was open. */
async function closeEditor(): Promise<void> {
  if (!edit) return;
  const { cell, form } = edit;
  edit = undefined;
  if (form.contains(document.activeElement)) cell.focus();
  form.remove();
  await refreshTables();
}
