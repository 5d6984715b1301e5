import { WikiError } from '../../../errors.js';
import type { Item, Wiki } from '../../../items/index.js';
import type { Link } from '../../../links/link-list.js';
import { type Fragment, type Html, html } from '../../../render/core/html.js';
import { itemUrl, wikiUrl } from '../../../render/core/item-urls.js';
import { titleOf } from '../../../search/titles.js';
import { actionUrl, countIn } from '../urls.js';
import type { Action } from '../visit.js';
import { pager, problemList, screenHead } from '../widgets.js';

const mostUnderRecord = 20;
const mostOnScreen = 100;
const heading = 'What refers to this record';

/** Finding the references may read much of the wiki, so a record's screen has a link, which its script follows. */
export const referrersPlaceholder = ({ resource }: Item): Html =>
  html`<p class="hint referrers"><a data-referrers href="${actionUrl(resource, 'referrers')}">${heading}</a></p>`;

/** Lists what refers to a record. With `part`, it gives the start of that list, or nothing if it is empty. */
export const referrers: Action = {
  needs: 'read',
  async get({ wiki, links, url, resource }) {
    const item = await wiki.item(resource);
    const isPart = url.searchParams.has('part');
    const paging = { offset: countIn(url, 'offset') ?? 0, limit: isPart ? mostUnderRecord : mostOnScreen };
    const found = await links.to(item.resource, paging);
    const entries = await entriesOf(found.links, item, wiki);
    const list = entries.length > 0 && html`<ul>${entries}</ul>`;
    const problems = problemList(found.problems ?? []);
    const urlFor = (offset: number): string => actionUrl(item.resource, 'referrers', { offset });

    if (isPart) {
      const all = `Show all ${found.total.toLocaleString('en')} references`;
      const more = found.total > paging.limit && html`<p class="hint"><a href="${urlFor(0)}">${all}</a></p>`;
      const section = html`<section class="referrers"><h2>${heading}</h2>${list}${more}${problems}</section>`;
      return { part: list || more || problems ? section : html`` };
    }
    const body = html`${screenHead(heading, titleOf(item), wikiUrl(item.resource))}
      <div class="referrers">${list || html`<p class="empty">Nothing else refers to it.</p>`}</div>
      ${pager({ ...paging, total: found.total }, urlFor)}${problems}`;
    return { title: heading, body };
  },
};

const predicates = { link: 'links to it', include: 'includes it', table: 'uses it in a table' };

/** One sentence for each page or row that refers to the record, however often it does so. */
async function entriesOf(links: readonly Link[], record: Item, wiki: Wiki): Promise<Html[]> {
  const bySource = new Map<string, { subject: Fragment; ways: Set<string> }>();
  for (const { page, resource, type } of links) {
    const holder = await wiki.item(resource).catch((error) => {
      // A scanned row need not be an item.
      if (!(error instanceof WikiError)) throw error;
    });
    const source = holder && (rowAround(holder) ?? holder.page);
    if (source?.resource === record.resource) continue;
    const key = source?.resource ?? page;
    const entry = bySource.get(key) ?? { subject: source ? subjectHtml(source) : page, ways: new Set() };
    bySource.set(key, entry);
    if (type !== 'reference') entry.ways.add(predicates[type]);
    else entry.ways.add(holder?.kind === 'field' ? `has it as its ${holder.name.replaceAll('_', ' ')}` : 'names it');
  }
  const and = new Intl.ListFormat('en');
  return [...bySource.values()].map(({ subject, ways }) => html`<li>${subject} ${and.format(ways)}.</li>`);
}

const rowAround = (item: Item | undefined): Item | undefined =>
  !item || item.kind === 'row' ? item : rowAround(item.parent);

function subjectHtml(source: Item): Html {
  const title = titleOf(source);
  const place = title !== source.pageName && html` <span class="hint">(${source.pageName})</span>`;
  return html`<a href="${itemUrl(source)}">${title}</a>${place}`;
}
