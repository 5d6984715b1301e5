import type { WritingGuide } from '../../../formats/core/writing-guide.js';
import { defaultFormats, definitionOf, formatForPageName } from '../../../formats/registry.js';
import type { Item, Wiki } from '../../../items/index.js';
import { attributes, escapeHtml, type Fragment, Html, html } from '../../../render/core/html.js';
import { wikiUrl } from '../../../render/core/item-urls.js';
import { chunksOf } from '../../http/long-body.js';
import { asTyped } from '../form.js';
import { placeWords } from '../item-words.js';
import { actionUrl } from '../urls.js';
import type { Screen, Visit } from '../visit.js';
import { hiddenField, screenHead } from '../widgets.js';
import { type EditorForm, findEdited } from './save-text.js';

/** The form with the text in it, and help beside it. The `data-` attributes are for the editor's script. */
export async function editorScreen(
  { wiki, form }: Visit,
  typed: EditorForm,
  { above, below }: { above?: Fragment; below?: Fragment } = {},
): Promise<Screen> {
  const { resource, base, text, settles, hasTwin, namesakes } = typed;
  // This screen also hands back the text of a save that failed, so it must do without the store.
  const { page, item } = await findEdited(wiki, typed).catch(() => ({ page: undefined, item: undefined }));
  const format = definitionOf(await formatOf(wiki, resource, page));
  const isPage = !resource.includes('#');
  const subject = isPage ? 'page' : item?.node.name || `this ${item?.kind ?? 'part'}`;
  const url = actionUrl(resource, 'edit');
  const forScript = attributes({
    'data-guard': text === asTyped(base ?? '') ? 'clean' : 'dirty',
    'data-grammar': format.guide?.grammar,
    'data-delimiter': page && format.delimiterOf?.(page.body),
    'data-first-line': item?.source.position(item.node.outer.start).line,
    'data-check': actionUrl(resource, 'check_draft'),
    'data-suggest': actionUrl(resource, 'suggest_pages'),
  });
  const body = html`${screenHead(base === null ? 'New page' : `Edit ${subject}`, placeWords(resource), wikiUrl(resource))}${above}
    <div class="editing">
      <form class="editor" method="post" enctype="multipart/form-data" action="${url}"${forScript}>
        <input type="hidden" name="base" value="${await escapedInSlices(JSON.stringify(base))}">${hiddenField('settles', settles)}
        ${hiddenField('twin', String(hasTwin))}${hiddenField('namesakes', namesakes)}
        <textarea name="text" aria-label="Text" spellcheck="false"${!below && !above && html` autofocus`}>\n${await escapedInSlices(text)}</textarea>
        <div class="buttons">
          <input name="message" value="${form.get('message')}" aria-label="What changed" placeholder="What changed (optional)">
          <button class="primary" title="Ctrl+Enter">Save</button>
          <button name="preview" value="1" formaction="${url}#tb-preview">Preview</button>
          <a class="button" href="${wikiUrl(resource)}">Cancel</a>
        </div>
        <div class="editor-foot">
          <p role="status"></p>
          ${isPage && base !== null && html`<a class="danger" href="${actionUrl(resource, 'remove')}">Delete page</a>`}
        </div>
      </form>
      ${below}${format.guide && helpHtml(format.guide)}
    </div>`;
  return { title: `${base === null ? 'Create' : 'Edit'} ${placeWords(resource)}`, body };
}

async function escapedInSlices(text: string): Promise<Html> {
  let markup = '';
  for await (const chunk of chunksOf([text])) markup += escapeHtml(chunk);
  return Html.trusted(markup);
}

/** The format of a page, or else the one that the settings or its name call for. */
async function formatOf(wiki: Wiki, resource: string, page: Item | undefined): Promise<string> {
  if (page) return page.format;
  const name = resource.split('#', 1)[0] ?? '';
  const settings = await wiki.settings().catch(() => undefined);
  return settings?.rulesFor(name).format ?? formatForPageName(name) ?? defaultFormats.prose;
}

function helpHtml({ title, summary, examples }: WritingGuide): Html {
  const entries = Object.entries(examples).map(
    ([purpose, text]) => html`<div><dt>${purpose}</dt><dd><pre>${text}</pre></dd></div>`,
  );
  return html`<details class="help" open><summary>How to write ${title}</summary>
    <p>${summary}</p>${entries.length > 0 && html`<dl>${entries}</dl>`}</details>`;
}
