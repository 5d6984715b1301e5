// Every screen works without this script. It adds copying, editing in place, and tables that follow changes.
import './cells.js';
import './forms.js';
import './live.js';
import { notify } from './notice.js';

document.addEventListener('click', async (event) => {
  const link = event.target.closest('a[data-copy]');
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  const { copy: resource } = link.dataset;
  if (await copy(resource)) notify(`Copied ${resource}`);
  else location.assign(link.href);
});

/** The clipboard API is there only on HTTPS and localhost, and many a lab's wiki is on neither. */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const fill = (event) => {
      event.clipboardData.setData('text/plain', text);
      event.preventDefault();
    };
    document.addEventListener('copy', fill, { once: true });
    return document.execCommand('copy');
  }
}

const openMenus = () => document.querySelectorAll('.table-bar details[open]');

document.addEventListener('click', ({ target }) => {
  for (const menu of openMenus()) if (!menu.contains(target) || target.closest('a')) menu.open = false;
});

document.addEventListener('keydown', ({ key }) => {
  for (const menu of key === 'Escape' ? openMenus() : []) {
    menu.open = false;
    menu.querySelector('summary').focus();
  }
});

for (const time of document.querySelectorAll('time[datetime]')) {
  time.textContent = new Date(time.dateTime).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

/** `/items/Lab#Data/id=bbb` names an item that has no place of its own on the page, but the server can show it. */
async function followResourceInHash() {
  const isPage = document.querySelector('article') && !location.pathname.includes('%23');
  const path = location.hash.slice(1);
  if (!isPage || path === '' || path.startsWith('tb-') || document.querySelector(':target')) return;
  const reply = await fetch(`${location.pathname}%23${path.replaceAll('?', '%3F')}`, { method: 'HEAD' });
  if (reply.ok) location.replace(`${location.pathname}%23${path.replaceAll('?', '%3F')}?action=show`);
}
if (document.readyState === 'complete') followResourceInHash();
else addEventListener('load', followResourceInHash);
