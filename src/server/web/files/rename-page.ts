import { counted } from '../../../counted.js';
import { errorStatus, quote, WikiError } from '../../../errors.js';
import { type Edit, unifiedDiff, type Wiki, type WriteResult } from '../../../items/index.js';
import { attributes, type Fragment, type Html, html } from '../../../render/core/html.js';
import { pageResource, resourceOfPage } from '../../../resource/resource.js';
import { checkPageName } from '../../../store/page-name.js';
import { diffHtml } from '../diff-html.js';
import { actionUrl, backUrl } from '../urls.js';
import type { Action, Screen, Visit } from '../visit.js';
import { formButtons, hiddenField, problemWords, screenHead } from '../widgets.js';
import { ownFolderOf } from './attachments.js';
import { nameField } from './name-field.js';
import { baseNameOf, folderUrl, pagesUnder, pageUrl } from './page-names.js';

interface Renaming {
  /** A page, or a folder with its slash. */
  readonly from: string;
  readonly typed: string;
  readonly updateLinks: boolean;
}

type Move = readonly [from: string, to: string];

const mostDiffs = 30;
const mostProblems = 50;

const isFolder = (name: string): boolean => name.endsWith('/');
const urlOf = (name: string): string => (isFolder(name) ? folderUrl(name) : pageUrl(name));

/** Renames a page, or at `/wiki/` the `folder`. The first post shows what will change, and the second changes it. */
export const renamePage: Action = {
  needs: 'write',
  async get(visit) {
    const from = await subjectOf(visit);
    return renameScreen(visit, { from, typed: from.replace(/\/$/, ''), updateLinks: true });
  },
  async post(visit) {
    const { wiki, form, caller, url } = visit;
    const from = await subjectOf(visit);
    const renaming = { from, typed: form.get('name')?.trim() ?? '', updateLinks: form.get('links') !== undefined };
    const { updateLinks } = renaming;
    try {
      const to = await newNameOf(wiki, renaming);
      const moves = await movesOf(wiki, from, to);
      const edits = moves.map(
        ([page, name]): Edit => ({ op: 'rename', resource: pageResource(page), name, updateLinks }),
      );
      const dryRun = form.get('previewed') !== markOf(renaming);
      const result = await wiki.write(edits, { dryRun, author: caller?.name, message: `Renamed ${from} to ${to}` });
      if (dryRun)
        return renameScreen(visit, renaming, { preview: await previewHtml(wiki, to, moves, result, updateLinks) });

      if (isFolder(from)) await wiki.removeEmptyFolder(from.slice(0, -1));
      const { length: updated } = result.editedPages();
      const text = [
        `Renamed ${from} to ${to}.`,
        updated > 0 && `Updated the links on ${counted(updated, 'page')}.`,
        result.linkProblems && `${counted(result.linkProblems.length, 'place')} could not be updated.`,
      ];
      const back = backUrl(url, '');
      const link = back ? { label: 'Show it', href: urlOf(to) } : undefined;
      return {
        redirect: back || urlOf(to),
        notice: { text: text.filter(Boolean).join(' '), revision: result.revision, link },
      };
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
      return { ...renameScreen(visit, renaming, { error: error.message }), status: errorStatus[error.code] };
    }
  },
};

/** Tells whether what is asked for is still what the preview showed. */
const markOf = ({ typed, updateLinks }: Renaming): string => JSON.stringify([typed, updateLinks]);

async function subjectOf({ wiki, resource, url }: Visit): Promise<string> {
  if (resource !== '') return (await wiki.item(resource)).pageName;
  const folder = url.searchParams.get('folder') ?? '';
  if (isFolder(folder) && pagesUnder(await wiki.pages(), folder).length > 0) return folder;
  throw new WikiError('not_found', `There is no folder ${quote(folder)}.`);
}

