import { rememberWrite } from './own-writes.js';

/**
 * Shows a message where the server puts its own, and has it read out.
 * @param notice text, or the element that the server's `noticeHtml` made, which may have a link and an Undo button
 */
export function notify(notice: string | Element): void {
  const element = typeof notice === 'string' ? plainNotice(notice) : notice;
  rememberWrite(element);
  document.getElementById('tb-notice')?.replaceChildren(element);
}

function plainNotice(text: string): Element {
  return Object.assign(document.createElement('div'), { className: 'notice', textContent: text });
}
