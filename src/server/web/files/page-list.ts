import { counted } from '../../../counted.js';
import type { Wiki } from '../../../items/index.js';
import { type Fragment, type Html, html } from '../../../render/core/html.js';
import { resourceOfPage } from '../../../resource/resource.js';
import type { PageStatus } from '../../../store/page-store.js';
import { actionUrl, countIn, relativeUrl } from '../urls.js';
import type { Action, Screen, Visit } from '../visit.js';
import { iconLink, pager, problemList, timeTag } from '../widgets.js';
import { dropZone, hiddenDropForm, spreadsheetTypes } from './drop-zone.js';
import { folderUrl, pageUrl, rangeOfFolder } from './page-names.js';
import { entriesMatching, entriesOf, type TreeEntry } from './page-tree.js';

const entriesAtOnce = 200;
const entriesInOpenFolder = 50;
const mostOpenFolders = 20;
/** A folder's date and size come from all its pages, so one screen looks at only so many of those. */
const mostPagesSummed = 3000;

interface TreeRow extends TreeEntry {
  readonly label: string;
  readonly depth: number;
  /** Set for the row that stands for this many entries of the open folder `name`, which are not shown. */
  readonly notShown?: number;
}

const isFolder = ({ name }: TreeEntry): boolean => name.endsWith('/');

/** `name` is a folder to show, or else a part of the names to find. Each `open` is a folder that is unfolded. */
export const pageList: Action = {
  needs: 'read',
  async get(visit) {
    const { wiki, url, canEdit } = visit;
    const names = await wiki.pages();
    const asked = url.searchParams.get('name')?.trim() ?? '';
    if (names.length === 0 && asked === '') return emptyWikiScreen(visit);
    const [start, end] = rangeOfFolder(names, asked);
    const isTree = asked === '' || (asked.endsWith('/') && start < end);
    const folder = isTree ? asked : '';
    const entries = isTree ? entriesOf(names, folder) : entriesMatching(names, asked);
    const offset = countIn(url, 'offset') ?? 0;
    const open = url.searchParams.getAll('open').slice(-mostOpenFolders);
    const rows = rowsOf(names, entries.slice(offset, offset + entriesAtOnce), folder, open, 0);
    const statuses = await statusesOf(wiki, names, rows);

    const title = folder.split('/').at(-2) ?? 'Pages';
    const importUrl = actionUrl('', 'import', { folder: folder || undefined });
    const body = html`<header class="head">
        <div>${crumbs(folder)}<h1>${title}</h1><p class="hint">${counted(isTree ? end - start : entries.length, 'page')}</p></div>
        ${
          canEdit &&
          html`<div class="buttons"><a class="button" href="${importUrl}">Import a spreadsheet</a>
          <a class="button primary" href="${actionUrl('', 'new', { folder: folder || undefined })}">New page</a></div>`
        }
      </header>
      <form class="inline" action="/wiki/">
        <input type="search" name="name" value="${isTree ? '' : asked}" aria-label="Part of a name" placeholder="Part of a name">
        <button>Filter</button>
      </form>
      ${problemList(wiki.listingProblems(folder))}
      ${rows.length === 0 && html`<p class="empty">${isTree ? 'There is nothing more here.' : 'No page has that in its name.'}</p>`}
      ${
        rows.length > 0 &&
        html`<table class="tree">
        <thead><tr><th>Name</th><th>Changed</th><th>Size</th>${canEdit && html`<td></td>`}</tr></thead>
        <tbody>${rows.map((row) => rowHtml(visit, row, statuses.get(row.name), open))}</tbody></table>`
      }
      ${pager({ offset, limit: entriesAtOnce, total: entries.length }, (to) => actionUrl('', 'view', { name: asked || undefined, offset: to }))}
      ${canEdit && hiddenDropForm(importUrl, 'Drop a spreadsheet to import it', false)}`;
    return { title, body };
  },
};

function rowsOf(
  names: readonly string[],
  entries: readonly TreeEntry[],
  folder: string,
  open: readonly string[],
  depth: number,
): TreeRow[] {
  return entries.flatMap((entry) => {
    const row = { ...entry, label: entry.name.slice(folder.length).replace(/\/$/, ''), depth };
    if (!isFolder(entry) || !open.includes(entry.name)) return row;
    const inner = entriesOf(names, entry.name);
    const notShown = inner.length - entriesInOpenFolder;
    const rest = notShown > 0 ? [{ ...row, depth: depth + 1, notShown }] : [];
    return [row, ...rowsOf(names, inner.slice(0, entriesInOpenFolder), entry.name, open, depth + 1), ...rest];
  });
}

