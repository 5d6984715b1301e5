import type { WikiError } from '../../../errors.js';
import { type Fragment, html } from '../../../render/core/html.js';
import { folderUrl, pagesUnder } from '../files/page-names.js';
import { placeWords } from '../item-words.js';
import { actionUrl } from '../urls.js';
import type { Visit, WebReply } from '../visit.js';
import { candidateList } from './error-screen.js';

export const folderList = (folder: string): WebReply => ({ redirect: folderUrl(folder) });

export async function missingPageScreen({ wiki, canEdit }: Visit, error: WikiError): Promise<WebReply> {
  const resource = error.facts.resource ?? '';
  const name = placeWords(resource);
  const folder = `${name}/`;
  if (pagesUnder(await wiki.pages(), folder).length > 0) return folderList(folder);
  const [last] = await wiki.history(resource, { limit: 1 }).catch(() => []);
  const buttons: Fragment = [
    canEdit && html`<a class="button primary" href="${actionUrl(resource, 'edit')}">Create this page</a> `,
    last && html`<a class="button" href="${actionUrl(resource, 'history')}">History</a>`,
  ];
  const body = html`<header class="head"><h1>${name}</h1></header>
    <p>${last ? 'This page was deleted. Its history can bring it back.' : 'This page does not exist yet.'}</p>
    <div class="buttons">${buttons}</div>
    ${candidateList(error)}`;
  return { title: name, body, status: 404 };
}
