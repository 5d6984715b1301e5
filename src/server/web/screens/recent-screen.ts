import { counted } from '../../../counted.js';
import { hasCode } from '../../../errors.js';
import type { Change, Wiki } from '../../../items/index.js';
import { type Fragment, type Html, html } from '../../../render/core/html.js';
import { resourceOfPage } from '../../../resource/resource.js';
import { pageUrl } from '../files/page-names.js';
import { itemWords } from '../item-words.js';
import { byline, revisionUrl } from '../revisions/change-html.js';
import { rowMarker } from '../revisions/row-marks.js';
import { actionUrl, countIn } from '../urls.js';
import type { Action } from '../visit.js';

const revisionsAtOnce = 40;
const mostShown = 6;

/** The changes of each revision from `newest` down, as far as history goes. */
async function revisionsFrom(wiki: Wiki, newest: number): Promise<Change[][]> {
  const revisions: Change[][] = [];
  try {
    for (let rev = newest; rev > Math.max(0, newest - revisionsAtOnce); rev -= 1) {
      const { changes } = await wiki.changes(rev - 1, { limit: 1 });
      revisions.push(changes.filter((change) => change.rev === rev));
    }
  } catch (error) {
    if (!hasCode(error, 'not_found')) throw error;
  }
  return revisions;
}

/** History lists a rename as a deletion and a creation. This gives it as one change, under the new name. */
async function revisionHtml(wiki: Wiki, all: readonly Change[]): Promise<Fragment> {
  const [first] = all;
  if (!first) return false;
  const { rev } = first;
  const renames = all.length > 1 ? await wiki.storedRenames(rev - 1, rev) : [];
  const formerNames = new Map(renames.map(({ from, to }) => [to, from]));
  const left = new Set(formerNames.values());
  // A rename comes before the pages whose links followed it.
  const changes = all
    .filter(({ page, action }) => action !== 'deleted' || !left.has(page))
    .sort((a, b) => Number(formerNames.has(b.page)) - Number(formerNames.has(a.page)));

  const mark = rowMarker(wiki, rev);
  const entries: Html[] = [];
  for (const { page, action, resources } of changes.slice(0, mostShown)) {
    const from = formerNames.get(page);
    const inner = resources.filter((address) => address.includes('#'));
    const items: string[] = [];
    for (const address of inner.slice(0, mostShown)) items.push(itemWords(await mark(address)));
    const detail = from === undefined ? [items.join(', '), inner.length > mostShown && ' …'] : `from ${from}`;
    const tag = from === undefined ? action : 'renamed';
    entries.push(html`<li><span class="tag ${tag}">${tag}</span>
      <div><div><a href="${pageUrl(page)}">${page}</a></div> <div class="quiet">${detail}</div></div>
      <a class="quiet" href="${actionUrl(resourceOfPage(page), 'history')}" aria-label="History of ${page}">History</a></li>`);
  }
  const rest = changes.length - entries.length;
  const more =
    rest > 0 && html`<li class="hint"><a href="${revisionUrl(rev)}">and ${counted(rest, 'more page')}</a></li>`;
  return html`<li><ul>${entries}${more}</ul>${byline(first)}</li>`;
}

export const recent: Action = {
  needs: 'read',
  async get({ wiki, url }) {
    const newest = Math.min(await wiki.revision(), (countIn(url, 'before') ?? Infinity) - 1);
    const revisions = await revisionsFrom(wiki, newest);
    const entries: Fragment[] = [];
    for (const changes of revisions) entries.push(await revisionHtml(wiki, changes));
    const hasOlder = revisions.length === revisionsAtOnce && newest > revisionsAtOnce;
    const older = actionUrl('', 'recent', { before: newest - revisionsAtOnce + 1 });
    const body = html`<header class="head"><h1>Recent changes</h1></header>
      ${entries.length > 0 ? html`<ol class="changes">${entries}</ol>` : html`<p class="empty">No change has been recorded yet.</p>`}
      ${hasOlder && html`<nav class="pager" aria-label="Paging"><a href="${older}">Older changes</a></nav>`}`;
    return { title: 'Recent changes', body };
  },
};