/** A folder has the date of its newest page and the size of them all. The smallest folders are summed first. */
async function statusesOf(
  wiki: Wiki,
  names: readonly string[],
  rows: readonly TreeRow[],
): Promise<Map<string, PageStatus>> {
  const summed = new Map<string, string[]>();
  let room = mostPagesSummed;
  for (const { name, start, end, notShown } of rows
    .filter(isFolder)
    .sort((a, b) => a.end - a.start - (b.end - b.start))) {
    if (notShown) continue;
    room -= end - start;
    if (room >= 0) summed.set(name, names.slice(start, end));
  }
  const pages = rows.filter((row) => !isFolder(row)).map(({ name }) => name);
  const statuses = await wiki.statusOf([...new Set([...pages, ...[...summed.values()].flat()])]);
  for (const [folder, inside] of summed) {
    const known = inside.flatMap((page) => statuses.get(page) ?? []);
    const time = known
      .flatMap((status) => status.time ?? [])
      .sort()
      .at(-1);
    statuses.set(folder, { size: known.reduce((sum, { size }) => sum + size, 0), time });
  }
  return statuses;
}

function rowHtml({ url, canEdit }: Visit, row: TreeRow, status: PageStatus | undefined, open: readonly string[]): Html {
  const { name, label, depth, notShown } = row;
  const indent = Array<Html>(depth).fill(html`<span class="step"></span>`);
  if (notShown) {
    return html`<tr><td colspan="${canEdit ? 4 : 3}"><div>${indent}<span class="step"></span>
      <a class="more" href="${folderUrl(name)}">${notShown.toLocaleString('en')} more in ${label}</a></div></td></tr>`;
  }
  const back = relativeUrl(url);
  const title = isFolder(row)
    ? html`${foldLink(url, name, open)}<span><a class="entry folder" href="${folderUrl(name)}">${label}</a>
        <span class="hint">${counted(row.end - row.start, 'page')}</span></span>`
    : html`<span class="step"></span><a class="entry" href="${pageUrl(name)}">${label}</a>`;
  const tools = isFolder(row)
    ? iconLink('edit', `Rename or move ${name}`, actionUrl('', 'rename', { folder: name, back }))
    : [
        iconLink('edit', `Rename or move ${name}`, actionUrl(resourceOfPage(name), 'rename', { back })),
        iconLink('remove', `Delete ${name}`, actionUrl(resourceOfPage(name), 'remove', { back })),
      ];
  return html`<tr><td><div>${indent}${title}</div></td><td>${status?.time && timeTag(status.time)}</td>
    <td>${status && sizeInWords(status.size)}</td>${canEdit && html`<td>${tools}</td>`}</tr>`;
}

function foldLink(url: URL, folder: string, open: readonly string[]): Html {
  const isOpen = open.includes(folder);
  const id = `tb-folder-${Buffer.from(folder).toString('base64url')}`;
  const target = actionUrl('', 'view', {
    name: url.searchParams.get('name') ?? undefined,
    offset: countIn(url, 'offset'),
    open: isOpen ? open.filter((other) => !other.startsWith(folder)) : [...open, folder],
  });
  return html`<a class="fold" id="${id}" href="${target}#${id}" aria-expanded="${String(isOpen)}" aria-label="${isOpen ? 'Fold' : 'Unfold'} ${folder}"></a>`;
}

function sizeInWords(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  const [size, unit] = bytes < 999_500 ? [bytes / 1e3, 'kB'] : [bytes / 1e6, 'MB'];
  return `${size.toLocaleString('en', { maximumFractionDigits: size < 10 ? 1 : 0 })} ${unit}`;
}

function crumbs(folder: string): Fragment {
  const parts = folder.split('/').slice(0, -2);
  const links = parts.map(
    (part, at) => html` / <a href="${folderUrl(`${parts.slice(0, at + 1).join('/')}/`)}">${part}</a>`,
  );
  return folder !== '' && html`<p class="crumbs"><a href="/wiki/">Pages</a>${links}</p>`;
}

function emptyWikiScreen({ wiki, canEdit }: Visit): Screen {
  const offer = html`<form class="record-form" method="post" enctype="multipart/form-data" action="${actionUrl('', 'import')}" data-drop="Drop a spreadsheet to import it">
      <p>This wiki has no pages yet. Start with a spreadsheet, which becomes a table that you can sort, filter and edit.
        You see a preview before anything is stored.</p>
      ${dropZone('CSV file', { accept: spreadsheetTypes })}
      <div class="buttons"><button class="primary">Import a spreadsheet</button>
        <a class="button" href="${actionUrl('', 'new')}">New page</a></div>
    </form>`;
  const body = html`<header class="head"><h1>${canEdit ? 'Start your wiki' : 'Pages'}</h1></header>
    ${problemList(wiki.listingProblems(''))}
    ${canEdit ? offer : html`<p class="empty">This wiki has no pages yet.</p>`}`;
  return { title: 'Pages', body };
}
