import { counted } from '../../../counted.js';
import { errorStatus, hasCode, WikiError } from '../../../errors.js';
import { isRecord } from '../../../formats/core/data.js';
import type { ProseSyntax } from '../../../formats/core/format-definition.js';
import { isPictureName } from '../../../formats/media-type.js';
import type { Edit, Item, Page, Wiki } from '../../../items/index.js';
import { html } from '../../../render/core/html.js';
import { itemUrl } from '../../../render/core/item-urls.js';
import { rendererForProse } from '../../../render/renderers.js';
import { pageResource } from '../../../resource/resource.js';
import { actionUrl } from '../urls.js';
import type { Action, Redirect, Screen, Visit } from '../visit.js';
import { alertBox, formButtons, screenHead } from '../widgets.js';
import { dropZone } from './drop-zone.js';
import { baseNameOf, folderOf, folderUrl, freeName, pageUrl, plainFileName } from './page-names.js';

/** Beside the page, a file could become a row of a table such as `runs/*.json`, or the wiki's settings. */
const attachmentsFolder = 'attachments/';
const mostFiles = 100;
const mostAttempts = 5;

/** A page without prose cannot refer to its files, so they have a folder that is named after it. */
export const ownFolderOf = (page: string): string => `${folderOf(page)}${attachmentsFolder}${baseNameOf(page)}/`;

type LinkingProse = Exclude<ProseSyntax, 'plain'>;

function linkingProseOf({ definition: { prose } }: Page): LinkingProse | undefined {
  return prose === 'plain' ? undefined : prose;
}

/** How each kind of prose shows a picture, and links to any other file. */
const references: Record<LinkingProse, (path: string, label: string, isPicture: boolean) => string> = {
  wiki: (path, label) => `{{attachment:${path}|${label}}}`,
  markdown: (path, label, isPicture) => `${isPicture ? '!' : ''}[${label}](${path})`,
};

const sectionName = 'Attachments';
const headings: Record<LinkingProse, string> = { wiki: `= ${sectionName} =`, markdown: `# ${sectionName}` };

export const attach: Action = {
  needs: 'write',
  get: async ({ wiki, resource }) => attachScreen((await wiki.item(resource)).page),
  async post(visit) {
    for (let attempt = 1; ; attempt += 1) {
      const { page } = await visit.wiki.item(visit.resource);
      try {
        return await attachFiles(visit, page);
      } catch (error) {
        if (!(error instanceof WikiError)) throw error;
        // Someone has taken a name or changed the page in the meantime.
        if (hasCode(error, 'stale') && attempt < mostAttempts) continue;
        return { ...attachScreen(page, `Nothing was attached. ${error.message}`), status: errorStatus[error.code] };
      }
    }
  },
};

async function attachFiles({ wiki, form, caller }: Visit, page: Page): Promise<Redirect> {
  const files = form.files('file');
  if (files.length === 0) throw new WikiError('bad_request', 'Choose a file.');
  if (files.length > mostFiles) throw new WikiError('too_large', `Attach at most ${mostFiles} files at once.`);
  const prose = linkingProseOf(page);
  const folder = prose ? folderOf(page.pageName) + attachmentsFolder : ownFolderOf(page.pageName);
  const names: string[] = [];
  const edits: Edit[] = [];
  for (const file of files) {
    const { stem, ending } = plainFileName(file.name);
    const name = (await freeName(wiki, folder + stem, [ending], names)) + ending;
    names.push(name);
    edits.push({ op: 'set', resource: pageResource(name), bytes: await file.bytes(), createOnly: true });
  }
  if (prose) edits.push(await referringEdit(wiki, page, prose, names.map(baseNameOf)));

  const only = names.length === 1 ? names[0] : undefined;
  const done = `Attached ${only ? baseNameOf(only) : counted(names.length, 'file')}`;
  const { revision } = await wiki.write(edits, { author: caller?.name, message: done });
  const text = prose ? `${done}.` : `${done}. The page itself is unchanged.`;
  const link = only
    ? { label: 'Show the file', href: pageUrl(only) }
    : { label: 'Show the files', href: folderUrl(folder) };
  return { redirect: itemUrl(page), notice: { text, revision, link } };
}

/** Adds a paragraph for each file, once a dry run has shown that they will read as references. */
async function referringEdit(wiki: Wiki, page: Page, prose: LinkingProse, fileNames: readonly string[]): Promise<Edit> {
  // A record's section is a field, whose value must not change. The files then get a section of their own.
  const data = page.body.shape === 'record' && !page.body.broken ? page.body.data() : null;
  const isField = (item: Item | undefined): boolean =>
    item?.kind === 'section' && isRecord(data) && Object.hasOwn(data, item.name);
  const section = page.children().find((item) => isField(item) && item.name === sectionName);
  const heading = !section && isField(page.children().at(-1)) ? [headings[prose]] : [];

  const holder = section ?? page;
  const text = holder.getContent();
  const gap = text === '' || /\n\r?\n$/.test(text.slice(-3)) ? '' : '\n';
  const paragraphs = fileNames.map((name) => references[prose](attachmentsFolder + name, name, isPictureName(name)));
  const content = `${gap}${[...heading, ...paragraphs].join('\n\n')}\n`;
  const resource = section?.resource ?? pageResource(page.pageName);
  const edit: Edit = { op: 'append', resource, content, ifMatch: holder.version };

  const countLinks = (state: Page): number => {
    const found = rendererForProse(prose).references?.(state, { isMacro: () => false, inBlock: () => [] });
    return [...(found ?? [])].filter((reference) => reference?.type === 'link').length;
  };
  const [after] = (await wiki.write([edit], { dryRun: true })).items;
  if (after && countLinks(after.page) === countLinks(page) + fileNames.length) return edit;
  throw new WikiError(
    'invalid',
    'The page ends inside a block or a comment, where a file would not show. Close that first.',
  );
}

function attachScreen(page: Page, error?: string): Screen {
  const outcome = linkingProseOf(page)
    ? html`A picture is shown at the end of the page, and any other file is linked there. The files are kept in
        <code>${folderOf(page.pageName)}${attachmentsFolder}</code>.`
    : html`This page has no text that could show a file, so it stays as it is. The files are kept in
        <code>${ownFolderOf(page.pageName)}</code>, and a button at the top of the page leads to them.`;
  const body = html`${screenHead('Attach files', page.pageName, itemUrl(page))}${alertBox(error)}
    <form class="record-form" method="post" enctype="multipart/form-data" action="${actionUrl(page.resource, 'attach')}" data-drop="Drop to attach">
      ${dropZone('Pictures, logs or other files', { multiple: true })}
      <p class="hint">${outcome} A name that is taken gets a number.</p>
      <p class="hint needs-script">You can also drop or paste a file on the page itself.</p>
      ${formButtons('Attach', itemUrl(page))}
    </form>`;
  return { title: `Attach files to ${page.pageName}`, body };
}
