import { counted } from '../../../counted.js';
import { hasCode, type Problem, type WikiError } from '../../../errors.js';
import type { Wiki } from '../../../items/index.js';
import { type Fragment, type Html, html } from '../../../render/core/html.js';
import { pageResource } from '../../../resource/resource.js';
import { messageWords, placeWords, splitResource } from '../item-words.js';
import { actionUrl } from '../urls.js';
import { alertBox } from '../widgets.js';
import { byline } from './change-html.js';
import type { RevisionFacts } from './revision-facts.js';
import { rowMarker } from './row-marks.js';

const mostItems = 20;
const mostRevisions = 5;

export const conflictsOf = (error: WikiError): readonly Problem[] => error.facts.conflicts ?? [];

/** Why a revision cannot be undone: the items that were changed since, each with the revisions that did it. */
export async function refusalHtml(wiki: Wiki, rev: number, error: WikiError): Promise<Html> {
  const conflicts = conflictsOf(error);
  if (conflicts.length === 0) return html`${alertBox(`Not undone. ${error.message}`)}`;
  const entries: Fragment[] = [];
  const mark = rowMarker(wiki, rev);
  for (const { resource = '', detail } of conflicts.slice(0, mostItems)) {
    const { page, path } = splitResource(resource);
    // A row without a key may have moved, so its table is asked for what happened since.
    const lasting = resource.replace(/(#.*?)\/\d+(?:\/.*)?$/s, '$1').replace(/#\d+(?:\/.*)?$/s, '');
    let later = await revisionsAfter(wiki, lasting, rev);
    if (later.length === 0) later = await revisionsAfter(wiki, pageResource(page), rev);
    entries.push(html`<li><a href="${actionUrl(lasting, 'history')}">${placeWords(await mark(resource))}</a>
      ${path.length === 0 && html`<span class="hint">${messageWords(detail)}</span>`}
      ${later.slice(0, mostRevisions).map(byline)}
      ${later.length > mostRevisions && html`<p class="hint">and others before these</p>`}</li>`);
  }
  const rest = conflicts.length - entries.length;
  return html`<section class="conflicts" aria-label="Conflicts">
    ${alertBox('This revision cannot be undone, because later ones changed the same items. Nothing was stored.')}
    <ul>${entries}${rest > 0 && html`<li class="hint">and ${counted(rest, 'more item')}</li>`}</ul>
    <p class="hint">Undo the later revisions first, newest first, or revert an item from its history.</p></section>`;
}

async function revisionsAfter(wiki: Wiki, resource: string, rev: number): Promise<RevisionFacts[]> {
  try {
    const options = { limit: mostRevisions + 1, rows: false };
    return (await wiki.historyWithin(resource, options, { length: 1024 })).filter((later) => later.rev > rev);
  } catch (error) {
    if (hasCode(error, 'not_found', 'ambiguous', 'invalid')) return [];
    throw error;
  }
}
