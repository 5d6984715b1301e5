import { packageOfRecord } from '../../../fuego/package-kinds.js';
import type { Item, Wiki } from '../../../items/index.js';
import { type Fragment, html } from '../../../render/core/html.js';
import { fileUrl } from '../../../render/core/item-urls.js';
import { actionUrl } from '../urls.js';

const mostLinks = 60;
/** The log that a run's page shows, and how much of its end. */
const mainLog = { name: 'testlog.txt', lines: 20, characters: 8000 };

/** For the record of one of Fuego's packages: links to its archive and files, and the end of a run's log. */
export async function packageFiles(wiki: Wiki, item: Item): Promise<Fragment> {
  const stored = item.kind === 'page' && packageOfRecord(item.pageName);
  if (!stored) return false;
  const { archive, folder } = stored;
  const pages = await wiki.pages();
  const hasArchive = pages.includes(archive);
  const files = folder === undefined ? [] : pages.filter((page) => page.startsWith(folder));
  if (!hasArchive && files.length === 0) return false;

  // The logs lie at the top of a run's folder, and a large test has thousands of files further down.
  const depthOf = (page: string): number => page.split('/').length;
  const links = files
    .toSorted((a, b) => depthOf(a) - depthOf(b))
    .slice(0, mostLinks)
    .map((page) => html`<li><a href="${fileUrl(page)}">${page.slice(folder?.length)}</a></li>`);
  const allFiles = actionUrl('', 'view', { name: folder });
  const log = folder === undefined ? undefined : await wiki.page(folder + mainLog.name, { cache: false });
  return html`<section aria-label="Files">
    ${links.length > 0 && html`<h2>Logs and files</h2><ul class="index">${links}</ul>`}
    <p class="buttons">
      ${hasArchive && html`<a class="button" href="${fileUrl(archive)}" download>Download the package</a>`}
      ${files.length > mostLinks && html`<a class="button" href="${allFiles}">All ${files.length} files</a>`}
    </p>
    ${log && !log.isBinary && logEnd(log)}
  </section>`;
}

function logEnd(log: Item): Fragment {
  const text = log.getContent().trimEnd();
  const end = text.slice(-mainLog.characters).split('\n').slice(-mainLog.lines).join('\n');
  const title = end.length < text.length ? `The end of ${mainLog.name}` : mainLog.name;
  return end !== '' && html`<div class="content"><h3>${title}</h3><pre>${end.toWellFormed()}</pre></div>`;
}
