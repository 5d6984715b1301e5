import { closestTo } from './dom.js';
import { notify } from './notice.js';

/** A link with `data-copy` copies that text. If the browser does not allow it, the link is followed. */
export function copyOnClick(): void {
  document.addEventListener('click', async (event) => {
    const link = closestTo<HTMLAnchorElement>(event, 'a[data-copy]');
    if (!link || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const resource = link.dataset.copy ?? '';
    if (await copy(resource)) notify(`Copied ${resource}`);
    else location.assign(link.href);
  });
}

/** The clipboard API is there only on HTTPS and localhost, and many a lab's wiki is on neither. */
async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const fill = (event: ClipboardEvent): void => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
    };
    document.addEventListener('copy', fill, { once: true });
    return document.execCommand('copy');
  }
}
