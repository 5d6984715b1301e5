import { quote, WikiError } from '../../errors.js';
import { concatLazily } from '../../sequence.js';
import { TimeSlice } from '../../time-slice.js';
import type { PackedSheet } from '../csv/read-csv.js';
import { patchBetween } from '../values/record-changes.js';
import type { ActionPlan } from './action-plan.js';

/**
 * Restates an error in the terms of the request: `edit` becomes the position of the row in it, `field` the column, and
 * for CSV `line` the line of the file. `plan` is undefined if the error came while it was being made.
 */
export async function explainRefusal(
  error: unknown,
  plan: ActionPlan | undefined,
  sheet: PackedSheet | undefined,
): Promise<unknown> {
  if (!(error instanceof WikiError)) return error;
  const facts = plan ? { ...error.facts, ...(await culpritIn(plan, error)) } : error.facts;
  const line = facts.edit === undefined ? undefined : sheet?.rows.at(facts.edit)?.line;
  if (line === undefined) return new WikiError(error.code, error.message, facts, { cause: error.cause });
  return new WikiError(error.code, `Line ${line} of the CSV: ${error.message}`, { field: facts.field, line });
}

/**
 * Finds the row and the column that caused an error. The item layer names only the edit that it
 * refused, so the column is recognised by the value that the message quotes.
 */
async function culpritIn(
  { edits, changes }: ActionPlan,
  error: WikiError,
): Promise<{ edit: number | undefined; field?: string }> {
  const edit = edits[error.facts.edit ?? 0]?.at;
  if (!changes || error.code !== 'unrepresentable') return { edit };
  const suspects: { edit: number | undefined; field: string }[] = [];
  const timeSlice = new TimeSlice();
  for (const row of concatLazily(changes.edited, changes.added)) {
    if (timeSlice.isUsedUp) await timeSlice.yield();
    if (edit !== undefined && row.at !== edit) continue;
    const data = 'record' in row ? patchBetween(row.record.data, row.data) : row.data;
    for (const [field, value] of Object.entries(data)) {
      const isQuoted = typeof value === 'string' && value !== '' && error.message.includes(quote(value));
      if (isQuoted) return { edit: row.at, field };
      if (suspects.length < 2) suspects.push({ edit: row.at, field });
    }
  }
  return (suspects.length === 1 && suspects[0]) || { edit };
}
