import { counted } from '../../../counted.js';
import { hasCode } from '../../../errors.js';
import type { Link } from '../../../links/link-list.js';
import { html } from '../../../render/core/html.js';
import { itemUrl, wikiUrl } from '../../../render/core/item-urls.js';
import { placeWords } from '../item-words.js';
import { actionUrl, backUrl } from '../urls.js';
import type { Action, Screen, Visit } from '../visit.js';
import { alertBox, formButtons, hiddenField, problemList, screenHead } from '../widgets.js';
import { pageUrl } from './page-names.js';

const mostLinksRead = 10_000;
const mostLinksShown = 50;

const linkWords: Record<Link['type'], string> = {
  link: 'links to it',
  include: 'includes it',
  table: 'has a table that uses it',
  reference: 'has a record that refers to it',
};

export const removePage: Action = {
  needs: 'write',
  get: (visit) => removeScreen(visit),
  async post(visit) {
    const { wiki, resource, form, caller, url } = visit;
    try {
      const ifMatch = form.get('version') ?? '';
      const { revision } = await wiki.write([{ op: 'remove', resource, ifMatch }], { author: caller?.name });
      return {
        redirect: backUrl(url, wikiUrl(resource)),
        notice: { text: `Deleted ${placeWords(resource)}.`, revision },
      };
    } catch (error) {
      if (!hasCode(error, 'stale')) throw error;
      const warning = 'Not deleted: someone has just changed this page. Look at it again before you delete it.';
      return { ...(await removeScreen(visit, warning)), status: 412 };
    }
  },
};

async function removeScreen({ wiki, links, resource, url }: Visit, warning?: string): Promise<Screen> {
  const { page } = await wiki.item(resource);
  const found = await links.to(page.resource, { limit: mostLinksRead });
  const others = found.links.filter((link) => link.page !== page.pageName);
  const count = others.length + found.total - found.links.length;
  const shown = others
    .slice(0, mostLinksShown)
    .map(
      (link) =>
        html`<li><a href="${pageUrl(link.page)}">${link.page}</a> ${linkWords[link.type]} <span class="hint">on line ${link.line}</span></li>`,
    );
  const referrers =
    count === 0
      ? html`<p>${found.problems ? 'No page that could be read refers to it.' : 'No other page refers to it.'}</p>`
      : html`<section class="doubt"><h2>It is still used in ${counted(count, 'place')}</h2>
          <ul>${shown}${count > shown.length && html`<li>and ${(count - shown.length).toLocaleString('en')} more</li>`}</ul></section>`;
  const back = backUrl(url, '');
  const body = html`${screenHead('Delete this page?', page.pageName, itemUrl(page))}${alertBox(warning)}
    <form class="record-form" method="post" action="${actionUrl(page.resource, 'remove', { back: back || undefined })}">
      ${hiddenField('version', page.version)}
      <p>Its file is deleted. Its history stays, and can bring it back.</p>
      ${referrers}${problemList(found.problems ?? [])}
      ${formButtons('Delete page', back || itemUrl(page), 'danger')}
    </form>`;
  return { title: `Delete ${page.pageName}`, body };
}
