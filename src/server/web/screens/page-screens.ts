import { counted } from '../../../counted.js';
import { WikiError } from '../../../errors.js';
import { type Fragment, html } from '../../../render/core/html.js';
import { itemUrl, wikiUrl } from '../../../render/core/item-urls.js';
import { printResource } from '../../../resource/resource.js';
import { checkPageName } from '../../../store/page-name.js';
import { actionUrl, countIn } from '../urls.js';
import type { Action, Screen, Visit, WebReply } from '../visit.js';
import { formButtons, hiddenField, pager, problemList, screenHead } from '../widgets.js';
import { candidateList } from './error-screen.js';

const pagesAtOnce = 300;

export const resourceOfPage = (page: string): string => printResource({ page, path: [] });

export const pageList: Action = {
  needs: 'read',
  async get({ wiki, url, canEdit }) {
    const part = url.searchParams.get('name')?.trim() ?? '';
    const all = await wiki.pages();
    const names = part === '' ? all : all.filter((name) => name.toLowerCase().includes(part.toLowerCase()));
    const offset = countIn(url, 'offset') ?? 0;
    const links = names
      .slice(offset, offset + pagesAtOnce)
      .map((name) => html`<li><a href="${wikiUrl(resourceOfPage(name))}">${name}</a></li>`);
    const none = all.length === 0 ? 'This wiki has no pages yet.' : 'No page has that in its name.';
    const paging = { offset, limit: pagesAtOnce, total: names.length };
    const body = html`<header class="head"><div><h1>Pages</h1><p class="hint">${counted(names.length, 'page')}</p></div>
        ${canEdit && html`<div class="buttons"><a class="button primary" href="${actionUrl('', 'new')}">New page</a></div>`}
      </header>
      <form class="inline" action="/wiki/">
        <input type="search" name="name" value="${part}" aria-label="Part of a name" placeholder="Part of a name">
        <button>Filter</button>
      </form>
      ${problemList(wiki.listingProblems(''))}
      ${links.length > 0 ? html`<ul class="index">${links}</ul>` : html`<p class="empty">${none}</p>`}
      ${pager(paging, (to) => actionUrl('', 'view', { name: part || undefined, offset: to }))}`;
    return { title: 'Pages', body };
  },
};

export const folderList = (folder: string): WebReply => ({ redirect: actionUrl('', 'view', { name: folder }) });

export const newPage: Action = {
  needs: 'write',
  get({ url }) {
    const name = url.searchParams.get('name')?.trim();
    try {
      if (name === undefined) return nameScreen('');
      checkPageName(name);
      return { redirect: actionUrl(`${resourceOfPage(name)}#`, 'edit') };
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
      return { ...nameScreen(name ?? '', error.message), status: 400 };
    }
  },
};

function nameScreen(name: string, error?: string): Screen {
  const body = html`<form class="card" action="/wiki/">
    <h1>New page</h1>${hiddenField('action', 'new')}
    <div class="field"><label for="tb-name">Name</label>
      <input id="tb-name" name="name" value="${name}" required autofocus aria-describedby="tb-name-help">
      <p id="tb-name-help" class="${error ? 'field-error' : 'hint'}">${error ?? 'A slash makes a folder. End the name in .md for Markdown, or in .json or .yaml for a page of data.'}</p>
    </div>
    ${formButtons('Continue', '/wiki/')}
  </form>`;
  return { title: 'New page', body };
}

export async function missingPageScreen({ wiki, canEdit }: Visit, error: WikiError): Promise<WebReply> {
  const resource = error.facts.resource ?? '';
  const folder = `${resource}/`;
  if ((await wiki.pages()).some((name) => name.startsWith(folder))) return folderList(folder);
  const [last] = await wiki.history(resource, { limit: 1 }).catch(() => []);
  const buttons: Fragment = [
    canEdit && html`<a class="button primary" href="${actionUrl(resource, 'edit')}">Create this page</a> `,
    last && html`<a class="button" href="${actionUrl(resource, 'history')}">History</a>`,
  ];
  const body = html`<header class="head"><h1>${resource}</h1></header>
    <p>${last ? 'This page was deleted. Its history can bring it back.' : 'This page does not exist yet.'}</p>
    <div class="buttons">${buttons}</div>
    ${candidateList(error)}`;
  return { title: resource, body, status: 404 };
}

export const removePage: Action = {
  needs: 'write',
  async get({ wiki, resource }) {
    const { page } = await wiki.item(resource);
    const body = html`${screenHead('Delete this page?', page.resource, itemUrl(page))}
      <form method="post" action="${actionUrl(page.resource, 'remove')}">${hiddenField('version', page.version)}
        <p>Its file is deleted. Its history stays, and can bring it back.</p>
        ${formButtons('Delete page', itemUrl(page), 'danger')}
      </form>`;
    return { title: `Delete ${page.resource}`, body };
  },
  async post({ wiki, resource, form, caller }) {
    await wiki.write([{ op: 'remove', resource, ifMatch: form.get('version') ?? '' }], { author: caller?.name });
    return { redirect: wikiUrl(resource), notice: `Deleted ${resource}.` };
  },
};
