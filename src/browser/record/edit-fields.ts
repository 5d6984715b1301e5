/* Opens a field's form in its place without loading the page anew. The form is then sent as any other is. */

import { closestTo, parseHtml } from '../page/dom.js';
import { notify } from '../page/notice.js';

/** What the open form has taken the place of. It is unknown if the server drew the form. */
let replaced: Node[] | undefined;

const openForm = (): HTMLFormElement | null => document.querySelector('.field-editor');

export function editFields(): void {
  document.addEventListener('click', onClick);
  document.addEventListener('keydown', onKey);
  const form = openForm();
  if (form) focusInput(form);
}

function onClick(event: MouseEvent): void {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (replaced && closestTo(event, '.field-editor a.button')) {
    event.preventDefault();
    close();
    return;
  }
  // A click on a value edits it, unless it follows a link or ends a selection.
  const isOnValue = !closestTo(event, 'a') && getSelection()?.isCollapsed;
  const link = isOnValue
    ? closestTo(event, 'dd')?.querySelector<HTMLAnchorElement>(':scope > .edit-field')
    : closestTo<HTMLAnchorElement>(event, '.edit-field');
  if (!link) return;
  event.preventDefault();
  void open(link);
}

function onKey(event: KeyboardEvent): void {
  const form = closestTo<HTMLFormElement>(event, '.field-editor');
  if (!form || event.defaultPrevented || event.isComposing) return;
  if (event.key === 'Escape') form.querySelector<HTMLElement>('a.button')?.click();
  if (event.key === 'Enter' && !event.ctrlKey && !event.metaKey && closestTo(event, 'select')) {
    event.preventDefault();
    form.requestSubmit();
  }
}

async function open(link: HTMLAnchorElement): Promise<void> {
  const value = link.parentElement as HTMLElement;
  if (hasUnsavedForm() || document.querySelector('dd[aria-busy]')) return;
  value.ariaBusy = 'true';
  const text = await fetch(`${link.href}&part=1`)
    .then((reply) => reply.text())
    .catch(() => '');
  value.ariaBusy = null;
  if (hasUnsavedForm()) return;
  const form = parseHtml(text).querySelector<HTMLFormElement>('.field-editor');
  // The whole screen shows a record that has changed meanwhile, or says what else is wrong.
  if (!form || (openForm() && !replaced)) return location.assign(link.href);
  close();
  replaced = [...value.childNodes];
  value.replaceChildren(form);
  focusInput(form);
}

/** One field is edited at a time, and what was typed in it is never dropped unasked. */
function hasUnsavedForm(): boolean {
  const form = openForm();
  if (form?.dataset.guard !== 'dirty') return false;
  notify('Save or cancel this field first.');
  focusInput(form);
  return true;
}

function close(): void {
  const value = openForm()?.parentElement;
  if (!value || !replaced) return;
  value.replaceChildren(...replaced);
  replaced = undefined;
  value.querySelector<HTMLElement>(':scope > .edit-field')?.focus();
}

function focusInput(form: HTMLFormElement): void {
  const input =
    form.querySelector<HTMLElement>(':checked[type=radio]') ??
    form.querySelector<HTMLElement>('input:not([type=hidden]), select, textarea');
  input?.focus();
  if (input instanceof HTMLInputElement) input.select();
}
