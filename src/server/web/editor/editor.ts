import { errorStatus, WikiError } from '../../../errors.js';
import { type Item, unifiedDiff } from '../../../items/index.js';
import { type Fragment, Html, html } from '../../../render/core/html.js';
import { anchorOf, itemUrl } from '../../../render/core/item-urls.js';
import { diffHtml } from '../diff-html.js';
import { asTyped, damagedForm, parseHidden } from '../form.js';
import { messageWords, placeWords } from '../item-words.js';
import { isMissingPage } from '../page-exists.js';
import { actionUrl } from '../urls.js';
import type { Action, Screen, Visit, WebReply } from '../visit.js';
import { alertBox, problemList } from '../widgets.js';
import { draftProblems, problemsHtml } from './draft-problems.js';
import { editorScreen } from './editor-screen.js';
import { lookalikesOf } from './find-again.js';
import { EditConflict, type EditorForm, saveText } from './save-text.js';

/** Pages, and the sections and blocks of their markup, are whole lines that can be edited as text. */
export const isEditable = (item: Item): boolean =>
  item.kind === 'page' || (item.kind !== 'field' && anchorOf(item) !== undefined);

export const edit: Action = {
  needs: 'write',
  async get(visit) {
    const fresh = (resource: string, base: string | null, lookalikes = { hasTwin: false, namesakes: 0 }) =>
      editorScreen(visit, { ...lookalikes, resource, base, text: asTyped(base ?? ''), settles: undefined });
    try {
      const item = await visit.wiki.item(visit.resource);
      if (item.isBinary) return { redirect: itemUrl(item), notice: 'This page is binary, so it has no text to edit.' };
      if (isEditable(item)) return fresh(item.resource, item.source.slice(item.node.outer), lookalikesOf(item));
      return { redirect: actionUrl((item.parent ?? item.page).resource, 'edit') };
    } catch (error) {
      if (isMissingPage(error)) return fresh(error.facts.resource ?? '', null);
      throw error;
    }
  },

  /** Whatever goes wrong, the answer is the editor again, with the text in it. */
  async post(visit) {
    const { form, resource } = visit;
    const typed = readForm(visit);
    try {
      return form.get('preview') === undefined ? await save(visit, typed) : await preview(visit, typed);
    } catch (error) {
      if (error instanceof EditConflict) {
        const above = conflictHtml(typed, error);
        return { ...(await editorScreen(visit, { ...typed, settles: error.token }, { above })), status: 409 };
      }
      if (!(error instanceof WikiError)) console.error(`Saving ${resource}:`, error);
      const known = error instanceof WikiError ? error : new WikiError('internal', "The server's log has the cause.");
      const where = known.facts.line ? `Line ${known.facts.line}: ` : '';
      const above = alertBox(`Not saved. ${where}${known.message}`);
      return { ...(await editorScreen(visit, typed, { above })), status: errorStatus[known.code] };
    }
  },
};

/** The problems of what is in the editor's form, which its script asks for as one types. */
export const checkDraft: Action = {
  needs: 'write',
  post: async (visit) => ({ part: problemsHtml(await draftProblems(visit, readForm(visit))) }),
};

function readForm({ form, resource }: Visit): EditorForm {
  const base = parseHidden(form.get('base'));
  const text = form.get('text');
  if (text === undefined || (base !== null && typeof base !== 'string')) throw damagedForm();
  const lookalikes = { hasTwin: form.get('twin') === 'true', namesakes: Number(form.get('namesakes') ?? 1) };
  return { ...lookalikes, resource, base, text, settles: form.get('settles') };
}

async function save({ wiki, form, caller }: Visit, typed: EditorForm): Promise<WebReply> {
  const options = { author: caller?.name, message: form.get('message')?.trim() || undefined };
  const { item, revision, merged, formatChanges } = await saveText(wiki, typed, options);
  if (revision === null) return { redirect: itemUrl(item), notice: 'Nothing changed.' };
  const verb = typed.base === null ? 'Created' : 'Saved';
  const done = `${verb} ${placeWords(item.resource)}${merged ? ", merged with someone else's changes" : ''}.`;
  const text = [done, ...formatChanges.map(({ detail }) => messageWords(detail))].join(' ');
  return { redirect: itemUrl(item), notice: { text, revision } };
}

/** Shows the text as if it were the whole page, and stores nothing. */
async function preview(visit: Visit, typed: EditorForm): Promise<Screen> {
  const resource = `${typed.resource.split('#', 1)[0]}#`;
  const { items } = await visit.wiki.write([{ op: 'set', resource, content: typed.text }], { dryRun: true });
  const page = items[0] as Item;
  const { inText, general } = await draftProblems(visit, typed);
  const problems = inText.map((problem) => ({ ...problem, resource: 'Your text' }));
  const warnings = general.map(alertBox);
  const below = html`<section class="preview" id="tb-preview" aria-label="Preview">
    <p class="label">Preview · not saved yet</p>${warnings}${problemList(problems)}
    <div class="content">${Html.trusted(await page.toHtml())}</div></section>`;
  return editorScreen(visit, typed, { below });
}

function conflictHtml({ base, text, resource }: EditorForm, { theirs }: EditConflict): Html {
  if (theirs === undefined) {
    const result = resource.includes('#')
      ? 'add your text at the end of the page'
      : 'bring the page back with your text';
    return html`${alertBox(`Not saved yet: someone moved, removed or renamed this while you were editing. Save again to ${result}.`)}`;
  }
  const changesTo = (after: string): Fragment =>
    diffHtml(unifiedDiff('', withFinalLineEnd(asTyped(base ?? '')), withFinalLineEnd(asTyped(after))));
  return html`${alertBox(
    'Not saved yet: someone changed the same lines while you were editing. Your text is below, as you typed it. ' +
      'Take what you want of theirs, and save again: where the two still clash, yours is stored.',
  )}
    <div class="versions">
      <section><h2>Their changes</h2>${changesTo(theirs)}</section>
      <section><h2>Your changes</h2>${changesTo(text)}</section>
    </div>
    <details class="theirs"><summary>Their whole version</summary><pre>\n${theirs}</pre></details>`;
}

const withFinalLineEnd = (text: string): string => (text === '' || text.endsWith('\n') ? text : `${text}\n`);
