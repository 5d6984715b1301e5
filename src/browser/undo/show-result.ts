// Brings the screen up to date after an undo: its tables in place, or all of it if more than those has changed.

import { allIn, parseHtml } from '../page/dom.js';
import { notify } from '../page/notice.js';
import { refreshTables } from '../table/rows.js';

const storageKey = 'tbitems-notice';

/**
 * @param movedTo the page's new address, if the undo renamed it
 * @returns false if the page is about to be left
 */
export async function showResult(notice: Element, movedTo: string | undefined): Promise<boolean> {
  const isTyping = document.querySelector('form[data-guard="dirty"]') !== null;
  if (isTyping || (movedTo === undefined && (await differsOnlyInTables()))) {
    await refreshTables();
    notify(notice);
    return true;
  }
  try {
    sessionStorage.setItem(storageKey, notice.outerHTML);
  } catch {
    // The page then shows the result without a message.
  }
  if (movedTo === undefined) location.reload();
  else location.replace(movedTo);
  return false;
}

/** Shows the notice of an undo that loaded this page anew. */
export function showCarriedNotice(): void {
  try {
    const notice = parseHtml(sessionStorage.getItem(storageKey) ?? '').querySelector('.notice');
    sessionStorage.removeItem(storageKey);
    if (notice) notify(notice);
  } catch {
    // Without storage, no notice was carried.
  }
}

async function differsOnlyInTables(): Promise<boolean> {
  if (!document.querySelector('.table')) return false;
  const text = await fetch(location.href).then(
    (reply) => reply.text(),
    () => '',
  );
  return aroundTables(parseHtml(text)) === aroundTables(document);
}

/** The words and links of a screen, less its tables and the times that the script has rewritten. */
function aroundTables(page: Document): string {
  const main = page.querySelector('main')?.cloneNode(true);
  if (!(main instanceof Element)) return '';
  const tables = allIn(main, '.table').map(({ id }) => id);
  for (const part of allIn(main, '.table, time')) part.remove();
  const targets = allIn(main, 'a, img').map((it) => it.getAttribute('href') ?? it.getAttribute('src'));
  return JSON.stringify([main.textContent, tables, targets]);
}
