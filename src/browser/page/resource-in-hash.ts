/** `/wiki/Lab#Data/id=bbb` names an item that has no place of its own on the page, but the server can show it. */
export function followResourceInHash(): void {
  if (document.readyState === 'complete') void showItem();
  else addEventListener('load', showItem);
}

async function showItem(): Promise<void> {
  const isPage = document.querySelector('article') && !location.pathname.includes('%23');
  const path = location.hash.slice(1);
  if (!isPage || path === '' || path.startsWith('tb-') || document.querySelector(':target')) return;
  const url = `${location.pathname}%23${path.replaceAll('?', '%3F')}`;
  const reply = await fetch(url, { method: 'HEAD' });
  if (reply.ok) location.replace(`${url}?action=show`);
}
