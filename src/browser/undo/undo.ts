import { closestTo, letterOf, parseHtml } from '../page/dom.js';
import { notify } from '../page/notice.js';
import {
  type Direction,
  forgetWrites,
  nextWrite,
  rememberWrite,
  settleWrite,
  type Write,
  writeIn,
} from '../page/own-writes.js';
import { keepers } from '../table/rows.js';
import { showCarriedNotice, showResult } from './show-result.js';

/** In these, Ctrl+Z belongs to the text or the dialog. */
const typingPlaces =
  'input:not([type="checkbox"], [type="radio"]), textarea, select, [contenteditable], dialog, .cell-editor';

/** The server's statuses for a write that later edits stand in the way of, and for a history that was replaced. */
const conflict = 412;
const historyGone = 410;

/** Each undo starts when the one before it has ended. The result is false once the page is being left. */
let queue = Promise.resolve(true);

/** Ctrl+Z takes back this tab's writes, newest first, and Ctrl+Shift+Z or Ctrl+Y makes them again. */
export function offerUndo(): void {
  const shown = document.querySelector('#tb-notice .notice');
  if (shown) rememberWrite(shown);
  showCarriedNotice();

  document.addEventListener('keydown', (event) => {
    const direction = directionOf(event);
    if (!direction || event.defaultPrevented || closestTo(event, typingPlaces)) return;
    if (document.querySelector('form[data-guard="dirty"], form.editor')) return;
    event.preventDefault();
    if (!event.repeat) enqueue(direction, () => nextWrite(direction));
  });

  document.addEventListener('submit', (event) => {
    const form = closestTo(event, '#tb-notice form.undo');
    const write = form && writeIn(form);
    if (!form || !write) return;
    event.preventDefault();
    const direction = form.querySelector('[name="redo"]') ? 'redo' : 'undo';
    // Without its button, the notice cannot be sent twice by a double click.
    form.remove();
    enqueue(direction, () => write);
  });
}

function directionOf(event: KeyboardEvent): Direction | undefined {
  const { ctrlKey, metaKey, altKey, shiftKey } = event;
  if (!(ctrlKey || metaKey) || altKey) return undefined;
  const letter = letterOf(event);
  if (letter === 'z') return shiftKey ? 'redo' : 'undo';
  return letter === 'y' && ctrlKey && !shiftKey ? 'redo' : undefined;
}

function enqueue(direction: Direction, choose: () => Write | undefined): void {
  queue = queue.then(async (isStaying) => {
    if (!isStaying) return false;
    // A write that is still on its way is the one that the user means, so its notice must come first.
    await Promise.all([...keepers.values()].map((keeper) => keeper.finish()));
    const write = choose();
    if (write) return takeBack(write, direction);
    notify(`There is nothing to ${direction} in this tab.`);
    return true;
  });
}

async function takeBack(write: Write, direction: Direction): Promise<boolean> {
  const query = new URLSearchParams({ action: 'undo', back: location.pathname });
  const body = new URLSearchParams({ ...write, in_place: 'true', ...(direction === 'redo' && { redo: 'true' }) });
  const reply = await fetch(`/wiki/?${query}`, { method: 'POST', body }).catch(() => undefined);
  const answer = parseHtml((await reply?.text().catch(() => '')) ?? '');
  const notice = answer.querySelector('.notice');
  if (!reply || !notice) {
    const reason = answer.querySelector('[role="alert"]')?.textContent ?? 'The server did not answer.';
    notify(`Could not ${direction}. ${reply?.status === 401 ? 'Sign in first.' : reason}`);
    return true;
  }
  if (reply.status === historyGone) forgetWrites();
  else if (reply.ok || reply.status === conflict) settleWrite(write, direction, writeIn(notice));
  if (reply.ok) return showResult(notice, answer.querySelector<HTMLElement>('[data-moved-to]')?.dataset.movedTo);
  notify(notice);
  return true;
}
