/* A link marked `data-panel` leads to a screen with a `.panel`, which is shown over the page instead. */

import { allIn, closestTo, parseHtml } from '../page/dom.js';
import { refreshTables } from '../table/rows.js';

const pauseMs = 250;
const marginPx = 8;

async function fetchPanel(url: string | URL, init?: RequestInit): Promise<HTMLElement | undefined> {
  try {
    const reply = await fetch(url, init);
    return parseHtml(await reply.text()).querySelector<HTMLElement>('main > .panel') ?? undefined;
  } catch {
    return undefined;
  }
}

const isPlainClick = ({ ctrlKey, metaKey, shiftKey }: MouseEvent): boolean => !(ctrlKey || metaKey || shiftKey);

export function openPanels(): void {
  document.addEventListener('click', async (event) => {
    const link = closestTo<HTMLAnchorElement>(event, 'a[data-panel]');
    if (!link || !isPlainClick(event)) return;
    event.preventDefault();
    const panel = await fetchPanel(link.href);
    // The screen itself says what went wrong, or asks the user to sign in.
    if (!panel) return location.assign(link.href);
    for (const other of allIn<HTMLDialogElement>(document, '.panel-frame')) other.close();
    show(panel, link);
  });
}

function show(panel: HTMLElement, link: HTMLAnchorElement): void {
  const isMenu = link.dataset.panel === 'menu';
  const { title = '' } = panel.dataset;
  const tableId = link.closest('.table')?.id ?? '';
  const className = isMenu ? 'panel-frame as-menu' : 'panel-frame';
  const dialog = Object.assign(document.createElement('dialog'), { className, ariaLabel: title });
  const close = Object.assign(document.createElement('button'), { className: 'close', ariaLabel: 'Close' });
  close.onclick = () => dialog.close();
  dialog.append(Object.assign(document.createElement('h2'), { textContent: title }), panel, close);
  document.body.append(dialog);
  dialog.showModal();
  const place = (): void => placeUnder(dialog, link);
  // A phone is turned, or its keyboard takes room.
  if (isMenu) addEventListener('resize', place);
  if (isMenu) place();
  else dialog.querySelector<HTMLElement>('form:not(.rename) :is(input:not([type=hidden]), select, textarea)')?.focus();

  dialog.addEventListener('close', () => {
    dialog.remove();
    removeEventListener('resize', place);
    // The link that had the focus is gone if the table has been replaced meanwhile.
    const links = allIn(document.getElementById(tableId) ?? dialog, '[data-panel]');
    if (!link.isConnected) links.find(({ ariaLabel }) => ariaLabel === link.ariaLabel)?.focus();
  });
  dialog.addEventListener('click', (event) => {
    const viewLink = closestTo<HTMLAnchorElement>(event, 'a[data-view]');
    if (viewLink && isPlainClick(event)) {
      event.preventDefault();
      showView(dialog, viewLink, link.href);
    } else if (closestTo(event, 'a.button') || (isMenu && event.target === dialog)) {
      event.preventDefault();
      dialog.close();
    }
  });
  previewAsYouType(dialog);
}

function placeUnder(dialog: HTMLElement, link: Element): void {
  const { left, bottom } = (link.closest('th') ?? link).getBoundingClientRect();
  const within = (wanted: number, room: number): string => `${Math.max(marginPx, Math.min(wanted, room - marginPx))}px`;
  dialog.style.left = within(left, document.documentElement.clientWidth - dialog.offsetWidth);
  dialog.style.top = within(bottom, innerHeight - dialog.offsetHeight);
}

/** Changes the table behind a picker, which stays open so that more values can be chosen. */
async function showView(dialog: HTMLElement, link: HTMLAnchorElement, pickerUrl: string): Promise<void> {
  // Until the picker has been replaced, its links lack the value that has just been chosen.
  if (dialog.ariaBusy) return;
  dialog.ariaBusy = 'true';
  const url = new URL(pickerUrl);
  url.searchParams.set('back', link.pathname + link.search + link.hash);
  const part = dialog.querySelector<HTMLInputElement>('[name=part]')?.value;
  if (part && link.closest('.value-counts')) url.searchParams.set('part', part);
  const [isShown, panel] = await Promise.all([refreshTables(link.href), fetchPanel(url)]);
  if (!isShown || !panel) return location.assign(link.href);
  const scrolled = dialog.querySelector('.value-counts')?.scrollTop ?? 0;
  dialog.querySelector('.panel')?.replaceWith(panel);
  dialog.ariaBusy = null;
  panel.querySelector('.value-counts')?.scrollTo(0, scrolled);
  const links = allIn(panel, 'a[data-view]');
  (links.find(({ dataset }) => dataset.view === link.dataset.view) ?? links[0])?.focus();
}

/** Keeps the part marked `data-preview` as the server would show it for what has been typed. */
function previewAsYouType(dialog: HTMLElement): void {
  let timer: number | undefined;
  let latest = 0;
  const preview = async (form: HTMLFormElement): Promise<void> => {
    const turn = ++latest;
    const fields = new URLSearchParams([...new FormData(form)].map(([name, value]) => [name, String(value)]));
    // The form has a field named `action`, which hides the property.
    const target = form.getAttribute('action') ?? '';
    if (form.method === 'post') fields.set('check', '');
    const panel = await (form.method === 'post'
      ? fetchPanel(target, { method: 'POST', body: fields })
      : fetchPanel(`${target}?${fields}`));
    const fresh = panel?.querySelector('[data-preview]');
    if (fresh && turn === latest) dialog.querySelector('[data-preview]')?.replaceChildren(...fresh.childNodes);
  };
  dialog.addEventListener('input', (event) => {
    const form = closestTo<HTMLFormElement>(event, 'form.part, form.column-settings');
    clearTimeout(timer);
    if (form && !form.querySelector(':invalid')) timer = window.setTimeout(() => preview(form), pauseMs);
  });
}
