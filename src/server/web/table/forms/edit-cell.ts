import { WikiError } from '../../../../errors.js';
import { html } from '../../../../render/core/html.js';
import type { ActionResult, TableAction } from '../../../../tables/index.js';
import { noticeHtml } from '../../notice.js';
import type { Action } from '../../visit.js';
import { hiddenField } from '../../widgets.js';
import { sourceOf, TableVisit, tableTargetOf } from '../table-address.js';
import { RowDraft, type RowIdentity, textIn } from './row-draft.js';
import { saveRows } from './save-rows.js';

/** What became of one row of the request. */
interface RowOutcome {
  /** After a refusal: the reasons by column, where `''` stands for the whole row. */
  readonly errors?: [column: string, reason: string][];
  /** After a write: the row that the next edit may be based on, and the texts of its own cells. */
  readonly identity?: RowIdentity;
  readonly texts?: [column: string, text: string][];
}

/**
 * Saves one gesture in a table's cells, such as an edit, a paste or a removal, as one write. The page's script sends
 * the rows as a form would. The answer has the message, and a field `rows` with the outcome of each.
 */
export const editCell: Action = {
  needs: 'write',
  async post(visit) {
    const table = new TableVisit(visit);
    const drafts = RowDraft.allIn(visit.form);
    // Saving changes the drafts where it merges, so what the user saw is noted first.
    const expected = drafts.map(expectedTexts);
    const { message, status, revision, result } = await saveRows(table, drafts, () => actionFor(drafts));
    const outcomes: RowOutcome[] = [];
    for (const [index, draft] of drafts.entries()) {
      outcomes.push(
        result ? await savedRow(table, draft, expected[index] ?? [], result) : { errors: [...draft.errors] },
      );
    }
    const part = html`${noticeHtml({ text: message, revision })}${hiddenField('rows', JSON.stringify(outcomes))}`;
    return { part, status };
  },
};

/** One row gets an action of its own, whose message and entry in the history then name it. */
function actionFor(drafts: readonly RowDraft[]): TableAction {
  const [draft] = drafts;
  if (!draft?.identity || drafts.length > 1) return { action: 'save_all', rows: drafts.map((it) => it.toSavedRow()) };
  const { id, version } = draft.identity;
  if (draft.remove) return { action: 'remove_record', id, version };
  return { action: 'edit_record', id, version, data: draft.data, cells: draft.cells };
}

interface ExpectedText {
  readonly column: string;
  readonly text: string;
  readonly isTyped: boolean;
}

/** What the user expects the row's own cells to hold after the write. */
const expectedTexts = (draft: RowDraft): ExpectedText[] =>
  [...draft.original.keys()]
    .filter((column) => !draft.cellVersions.has(column))
    .map((column) => ({ column, text: draft.textOf(column), isTyped: draft.typed.has(column) }));

/**
 * The row after the write, if it is what the user expects. If someone else has changed or moved it, the script keeps
 * the old version, and so its next edit of the row is compared cell by cell.
 */
async function savedRow(
  { visit, address }: TableVisit,
  draft: RowDraft,
  expected: readonly ExpectedText[],
  result: ActionResult,
): Promise<RowOutcome> {
  if (!draft.identity || draft.remove) return {};
  const rowId = result.id ?? draft.identity.id;
  const row = await visit.tables.row(tableTargetOf(address), rowId, sourceOf(address)).catch((error: unknown) => {
    // The write has succeeded, whatever has become of the row or the table since.
    if (!(error instanceof WikiError)) throw error;
  });
  if (!row) return {};
  const { id, version, resource, data } = row;
  // A column may store another spelling than was typed, such as `true` for `TRUE`.
  const isAsWritten = version === result.version;
  const fits = ({ column, text, isTyped }: ExpectedText): boolean =>
    (isTyped && isAsWritten) || textIn(data, column).trim() === text.trim();
  if (!expected.every(fits)) return {};
  return { identity: { id, version, resource }, texts: expected.map(({ column }) => [column, textIn(data, column)]) };
}
