import { errorStatus, hasCode, quote, WikiError } from '../../../../errors.js';
import type { ActionResult, TableAction, TableRow } from '../../../../tables/index.js';
import { messageWords, rowName } from '../../item-words.js';
import { sourceOf, type TableVisit, tableTargetOf } from '../table-address.js';
import { type RowDraft, type RowIdentity, textIn } from './row-draft.js';

/** `status` is set if nothing was saved. The drafts then hold the errors that belong to a row or a cell. */
export interface RowsSaved {
  readonly message: string;
  readonly status?: number;
  readonly revision?: number | null;
  /** What the action answered, if it was made. */
  readonly result?: ActionResult;
}

const mostAttempts = 4;

/** Saves the drafts in one write. Where others have changed or moved the rows meanwhile, it merges cell by cell. */
export async function saveRows(
  table: TableVisit,
  drafts: readonly RowDraft[],
  action: () => TableAction,
): Promise<RowsSaved> {
  for (let attempt = 1; ; attempt += 1) {
    try {
      const result = await table.act(action());
      return { message: doneWords(result, drafts), revision: result.revision, result };
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
      if (attempt === mostAttempts || !hasCode(error, 'stale', 'not_found')) return refusal(error, drafts);
      const find = rowFinder(table);
      // Only a query tells the values and versions of the cells that live outside their rows.
      const hasOuterCells = error.facts.field !== undefined || drafts.some(({ cellVersions }) => cellVersions.size > 0);
      const shown = hasOuterCells ? await rowsInView(table) : undefined;
      for (const draft of drafts) {
        if (!draft.identity) continue;
        const found = await find(draft.identity);
        rebase(draft, found, found && shown?.get(found.row.resource));
      }
      if (drafts.some(({ errors }) => errors.size > 0)) {
        return { message: 'Not saved: someone else made a change meanwhile.', status: errorStatus.stale };
      }
    }
  }
}

/** What a message calls a row. */
export const rowWords = (resource: string): string => rowName(resource) ?? 'the record';

function doneWords({ message, resource }: ActionResult, [first]: readonly RowDraft[]): string {
  const subject = resource ?? first?.identity?.resource;
  return messageWords(subject ? message.replace(` ${subject}.`, () => ` ${rowWords(subject)}.`) : message);
}

/** Every row by its resource, with the columns of the user's view. */
async function rowsInView(table: TableVisit): Promise<Map<string, TableRow>> {
  const { rows } = await table.queryPlain({ cols: table.address.query.cols, limit: Infinity });
  return new Map(rows.map((row) => [row.resource, row]));
}

function refusal({ code, message, facts }: WikiError, drafts: readonly RowDraft[]): RowsSaved {
  const draft = drafts.length === 1 ? drafts[0] : drafts[facts.edit ?? -1];
  const isBesideField = facts.field !== undefined && draft?.typed.has(facts.field);
  if (isBesideField) draft?.errors.set(facts.field ?? '', messageWords(message));
  return {
    message: `Not saved. ${isBesideField ? 'Mend the marked field.' : messageWords(message)}`,
    status: errorStatus[code],
  };
}

export interface FoundRow {
  readonly row: TableRow;
  /** False for a row that has changed and is known only by its position, and so may be another. */
  readonly isCertain: boolean;
}

/** Makes a function that finds a row as it is now. Its id may be a position, which shifts as other rows come and go. */
export function rowFinder(table: TableVisit): (identity: RowIdentity) => Promise<FoundRow | undefined> {
  let index: { byResource: Map<string, TableRow>; byVersion: Map<string, TableRow> } | undefined;
  return async ({ id, version, resource }) => {
    const { visit, address } = table;
    const row = await visit.tables.row(tableTargetOf(address), id, sourceOf(address)).catch((error: unknown) => {
      if (hasCode(error, 'not_found')) return undefined;
      throw error;
    });
    const isNamed = rowName(resource) !== undefined;
    if (row && (row.version === version || (isNamed && row.resource === resource))) return { row, isCertain: true };
    // A row that is a page cannot move, and another page may well have the same text.
    if (!resource.includes('#')) return undefined;
    if (!index) {
      const { rows } = await table.queryPlain({ limit: Infinity });
      index = {
        byResource: new Map(rows.map((other) => [other.resource, other])),
        byVersion: new Map(rows.map((other) => [other.version, other])),
      };
    }
    const moved = (isNamed ? index.byResource.get(resource) : undefined) ?? index.byVersion.get(version);
    if (moved) return { row: moved, isCertain: true };
    return row && !isNamed ? { row, isCertain: false } : undefined;
  };
}

/**
 * Bases a draft on its row as it is now. After an error from here, saving the draft again overrides the other change.
 * @param shown the same row as a query gives it, with the cells that live outside it
 */
function rebase(draft: RowDraft, found: FoundRow | undefined, shown: TableRow | undefined): void {
  if (!found) {
    draft.errors.set('', 'This record has been removed or renamed.');
    return;
  }
  const { row, isCertain } = found;
  const mine = new Map(draft.changes);
  let isChanged = false;
  for (const [column, original] of draft.original) {
    const isElsewhere = draft.cellVersions.has(column) || Object.hasOwn(shown?.cells ?? {}, column);
    if (isElsewhere && !shown) continue;
    const current = textIn((isElsewhere && shown ? shown : row).data, column);
    if (isElsewhere) {
      const version = shown?.cells?.[column]?.version;
      if (version === undefined) draft.cellVersions.delete(column);
      else draft.cellVersions.set(column, version);
    }
    if (current === original) continue;
    isChanged = true;
    draft.original.set(column, current);
    if (!mine.has(column)) {
      draft.typed.delete(column);
    } else if (mine.get(column) !== current) {
      draft.errors.set(column, `Someone changed this to ${quote(current)}. Save again to replace that with yours.`);
    }
  }
  if (!isCertain || (isChanged && draft.remove)) {
    draft.errors.set('', 'This record has changed. Check that it is the one you mean, and try again.');
  }
  draft.identity = { id: row.id, version: row.version, resource: row.resource };
}
