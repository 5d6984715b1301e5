import { type Problem, quote, WikiError } from '../../errors.js';
import { isRecord } from '../../formats/core/data.js';
import { forEachInSlices } from '../../memory/heap-guard.js';
import { linesOf, type Setting } from '../config/setting.js';
import { namesIn } from '../expression/parse-expression.js';
import { parseFilter } from '../query/filter.js';
import { select } from '../query/select.js';
import type { TableRecord } from '../records/table-record.js';
import type { TableSchema } from '../records/table-schema.js';
import type { PageRecord } from '../sources/pages/page-record.js';
import { PagesSource } from '../sources/pages/pages-source.js';
import type { TableAction } from '../table-types.js';
import type { ActionContext, ActionPlan } from './action-plan.js';
import { planRows, type RowRequest } from './row-actions.js';

type BulkAction = Extract<TableAction, { action: 'edit_where' | 'remove_where' }>;

const mostProblems = 100;
const everyRowAdvice = 'To change every row, give the filter (True).';

/** Edits or removes the rows that pass both the table's own filters and the action's. */
export async function planWhere(action: BulkAction, context: ActionContext): Promise<ActionPlan> {
  const filters = filtersOf(action);
  if (action.action === 'edit_where' && !(isRecord(action.data) && Object.keys(action.data).length > 0)) {
    throw new WikiError('bad_request', 'edit_where needs "data" with a value for at least one column.');
  }
  context.checkCondition();
  const { records, problems } = await findRows(filters, action.force === true, context);
  const change = action.action === 'edit_where' ? { data: action.data } : { remove: true };
  // Several pages may have the same id, so a page goes by its name. The version refuses a row that has changed on disk
  // since it passed the filter.
  const arePages = context.table.source instanceof PagesSource;
  const requests: RowRequest[] = [];
  await forEachInSlices(records, (record, at) => {
    requests.push({ id: arePages ? (record as PageRecord).page : record.id, version: record.version, ...change, at });
  });
  const plan = await planRows(requests, context).catch((error: unknown) => {
    if (!(error instanceof WikiError)) throw error;
    // The request lists no rows, so the row at fault is named by its resource.
    const { edit = -1, ...facts } = error.facts;
    throw new WikiError(error.code, error.message, { resource: records[edit]?.resource, ...facts });
  });
  return { ...plan, problems, ...(records.length === 0 && { note: 'No row passes the filter.' }) };
}

/** A filter that is missing or blank is most often a variable that was never set, so it is refused. */
function filtersOf({ action, filter }: BulkAction): Setting[] {
  const given: unknown[] = [filter ?? []].flat();
  if (given.length === 0 || given.some((line) => typeof line !== 'string' || line.trim() === '')) {
    throw new WikiError('bad_request', `${action} needs a filter, and none may be empty. ${everyRowAdvice}`);
  }
  return linesOf({ value: given.join('\n') });
}

/** `note=` asks for a blank, but `note~` or `note>` with no value would pass nearly every row. */
function requireOperand(line: string, schema: TableSchema): void {
  const condition = parseFilter(line, schema);
  if (!('operand' in condition) || condition.operand !== '' || /^[=!]?=$/.test(condition.operator)) return;
  throw new WikiError('bad_request', `The filter ${quote(line)} has no value to compare with. ${everyRowAdvice}`);
}

function columnsIn(line: string, schema: TableSchema): string[] {
  const condition = parseFilter(line, schema);
  const names = 'expression' in condition ? namesIn(condition.expression).map(({ name }) => name) : [condition.column];
  return names.map((name) => schema.resolve(name));
}

function findRows(
  filters: readonly Setting[],
  isForced: boolean,
  { table, schema, withFreshSchema }: ActionContext,
): Promise<{ records: TableRecord[]; problems: Problem[] }> {
  for (const { value } of filters) requireOperand(value, schema);
  const config = { ...table.config, filters: [...table.config.filters, ...filters] };
  return withFreshSchema(config, async (fresh) => {
    const known = fresh.problems.length;
    // How the table is sorted, grouped and paged does not change which rows pass.
    const { row_output_list, search, cols } = config.settings;
    const settings = { row_output_list, search, cols: search && cols };
    const { positions } = await select({ ...config, settings }, fresh, table.source.name, Infinity);
    // A doubt about a formula, or about a column that one reads, was reported before any filter ran.
    const columns = config.filters.flatMap(({ value }) => columnsIn(value, fresh));
    const ofFilters = [...fresh.problems.slice(known), ...fresh.problemsAbout(columns)];
    const doubt = ofFilters.find((problem) => !fresh.remarks.has(problem));
    if (doubt && !isForced) {
      const advice = 'Settle that, narrow the filter, or use force to change the rows that pass as it is read now.';
      const detail = `Nothing was changed, since the filter is in doubt. ${doubt.detail} ${advice}`;
      throw new WikiError('invalid', detail, { resource: doubt.resource, line: doubt.line });
    }
    const problems = [...new Set([...ofFilters, ...config.problems, ...fresh.problems, ...fresh.records.problems])];
    return {
      records: Array.from(positions, (position) => fresh.records.list[position] as TableRecord),
      problems: problems.slice(0, mostProblems).map((problem) => ({ ...problem })),
    };
  });
}
