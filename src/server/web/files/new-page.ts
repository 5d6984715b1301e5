import { errorStatus, WikiError } from '../../../errors.js';
import { formatForPageName } from '../../../formats/registry.js';
import { attributes, html } from '../../../render/core/html.js';
import { pageResource } from '../../../resource/resource.js';
import { checkPageName } from '../../../store/page-name.js';
import { actionUrl } from '../urls.js';
import type { Action, Screen } from '../visit.js';
import { formButtons, hiddenField } from '../widgets.js';
import { nameField } from './name-field.js';
import { folderUrl, requireFreeName } from './page-names.js';

/** The ending of a page's name says what kind of page it is. */
const kinds = [
  { ending: '', label: 'Wiki page', hint: 'Text with headings, links and tables' },
  { ending: '.md', label: 'Markdown page', hint: 'Text as GitHub and Obsidian write it' },
  { ending: '.csv', label: 'Table', hint: 'Rows of values with commas between them, under a line of column names' },
  { ending: '.yaml', label: 'Data in YAML', hint: 'Settings or records that people and scripts both edit' },
  { ending: '.json', label: 'Data in JSON', hint: 'Records that are mostly for scripts' },
  { ending: '.log', label: 'Log', hint: 'Plain text that is shown exactly as it is' },
];

/** Asks for a name and a kind, and opens the editor. Nothing is stored before the editor saves. */
export const newPage: Action = {
  needs: 'write',
  async get({ wiki, url }) {
    const folder = url.searchParams.get('folder') ?? '';
    const name = url.searchParams.get('name')?.trim();
    const ending = kinds.find((kind) => kind.ending === url.searchParams.get('ending'))?.ending ?? '';
    if (name === undefined) return nameScreen(folder, folder, ending);
    try {
      checkPageName(name);
      const hasEnding = ending === '' || formatForPageName(name) === formatForPageName(`page${ending}`);
      const page = hasEnding ? name : name + ending;
      await requireFreeName(wiki, page);
      return { redirect: actionUrl(pageResource(page), 'edit') };
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
      return { ...nameScreen(folder, name, ending, error.message), status: errorStatus[error.code] };
    }
  },
};

function nameScreen(folder: string, name: string, chosen: string, error?: string): Screen {
  const choices = kinds.map(
    ({
      ending,
      label,
      hint,
    }) => html`<label><input type="radio" name="ending" value="${ending}"${attributes({ checked: ending === chosen })}>
      <span>${label} ${ending && html`<code>${ending}</code>`}<span class="hint">${hint}</span></span></label>`,
  );
  const body = html`<header class="head"><h1>New page</h1></header>
    <form class="record-form" action="/wiki/">${hiddenField('action', 'new')}${hiddenField('folder', folder || undefined)}
      ${nameField('Name', name, 'A slash makes a folder, as in boards/bbb.', error)}
      <fieldset class="kinds"><legend>Kind</legend>${choices}</fieldset>
      <p class="hint">Are the rows in a file already? <a href="${actionUrl('', 'import', { folder: folder || undefined })}">Import a spreadsheet</a>.</p>
      ${formButtons('Continue', folderUrl(folder))}
    </form>`;
  return { title: 'New page', body };
}
