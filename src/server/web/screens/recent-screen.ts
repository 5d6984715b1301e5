import { counted } from '../../../counted.js';
import { hasCode } from '../../../errors.js';
import type { Change, Wiki } from '../../../items/index.js';
import { type Fragment, html } from '../../../render/core/html.js';
import { wikiUrl } from '../../../render/core/item-urls.js';
import { byline, revisionUrl } from '../revisions/change-html.js';
import { itemWords } from '../revisions/change-words.js';
import { actionUrl, countIn } from '../urls.js';
import type { Action } from '../visit.js';
import { resourceOfPage } from './page-screens.js';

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

function changeHtml({ page, action, resources }: Change): Fragment {
  const resource = resourceOfPage(page);
  const inner = resources.filter((address) => address.includes('#'));
  const items = inner.slice(0, mostShown).map(itemWords).join(', ');
  return html`<li><span class="tag ${action}">${action}</span>
    <div><div><a href="${wikiUrl(resource)}">${page}</a></div> <div class="quiet">${items}${inner.length > mostShown && ' …'}</div></div>
    <a class="quiet" href="${actionUrl(resource, 'history')}" aria-label="History of ${page}">History</a></li>`;
}

export const recent: Action = {
  needs: 'read',
  async get({ wiki, url }) {
    const newest = Math.min(await wiki.revision(), (countIn(url, 'before') ?? Infinity) - 1);
    const revisions = await revisionsFrom(wiki, newest);
    const entries = revisions.map((changes) => {
      const rest = changes.length - mostShown;
      const url = revisionUrl(changes[0]?.rev ?? 0);
      const more = rest > 0 && html`<li class="hint"><a href="${url}">and ${counted(rest, 'more page')}</a></li>`;
      return (
        changes[0] && html`<li><ul>${changes.slice(0, mostShown).map(changeHtml)}${more}</ul>${byline(changes[0])}</li>`
      );
    });
    const hasOlder = revisions.length === revisionsAtOnce && newest > revisionsAtOnce;
    const older = actionUrl('', 'recent', { before: newest - revisionsAtOnce + 1 });
    const body = html`<header class="head"><h1>Recent changes</h1></header>
      ${entries.length > 0 ? html`<ol class="changes">${entries}</ol>` : html`<p class="empty">No change has been recorded yet.</p>`}
      ${hasOlder && html`<nav class="pager" aria-label="Paging"><a href="${older}">Older changes</a></nav>`}`;
    return { title: 'Recent changes', body };
  },
};
