// Keeps tables current: follows the change feed, and sorts and pages without loading the page anew.
import { closestTo } from '../page/dom.js';
import { refreshTables } from './rows.js';

const shortestPauseMs = 300;
const retryMs = 10_000;

let feed: EventSource | undefined;
let isBusy = false;
let isBehind = false;

/** However fast changes come, the page is fetched for at most a fifth of the time. */
async function catchUp(): Promise<void> {
  isBehind = true;
  if (isBusy) return;
  isBusy = true;
  while (isBehind) {
    isBehind = false;
    const start = performance.now();
    await refreshTables();
    await new Promise((resolve) => setTimeout(resolve, Math.max(shortestPauseMs, (performance.now() - start) * 4)));
  }
  isBusy = false;
}

/** @param since the revision that the page shows; without one, the tables are fetched once the feed is open */
function follow(since?: string): void {
  feed?.close();
  const source = new EventSource(since === undefined ? '/changes' : `/changes?since=${since}`);
  feed = source;
  let isResuming = since !== undefined;
  let isShown = since !== undefined;
  feed.onmessage = catchUp;
  feed.onopen = () => {
    // After a lost connection the server may have another history, in which the same revision means something else.
    if (!isShown) catchUp();
    [isResuming, isShown] = [true, false];
  };
  // The server cannot go on from where the feed is: its history was begun anew, restored or pruned.
  feed.addEventListener('problem', () => follow());
  // A browser tries again by itself after a lost connection, but not after an error reply. If the feed was resuming,
  // its revision may be what was refused, so it starts from now at once.
  feed.onerror = () => {
    if (source.readyState !== EventSource.CLOSED) return;
    setTimeout(() => source === feed && !document.hidden && follow(), isResuming ? 0 : retryMs);
  };
}

export function keepTablesLive(): void {
  // A browser opens only six connections to a host, so a tab that is out of sight gives up its own.
  document.addEventListener('visibilitychange', () => (document.hidden ? feed?.close() : follow()));
  if (!document.hidden) follow(document.body.dataset.revision);

  let shown = location.search;
  const go = async (url: string): Promise<void> => {
    if (!(await refreshTables(url))) location.assign(url);
  };
  document.addEventListener('tables-refreshed', () => {
    shown = location.search;
  });
  document.addEventListener('click', async (event) => {
    const link = closestTo<HTMLAnchorElement>(event, '.table :is(.sort, .pager a[href], .chips a)');
    // A table's template may have links of its own with these classes; only this page is fit to be put in place.
    if (link?.origin !== location.origin || link.pathname !== location.pathname) return;
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const table = link.closest('.table');
    await go(link.href);
    if (table && table.getBoundingClientRect().top < 0) table.scrollIntoView();
  });
  addEventListener('popstate', () => location.search !== shown && go(location.href));
}
