// Fetches the page again and puts its tables in place, keeping the focus, the scroll, and any edit in progress.

import { allIn, parseHtml } from '../page/dom.js';

export const cellsOf = (row: Element): HTMLElement[] => allIn(row, ':scope > td[data-column]');

/** The markup of each live part as the server last sent it, before any script marked it up. */
const sent = new WeakMap<Element, string>();
for (const part of document.querySelectorAll('.table [data-live]')) sent.set(part, part.innerHTML);

let latest = 0;

/**
 * Brings every table up to date.
 * @param url another view of this page to go to, whose controls then replace the present ones too
 * @returns whether the page could be fetched
 */
export async function refreshTables(url?: string): Promise<boolean> {
  const turn = ++latest;
  const reply = await fetch(url ?? location.href).catch(() => undefined);
  const text = reply?.ok && (await reply.text().catch(() => undefined));
  if (!text) return false;
  if (turn !== latest && url === undefined) return true;
  if (url !== undefined) {
    latest += 1;
    if (url !== location.href) history.pushState(null, '', url);
  }
  const page = parseHtml(text);
  for (const table of document.querySelectorAll('.table')) {
    const fresh = page.getElementById(table.id);
    if (fresh && !table.querySelector('.cell-editor')) update(table, fresh, url !== undefined);
  }
  document.dispatchEvent(new Event('tables-refreshed'));
  return true;
}

function update(table: Element, fresh: Element, isWhole: boolean): void {
  const active = document.activeElement;
  const findFocus = active instanceof HTMLElement && table.contains(active) ? finderOf(active, table) : undefined;
  const left = table.querySelector('.scroll')?.scrollLeft ?? 0;
  const parts = [...fresh.querySelectorAll('[data-live]')];
  const old = [...table.querySelectorAll('[data-live]')];
  for (const [at, part] of parts.entries()) {
    sent.set(part, part.innerHTML);
    const shown = old[at];
    if (!isWhole && shown && sent.get(shown) !== sent.get(part)) shown.replaceWith(part);
  }
  if (isWhole) table.replaceChildren(...fresh.childNodes);
  const scroller = table.querySelector('.scroll');
  if (scroller) scroller.scrollLeft = left;
  const focus = findFocus?.();
  if (focus?.matches('td')) focus.tabIndex = 0;
  focus?.focus({ preventScroll: true });
}

/** Makes a function that finds what stands for `element` once the table has been replaced. */
function finderOf(element: HTMLElement, table: Element): () => HTMLElement | undefined {
  const kind = element.matches('td') ? 'td[data-column]' : '.rows a';
  const all = (): HTMLElement[] => allIn(table, kind);
  const [at, { resource }] = [all().indexOf(element), element.dataset];
  return () => {
    if (element.isConnected) return element;
    return all().find((other) => resource && other.dataset.resource === resource) ?? all()[at];
  };
}
