// Fetches the page again and puts its tables in place, keeping the focus, the scroll, and any edit in progress.

import { allIn, parseHtml } from '../page/dom.js';

/** What has state in a table's markup, and so has a say in when that is replaced. */
export interface TableKeeper {
  /** Whether the rows show something that the server did not send. */
  readonly isAltered: boolean;
  /** Saves what is being edited, and waits for the answers. */
  finish(): Promise<void>;
  /** Calls `replace` and restores its state, or asks for another refresh once it is no longer busy. */
  update(replace: () => void, isNewView: boolean): void;
}

export const keepers = new Map<Element, TableKeeper>();

/** The markup of each live part as the server last sent it, before any script marked it up. */
const sent = new WeakMap<Element, string>();
for (const part of document.querySelectorAll('.table [data-live]')) sent.set(part, part.innerHTML);

let latest = 0;
/** The tables that have yet to show the view that the page has gone to. */
const awaitingView = new Set<Element>();

/**
 * Brings every table up to date.
 * @param url another view of this page to go to, whose controls then replace the present ones too
 * @returns whether the page could be fetched
 */
export async function refreshTables(url?: string): Promise<boolean> {
  if (url !== undefined) await Promise.all([...keepers.values()].map((keeper) => keeper.finish()));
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
  for (const [table, keeper] of keepers) {
    const fresh = page.getElementById(table.id);
    if (!fresh) continue;
    if (url !== undefined) awaitingView.add(table);
    const replace = (): void => replaceParts(table, fresh, awaitingView.delete(table), keeper.isAltered);
    keeper.update(replace, awaitingView.has(table));
  }
  document.dispatchEvent(new Event('tables-refreshed'));
  return true;
}

function replaceParts(table: Element, fresh: Element, isWhole: boolean, isAltered: boolean): void {
  const links = (): HTMLElement[] => allIn(table, '.rows a');
  const focused = links().indexOf(document.activeElement as HTMLElement);
  const { scrollLeft = 0, scrollTop = 0 } = table.querySelector('.scroll') ?? {};
  const parts = [...fresh.querySelectorAll('[data-live]')];
  const old = [...table.querySelectorAll('[data-live]')];
  for (const [at, part] of parts.entries()) {
    sent.set(part, part.innerHTML);
    const shown = old[at];
    if (!isWhole && shown && (isAltered || sent.get(shown) !== sent.get(part))) shown.replaceWith(part);
  }
  if (isWhole) table.replaceChildren(...fresh.childNodes);
  table.querySelector('.scroll')?.scrollTo(scrollLeft, isWhole ? 0 : scrollTop);
  links()[focused]?.focus({ preventScroll: true });
}
