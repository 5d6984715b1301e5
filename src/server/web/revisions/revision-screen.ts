import { counted } from '../../../counted.js';
import { hasCode, WikiError } from '../../../errors.js';
import { isPictureName } from '../../../formats/media-type.js';
import type { Difference, Wiki, WikiRevision } from '../../../items/index.js';
import { type Fragment, type Html, html } from '../../../render/core/html.js';
import { fileUrl, wikiUrl } from '../../../render/core/item-urls.js';
import { resourceOfPage } from '../../../resource/resource.js';
import { diffHtml } from '../diff-html.js';
import { splitResource } from '../item-words.js';
import { actionUrl, countIn } from '../urls.js';
import type { Action, Screen, Visit } from '../visit.js';
import { hiddenField, pager } from '../widgets.js';
import { differenceList, foldedDiff, reasonWords, revisionUrl, whenAndWho } from './change-html.js';
import { revisionFacts } from './revision-facts.js';
import { withRowsMarked } from './row-marks.js';

const pagesAtOnce = 50;
/** A page's first changes are listed beside other pages, and many more on a screen for that page alone. */
const changesAtOnce = { amongPages: 20, alone: 500 };

/** What a revision did to one page. */
type PageChange = WikiRevision['changes'][number] & { differences: Difference[]; renamedFrom?: string };

export const revision: Action = {
  needs: 'read',
  get: (visit) => revisionScreen(visit, revisionIn(visit.url)),
};

export function revisionIn(url: URL): number {
  const rev = countIn(url, 'rev');
  if (rev === undefined)
    throw new WikiError('bad_request', 'The address lacks the number of a revision, as in rev=12.');
  return rev;
}

/** @param above why the revision could not be undone */
export async function revisionScreen({ wiki, url, canEdit }: Visit, rev: number, above?: Html): Promise<Screen> {
  const revision = await wiki.getRevision(rev);
  const all = byPage(revision, await differencesOf(wiki, rev));
  const only = url.searchParams.get('page') ?? undefined;
  const pages = only === undefined ? all : all.filter(({ page }) => page === only);
  const offset = countIn(url, 'offset') ?? 0;
  const urlFor = (to: number): string => actionUrl('', 'revision', { rev, page: only, offset: to });

  let changes: Fragment;
  const [single] = pages;
  if (single && pages.length === 1) {
    const { differences } = single;
    const limit = changesAtOnce.alone;
    const list = differenceList(differences.slice(offset, offset + limit), limit);
    changes = pageHtml(rev, single, [list, pager({ offset, limit, total: differences.length }, urlFor)]);
  } else {
    const sections = pages.slice(offset, offset + pagesAtOnce).map((change) => {
      const { page, differences } = change;
      const seeAll = html`<p class="hint"><a href="${actionUrl('', 'revision', { rev, page })}">All changes to ${page}</a></p>`;
      const limit = changesAtOnce.amongPages;
      return pageHtml(rev, change, [differenceList(differences, limit), differences.length > limit && seeAll]);
    });
    changes = [sections, pager({ offset, limit: pagesAtOnce, total: pages.length }, urlFor)];
  }

  const isFirstSight =
    revision.origin === 'disk' && all.some(({ action, renamedFrom }) => action === 'created' && !renamedFrom);
  const undoForm = html`<form method="post" action="${actionUrl('', 'undo', { back: revisionUrl(rev) })}">
    ${hiddenField('rev', rev)}${hiddenField('time', revision.time)}<button class="primary">Undo this revision</button></form>`;
  const neighbour = async (label: string, other: number): Promise<Fragment> =>
    (await revisionFacts(wiki, other)) && html`<a class="button" href="${revisionUrl(other)}">${label}</a>`;
  const body = html`<header class="head"><div>
      <p class="crumbs"><a href="${actionUrl('', 'recent')}">Recent changes</a></p><h1>Revision ${rev}</h1>
      ${revision.message && html`<p>${reasonWords(revision.message)}</p>`}
      <p class="byline">${whenAndWho(revision)} · <a href="${revisionUrl(rev)}">${counted(all.length, 'page')}</a></p></div>
      <div class="buttons">${await neighbour('Older', rev - 1)} ${await neighbour('Newer', rev + 1)}
        ${canEdit && !isFirstSight && !above && undoForm}</div>
    </header>${above}${changes}`;
  return { title: `Revision ${rev}`, body };
}

