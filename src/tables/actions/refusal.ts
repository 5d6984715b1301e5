import { quote, WikiError } from '../../errors.js';
import type { Sheet } from '../csv/read-csv.js';
import { patchBetween } from '../values/record-changes.js';
import type { ActionPlan } from './action-plan.js';

/**
 * Restates an error in the terms of the request: `edit` becomes the position of the row in it, `field` the column, and
 * for CSV `line` the line of the file. `plan` is undefined if the error came while it was being made.
 */
export function explainRefusal(error: unknown, plan: ActionPlan | undefined, sheet: Sheet | undefined): unknown {
  if (!(error instanceof WikiError)) return error;
  const facts = plan ? { ...error.facts, ...culpritIn(plan, error) } : error.facts;
  const line = facts.edit === undefined ? undefined : sheet?.rows[facts.edit]?.line;
  if (line === undefined) return new WikiError(error.code, error.message, facts, { cause: error.cause });
  return new WikiError(error.code, `Line ${line} of the CSV: ${error.message}`, { field: facts.field, line });
}

/**
 * Finds the row and the column that caused an error. The item layer names only the edit that it
 * refused, so the column is recognised by the value that the message quotes.
 */
function culpritIn({ edits, changes }: ActionPlan, error: WikiError): { edit: number | undefined; field?: string } {
  const edit = edits[error.facts.edit ?? 0]?.at;
  if (!changes || error.code !== 'unrepresentable') return { edit };
  const edited = changes.edited.map(({ record, data, at }) => ({ data: patchBetween(record.data, data), at }));
  const suspects = [...edited, ...changes.added]
    .filter(({ at }) => edit === undefined || at === edit)
    .flatMap(({ data, at }) => Object.entries(data).map(([field, value]) => ({ edit: at, field, value })));
  const isQuoted = ({ value }: (typeof suspects)[number]): boolean =>
    typeof value === 'string' && value !== '' && error.message.includes(quote(value));
  const culprit = suspects.length === 1 ? suspects[0] : suspects.find(isQuoted);
  return culprit ? { edit: culprit.edit, field: culprit.field } : { edit };
}
