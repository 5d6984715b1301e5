import { counted } from '../../../counted.js';
import type { Item } from '../../../items/index.js';
import { type Fragment, html } from '../../../render/core/html.js';
import { actionUrl } from '../urls.js';
import type { Visit } from '../visit.js';
import { ownFolderOf } from './attachments.js';
import { hiddenDropForm } from './drop-zone.js';
import { folderOf, folderUrl, rangeOfFolder } from './page-names.js';

/** What the head of a page offers for the page as a file. An item inside a page gets nothing. */
export async function pageButtons({ wiki, canEdit }: Visit, { kind, resource, pageName }: Item): Promise<Fragment> {
  if (kind !== 'page') return false;
  const [start, end] = rangeOfFolder(await wiki.pages(), ownFolderOf(pageName));
  const attached =
    end > start &&
    html`<a class="button" href="${folderUrl(ownFolderOf(pageName))}">${counted(end - start, 'attached file')}</a>`;
  if (!canEdit) return attached;
  return html`${attached}
    <details class="menu page-menu"><summary class="button">Page</summary><div>
      <a href="${actionUrl(resource, 'attach')}">Attach files</a>
      <a href="${actionUrl(resource, 'rename')}">Rename or move</a>
      <a href="${actionUrl('', 'new', { folder: folderOf(pageName) || undefined })}">New page</a>
      <a class="danger" href="${actionUrl(resource, 'remove')}">Delete</a>
    </div></details>
    ${hiddenDropForm(actionUrl(resource, 'attach'), 'Drop to attach to this page', true)}`;
}
