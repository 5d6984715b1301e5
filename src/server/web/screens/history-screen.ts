import { hasCode } from '../../../errors.js';
import type { Item, Revision } from '../../../items/index.js';
import { type Fragment, type Html, html } from '../../../render/core/html.js';
import { itemUrl, wikiUrl } from '../../../render/core/item-urls.js';
import { itemPath } from '../../../resource/item-path.js';
import { pageResource } from '../../../resource/resource.js';
import { diffHtml } from '../diff-html.js';
import { damagedForm } from '../form.js';
import { isByPosition, itemWords, nameWords, placeWords, splitResource } from '../item-words.js';
import { byline, differenceList, foldedDiff } from '../revisions/change-html.js';
import {
  holdersAtOnce,
  isInKeylessRow,
  type TimelineEntry,
  timelineOf,
  tracedTimelineOf,
} from '../revisions/item-timeline.js';
import { rowMarker } from '../revisions/row-marks.js';
import { actionUrl, countIn } from '../urls.js';
import type { Action, Visit } from '../visit.js';
import { hiddenField } from '../widgets.js';

const revisionsAtOnce = 20;
const changesAtOnce = 12;
const mostFields = 60;

async function itemIfAny({ wiki, resource }: Visit): Promise<Item | undefined> {
  try {
    return await wiki.item(resource);
  } catch (error) {
    if (hasCode(error, 'not_found')) return undefined;
    throw error;
  }
}

function cutNote(resource: string, { rev, action, shortened, rowsOnly }: Revision): Fragment {
  if (!shortened) return undefined;
  if (rowsOnly) return html`<p class="hint">This change is too long to show whole, so parts of it are left out.</p>`;
  const link = (label: string, asOf: number): Html =>
    html`<a href="${itemPath(resource)}?view=raw&rev=${asOf}">${label}</a>`;
  return html`<p class="hint">This change is too long to show whole, so parts of it are left out. Read the full text:
    ${action !== 'created' && link('before', rev - 1)} ${action !== 'deleted' && link('after', rev)}</p>`;
}

const historyLink = (resource: string): Html =>
  html`<a href="${actionUrl(resource, 'history')}">${placeWords(resource)}</a>`;

function renameNote({ renamedFrom, renamedTo }: Revision): Fragment {
  return html`${renamedFrom && html`<p class="hint">Renamed from ${renamedFrom}.</p>`}
    ${renamedTo && html`<p class="hint">Renamed to ${historyLink(pageResource(renamedTo))}.</p>`}`;
}

/**
 * A table's revision has a diff for each item that holds rows. Each links to that item's history, to revert it there.
 */
function diffsHtml({ diff, rowsIn, rowsOnly }: Revision): Fragment {
  if (!rowsIn) return diffHtml(diff);
  const diffs = diff.split(/^(?=--- (?:a\/.*|\/dev\/null)\n\+\+\+ (?:b\/|\/dev\/null)|Binary files )/m);
  const own = rowsOnly ? undefined : diffs.shift();
  const ofRows = rowsIn
    .slice(0, Math.min(diffs.length, holdersAtOnce))
    .map((holder, index) => html`<p class="hint">In ${historyLink(holder)}</p>${diffHtml(diffs[index] ?? '')}`);
  const rest = diffs.length > ofRows.length && html`<p class="hint">The changes to more items are not shown.</p>`;
  return html`${own && diffHtml(own)}${ofRows}${rest}`;
}

/** Links to the history of each field of a row, or from a field to that of its row. */
function nearbyHistories(item: Item | undefined): Fragment {
  const link = (label: string, { resource }: Item): Html =>
    html` <a href="${actionUrl(resource, 'history')}">${label}</a>`;
  let links: Fragment;
  if (item?.parent?.kind === 'row') {
    links = link('History of the whole row', item.parent);
  } else if (item?.kind === 'row' && item.childCount > 0 && item.childCount <= mostFields) {
    links = ['One field:', item.children().map((field) => link(nameWords(field.name), field))];
  }
  return links && html`<nav class="field-histories hint" aria-label="Related histories">${links}</nav>`;
}

