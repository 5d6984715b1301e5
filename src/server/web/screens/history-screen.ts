import { hasCode } from '../../../errors.js';
import type { Item, Revision } from '../../../items/index.js';
import { type Fragment, type Html, html } from '../../../render/core/html.js';
import { itemUrl, wikiUrl } from '../../../render/core/item-urls.js';
import { itemPath } from '../../../resource/item-path.js';
import { pageResource } from '../../../resource/resource.js';
import { diffHtml } from '../diff-html.js';
import { damagedForm } from '../form.js';
import { actionUrl, countIn } from '../urls.js';
import type { Action, Visit } from '../visit.js';
import { hiddenField, screenHead, timeTag } from '../widgets.js';

const revisionsAtOnce = 20;
const rowDiffsAtOnce = 10;
/** The diff shortens long lines around their change, since `diffHtml` would show only their start. */
const diffLimits = { length: 256 * 1024, lineLength: 2000 };

async function itemIfAny({ wiki, resource }: Visit): Promise<Item | undefined> {
  try {
    return await wiki.item(resource);
  } catch (error) {
    if (hasCode(error, 'not_found')) return undefined;
    throw error;
  }
}

export function byline({ rev, time, author, origin, message }: Omit<Revision, 'diff'>): Html {
  const who = origin === 'disk' ? 'on disk' : author && `by ${author}`;
  return html`<p class="byline">${message && html`<strong>${message}</strong> `}
    <span>${timeTag(time)} ${who} · revision ${rev}</span></p>`;
}

function cutNote(resource: string, { rev, action, shortened, rowsOnly }: Revision): Fragment {
  if (!shortened) return undefined;
  if (rowsOnly) return html`<p class="hint">This change is too long to show whole, so parts of it are left out.</p>`;
  const link = (label: string, asOf: number): Html =>
    html`<a href="${itemPath(resource)}?view=raw&rev=${asOf}">${label}</a>`;
  return html`<p class="hint">This change is too long to show whole, so parts of it are left out. Read the full text:
    ${action !== 'created' && link('before', rev - 1)} ${action !== 'deleted' && link('after', rev)}</p>`;
}

const historyLink = (resource: string): Html => html`<a href="${actionUrl(resource, 'history')}">${resource}</a>`;

function renameNote({ renamedFrom, renamedTo }: Revision): Fragment {
  return html`${renamedFrom && html`<p class="hint">Renamed from ${renamedFrom}.</p>`}
    ${renamedTo && html`<p class="hint">Renamed to ${historyLink(pageResource(renamedTo))}.</p>`}`;
}

/** A table's revision has a diff for each item that holds rows. Each links to that item's history, to revert it there. */
function diffsHtml({ diff, rowsIn, rowsOnly }: Revision): Fragment {
  if (!rowsIn) return diffHtml(diff);
  const diffs = diff.split(/^(?=--- (?:a\/.*|\/dev\/null)\n\+\+\+ (?:b\/|\/dev\/null)|Binary files )/m);
  const own = rowsOnly ? undefined : diffs.shift();
  const ofRows = rowsIn
    .slice(0, Math.min(diffs.length, rowDiffsAtOnce))
    .map((holder, index) => html`<p class="hint">In ${historyLink(holder)}</p>${diffHtml(diffs[index] ?? '')}`);
  const rest = diffs.length > ofRows.length && html`<p class="hint">The changes to more items are not shown.</p>`;
  return html`${own && diffHtml(own)}${ofRows}${rest}`;
}

export const history: Action = {
  needs: 'read',
  async get(visit) {
    const { wiki, url, canEdit } = visit;
    const item = await itemIfAny(visit);
    const resource = item?.resource ?? visit.resource;
    const before = countIn(url, 'before');
    const revisions = await wiki.historyWithin(resource, { limit: revisionsAtOnce + 1, before }, diffLimits);
    const shown = revisions.slice(0, revisionsAtOnce);

    const undo = ({ rev, action, rowsOnly, renamedFrom, diff }: Revision, index: number): Fragment =>
      canEdit &&
      !rowsOnly &&
      !(renamedFrom !== undefined && diff === '') &&
      action !== 'created' &&
      html`<form method="post" action="${actionUrl(resource, 'revert')}">
        ${hiddenField('rev', rev - 1)}${hiddenField('version', item?.version)}
        <button>${index === 0 && before === undefined ? 'Revert this change' : 'Revert this and later changes'}</button></form>`;
    const entries = shown.map(
      (revision, index) =>
        html`<li><header>${byline(revision)}${undo(revision, index)}</header>${renameNote(revision)}${diffsHtml(revision)}${cutNote(resource, revision)}</li>`,
    );
    const older = revisions.length > shown.length && actionUrl(resource, 'history', { before: shown.at(-1)?.rev });
    const body = html`${screenHead('History', resource, item ? itemUrl(item) : wikiUrl(resource))}
      ${shown.length > 0 ? html`<ol class="revisions">${entries}</ol>` : html`<p class="empty">No change has been recorded yet.</p>`}
      ${older && html`<nav class="pager" aria-label="Paging"><a href="${older}">Older changes</a></nav>`}`;
    return { title: `History of ${resource}`, body };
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
    const [item] = (await wiki.write([{ op: 'revert', resource, rev, ifMatch: version }], options)).items;
    return { redirect: item ? itemUrl(item) : actionUrl(resource, 'history'), notice: `Reverted ${resource}.` };
  },
};