/** What a revision changed, by item. The list is empty if that is too much to tell, which leaves the text diffs. */
export async function differencesOf(wiki: Wiki, rev: number): Promise<Difference[]> {
  try {
    return await withRowsMarked(wiki, rev, await wiki.diff(rev - 1, rev));
  } catch (error) {
    if (hasCode(error, 'too_large', 'not_found')) return [];
    throw error;
  }
}

/** History lists a rename as a deletion and a creation. This gives it as one change, under the new name. */
function byPage({ changes }: WikiRevision, differences: readonly Difference[]): PageChange[] {
  const pages = new Map<string, PageChange>(changes.map((change) => [change.page, { ...change, differences: [] }]));
  for (const difference of differences) {
    const { page, path } = splitResource(difference.resource);
    const change = pages.get(page);
    if (!change) continue;
    const { action, column, renamedFrom: from } = difference;
    const isOfPage = path.length === 0 && column === undefined;
    if (isOfPage && action === 'renamed' && from !== undefined) {
      change.renamedFrom = splitResource(from).page;
      pages.delete(change.renamedFrom);
    } else if (!isOfPage || action === 'text' || difference.after !== undefined) {
      change.differences.push(difference);
    }
  }
  return [...pages.values()];
}

function pageHtml(rev: number, change: PageChange, list: Fragment): Html {
  const { page, action, renamedFrom } = change;
  const resource = resourceOfPage(page);
  const tag = renamedFrom === undefined ? action : 'renamed';
  return html`<section class="page-change"><header>
      <h2><a href="${wikiUrl(resource)}">${page}</a></h2> <span class="tag ${tag}">${tag}</span>
      ${renamedFrom !== undefined && html`<span class="hint">from ${renamedFrom}</span>`}
      <a class="hint" href="${actionUrl(resource, 'history')}" aria-label="History of ${page}">History</a></header>
    ${list}${contentHtml(rev, change)}</section>`;
}

/** The page before and after: as pictures, as a text diff, and as links where those do not show all of it. */
function contentHtml(rev: number, { page, action, diff, shortened, differences, renamedFrom }: PageChange): Fragment {
  const isRenamed = renamedFrom !== undefined;
  const states = [
    ...(action !== 'created' || (isRenamed && differences.length > 0) ? [{ label: 'Before', asOf: rev - 1 }] : []),
    ...(action !== 'deleted' ? [{ label: 'After', asOf: rev }] : []),
  ].map(({ label, asOf }) => ({ label, url: `${fileUrl(page)}?rev=${asOf}` }));
  if (isPictureName(page)) {
    const figures = states.map(
      ({ label, url }) =>
        html`<figure><img src="${url}" alt="${page}, ${label.toLowerCase()}" loading="lazy"><figcaption>${label}</figcaption></figure>`,
    );
    return html`<div class="pictures">${figures}</div>`;
  }
  if (isRenamed && differences.length === 0) return undefined;
  const links = html`<p class="hint">The whole file: ${states.map(({ label, url }) => html` <a href="${url}">${label}</a>`)}</p>`;
  // The diff of a renamed page would show every line as new.
  if (isRenamed || diff === '' || diff.startsWith('Binary files ')) return links;
  const cutNote = shortened && html`<p class="hint">This change is too long to show whole.</p>`;
  return foldedDiff([diffHtml(diff), cutNote, links], differences);
}