/** A page that is given the name of a folder goes into it. */
async function newNameOf(wiki: Wiki, { from, typed }: Renaming): Promise<string> {
  const name = typed.replace(/^\/|\/$/g, '');
  const isIntoFolder = !isFolder(from) && (isFolder(typed) || pagesUnder(await wiki.pages(), `${name}/`).length > 0);
  const to = isIntoFolder ? `${name && `${name}/`}${baseNameOf(from)}` : name;
  checkPageName(to);
  if (to === from || `${to}/` === from) throw new WikiError('bad_request', 'That is its name already.');
  return isFolder(from) ? `${to}/` : to;
}

/** The files that are attached to a page by their folder go with it. */
async function movesOf(wiki: Wiki, from: string, to: string): Promise<Move[]> {
  const names = await wiki.pages();
  const ofFolder = (old: string, renamed: string): Move[] =>
    pagesUnder(names, old).map((page) => [page, renamed + page.slice(old.length)]);
  return isFolder(from) ? ofFolder(from, to) : [[from, to], ...ofFolder(ownFolderOf(from), ownFolderOf(to))];
}

async function previewHtml(
  wiki: Wiki,
  to: string,
  moves: readonly Move[],
  result: WriteResult,
  updateLinks: boolean,
): Promise<Html> {
  const changes = result.editedPages();
  const warnings = (result.linkProblems ?? []).map(problemWords);
  for (const [index, [page]] of moves.entries()) {
    const [before, after] = [await wiki.page(page, { cache: false }), result.items[index]];
    if (!before || !after) continue;
    if (before.source.text !== after.source.text) changes.push({ before: before.snapshot, after: after.snapshot });
    if (before.format !== after.format)
      warnings.push(
        `Under the name ${after.pageName}, the page is read as another kind of page. Keep the ending of its name to avoid that.`,
      );
  }
  const diffs = changes.slice(0, mostDiffs).map(
    ({ before, after }) => html`<h3><a href="${pageUrl(before.page)}">${before.page}</a></h3>
      ${diffHtml(unifiedDiff('', before.source.text, after.source.text))}`,
  );
  const more = (count: number, most: number): Fragment =>
    count > most && html`<p class="hint">And ${(count - most).toLocaleString('en')} more.</p>`;
  let summary = `Links will be updated on ${counted(changes.length, 'page')}`;
  if (changes.length === 0)
    summary = updateLinks ? 'No link needs to be updated' : 'Links to the old name will lead nowhere';
  return html`<section class="rename-preview" aria-label="What will change">
    <p>The new name is <code>${to}</code>.${moves.length > 1 && ` ${counted(moves.length, 'file')} will move.`}</p>
    ${
      warnings.length > 0 &&
      html`<div class="doubt"><h2>What you will have to mend yourself</h2>
      <ul>${warnings.slice(0, mostProblems).map((warning) => html`<li>${warning}</li>`)}</ul>${more(warnings.length, mostProblems)}</div>`
    }
    <h2>${summary}</h2>${diffs}${more(changes.length, mostDiffs)}</section>`;
}

function renameScreen(
  { url }: Visit,
  renaming: Renaming,
  { preview, error }: { preview?: Html; error?: string } = {},
): Screen {
  const { from, typed, updateLinks } = renaming;
  const back = backUrl(url, '') || undefined;
  const target = isFolder(from)
    ? actionUrl('', 'rename', { folder: from, back })
    : actionUrl(resourceOfPage(from), 'rename', { back });
  const hint = `To move it, put a folder in front, as in archive/${baseNameOf(from.replace(/\/$/, ''))}.`;
  const body = html`${screenHead(isFolder(from) ? 'Rename or move this folder' : 'Rename or move', from, urlOf(from))}
    <form class="record-form" method="post" action="${target}">${hiddenField('previewed', preview && markOf(renaming))}
      ${nameField('New name', typed, hint, error)}
      <label><input type="checkbox" name="links"${attributes({ checked: updateLinks })}> Update the links, tables and records that refer to it</label>
      ${preview}
      ${formButtons(preview ? 'Rename' : 'Continue', back ?? urlOf(from))}
    </form>`;
  return { title: `Rename ${from}`, body };
}
