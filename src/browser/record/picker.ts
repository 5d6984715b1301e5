/*
 * Lists the records that a reference can name while it is typed. The server searches, so their number does not matter.
 */

import { allIn, closestTo, parseHtml } from '../page/dom.js';

type Input = HTMLInputElement | HTMLTextAreaElement;

let search: AbortController | undefined;

const inputOf = (event: Event): Input | undefined => closestTo<Input>(event, '[data-choices]');
const options = (): HTMLElement[] => allIn(document, '.reference-choices [role=option]');

export function pickReferences(): void {
  const onInput = (type: string, handle: (input: Input, event: Event) => unknown): void =>
    document.addEventListener(type, (event) => {
      const input = inputOf(event);
      if (input) handle(input, event);
    });
  onInput('focusin', prepare);
  onInput('click', (input) => show(input, ''));
  onInput('input', (input, event) => event.isTrusted && show(input, nameAtCaret(input).text));
  onInput('focusout', hide);
  onInput('keydown', (input, event) => onKey(input, event as KeyboardEvent));
  // The input keeps the focus while the list is clicked or scrolled.
  document.addEventListener('mousedown', (event) => closestTo(event, '.reference-choices') && event.preventDefault());
  document.addEventListener('click', (event) => {
    const option = closestTo(event, '.reference-choices [role=option]');
    const input = option?.closest('.reference-choices')?.previousElementSibling;
    if (option && input) choose(input as Input, option);
  });
  const focused = document.querySelector<Input>('[data-choices]:focus');
  if (focused) prepare(focused);
}

/** Takes over from the browser's own list, which has only the first names. */
function prepare(input: Input): void {
  input.removeAttribute('list');
  Object.assign(input, { role: 'combobox', ariaAutoComplete: 'list' });
  input.ariaExpanded ??= 'false';
}

/** The name that is being typed. A box has one on each line, and a list in text has commas between them. */
function nameAtCaret(input: Input): { text: string; start: number; end: number } {
  const { value, selectionStart } = input;
  const separator = input instanceof HTMLTextAreaElement ? '\n' : 'several' in input.dataset && ',';
  if (!separator) return { text: value, start: 0, end: value.length };
  const caret = selectionStart ?? value.length;
  const start = value.slice(0, caret).lastIndexOf(separator) + 1;
  const end = `${value}${separator}`.indexOf(separator, caret);
  return { text: value.slice(start, end), start, end };
}

async function show(input: Input, typed: string): Promise<void> {
  search?.abort();
  search = new AbortController();
  // Enter must not take a choice that was marked for earlier text.
  mark(input, undefined);
  const url = `${input.dataset.choices}&${new URLSearchParams({ typed })}`;
  // A name can be typed without the list, so a search that fails is not reported.
  const text = await fetch(url, { signal: search.signal })
    .then((reply) => reply.text())
    .catch(() => '');
  const list = parseHtml(text).querySelector('.reference-choices');
  if (!list || document.activeElement !== input) return;
  document.querySelector('.reference-choices')?.remove();
  input.after(list);
  input.ariaExpanded = 'true';
  input.setAttribute('aria-controls', 'tb-choices');
  mark(input, undefined);
}

function hide(input: Input): void {
  search?.abort();
  document.querySelector('.reference-choices')?.remove();
  input.ariaExpanded = 'false';
  input.removeAttribute('aria-controls');
  mark(input, undefined);
}

function mark(input: Input, marked: HTMLElement | undefined): void {
  for (const option of options()) option.ariaSelected = String(option === marked);
  if (marked) input.setAttribute('aria-activedescendant', marked.id);
  else input.removeAttribute('aria-activedescendant');
  marked?.scrollIntoView({ block: 'nearest' });
}

function onKey(input: Input, event: KeyboardEvent): void {
  if (event.isComposing) return;
  const { key } = event;
  const isOpen = input.ariaExpanded === 'true';
  const all = options();
  const at = all.findIndex(({ ariaSelected }) => ariaSelected === 'true');
  const marked = all[at];
  if (key === 'ArrowDown' && !isOpen && input instanceof HTMLInputElement) void show(input, '');
  else if (key === 'ArrowDown' && isOpen) mark(input, all[(at + 1) % all.length]);
  else if (key === 'ArrowUp' && isOpen) mark(input, all.at(Math.max(at, 0) - 1));
  else if (key === 'Escape' && isOpen) hide(input);
  else if (key === 'Enter' && marked) choose(input, marked);
  else return;
  event.preventDefault();
}

function choose(input: Input, option: HTMLElement): void {
  const { start, end } = nameAtCaret(input);
  const space = input.value[start - 1] === ',' ? ' ' : '';
  input.setRangeText(`${space}${option.dataset.name}`, start, end, 'end');
  input.dispatchEvent(new Event('input', { bubbles: true }));
  hide(input);
}
