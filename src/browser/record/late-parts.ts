/* Loads what a record's screen did not wait for. If that fails, the links stay, and lead to the same. */

import { allIn, parseHtml } from '../page/dom.js';

const fieldLists = 'article dl.record:not(dd *, .block *, .table *)';

export function loadLateParts(): void {
  void follow('a[data-pending]', '', showTableFields);
  void follow('a[data-referrers]', '&part=1', (answer, link) => {
    link.parentElement?.replaceWith(...answer.body.children);
  });
}

async function follow(selector: string, more: string, show: (answer: Document, link: Element) => void): Promise<void> {
  const link = document.querySelector<HTMLAnchorElement>(selector);
  const reply = link && (await fetch(link.href + more).catch(() => undefined));
  if (link && reply?.ok) show(parseHtml(await reply.text()), link);
}

function showTableFields(answer: Document): void {
  const [lists, fresh] = [allIn(document, fieldLists), allIn(answer, fieldLists)];
  if (lists.length !== fresh.length || document.querySelector('.field-editor, dd[aria-busy]')) return;
  const focused = document.activeElement?.id;
  for (const [index, list] of lists.entries()) list.replaceWith(fresh[index] ?? list);
  document.querySelector('.table-note')?.replaceWith(answer.querySelector('.table-note') ?? '');
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}