function entryHtml(resource: string, entry: TimelineEntry, revertForm: Fragment): Html {
  const { differences, diff } = entry;
  return html`<li><header>${byline(entry)}${revertForm}</header>${renameNote(entry)}
    ${differenceList(differences, changesAtOnce)}
    ${foldedDiff(diff !== '' && [diffsHtml(entry), cutNote(resource, entry)], differences)}</li>`;
}

export const history: Action = {
  needs: 'read',
  async get(visit) {
    const { wiki, url, canEdit } = visit;
    const item = await itemIfAny(visit);
    const resource = item?.resource ?? visit.resource;
    const before = countIn(url, 'before');
    const window = { limit: revisionsAtOnce + 1, before };
    const isTraced = item !== undefined && isInKeylessRow(item);
    const revisions = await (isTraced ? tracedTimelineOf(wiki, item, window) : timelineOf(wiki, resource, window));
    const shown = revisions.slice(0, revisionsAtOnce);

    // A revert goes by address, so for a row without a key it could bring back a neighbour.
    const revertForm = ({ rev, action, rowsOnly, renamedFrom, diff }: Revision, index: number): Fragment =>
      canEdit &&
      !isTraced &&
      !rowsOnly &&
      !(renamedFrom !== undefined && diff === '') &&
      action !== 'created' &&
      html`<form method="post" action="${actionUrl(resource, 'revert')}">
        ${hiddenField('rev', rev - 1)}${hiddenField('version', item?.version)}
        <button>${index === 0 && before === undefined ? 'Revert this change' : 'Revert this and later changes'}</button></form>`;
    const entries = shown.map((entry, index) => entryHtml(resource, entry, revertForm(entry, index)));
    const older = revisions.length > shown.length && actionUrl(resource, 'history', { before: shown.at(-1)?.rev });
    const { page, path } = splitResource(resource);
    const marked = await rowMarker(wiki)(resource);
    const isVacant = !item && isByPosition(resource);
    const body = html`<header class="head"><div>
        <p class="crumbs"><a href="${item ? itemUrl(item) : wikiUrl(resource)}">${placeWords(marked)}</a></p>
        <h1>${path.length === 0 ? 'History' : `History of ${itemWords(marked)}`}</h1></div></header>
      ${isVacant && html`<p class="hint">Nothing on ${page} has this address now. These are the changes to whichever item had it.</p>`}
      ${nearbyHistories(item)}
      ${shown.length > 0 ? html`<ol class="revisions">${entries}</ol>` : html`<p class="empty">No change has been recorded yet.</p>`}
      ${older && html`<nav class="pager" aria-label="Paging"><a href="${older}">Older changes</a></nav>`}`;
    return { title: `History of ${placeWords(marked)}`, body };
  },
};

export const revert: Action = {
  needs: 'write',
  async post(visit) {
    const { wiki, resource, form, caller } = visit;
    const rev = Number(form.get('rev'));
    if (!Number.isSafeInteger(rev) || rev < 0) throw damagedForm();
    const version = form.get('version');
    if (version !== (await itemIfAny(visit))?.version) {
      const notice = 'Nothing was reverted: there is a newer change. Look at it first.';
      return { redirect: actionUrl(resource, 'history'), notice };
    }
    const options = { author: caller?.name, message: `Revert to revision ${rev}` };
    const { items, revision } = await wiki.write([{ op: 'revert', resource, rev, ifMatch: version }], options);
    const redirect = items[0] ? itemUrl(items[0]) : actionUrl(resource, 'history');
    const place = placeWords(await rowMarker(wiki)(resource));
    return { redirect, notice: { text: `Reverted ${place}.`, revision } };
  },
};
