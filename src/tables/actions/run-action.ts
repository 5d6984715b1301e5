import { counted } from '../../counted.js';
import { hasCode, type Problem, quote, WikiError } from '../../errors.js';
import type { Item, Wiki, WriteResult } from '../../items/index.js';
import { doubtsAbout } from '../csv/doubts.js';
import type { PackedSheet } from '../csv/read-csv.js';
import type { Table } from '../open-table.js';
import { rowMaker } from '../query/result-row.js';
import type { TableSchema } from '../records/table-schema.js';
import type { ActionOptions, ActionResult, TableAction, TableRow } from '../table-types.js';
import { schemaOf } from '../transforms/pipeline.js';
import type { ActionContext, ActionPlan } from './action-plan.js';
import { planWhere } from './bulk-actions.js';
import { planAddColumn, planRemoveColumn, planRenameColumn } from './column-actions.js';
import { headerMatcher, planImport } from './import.js';
import { type Planner, planAhead } from './plan-ahead.js';
import { explainRefusal } from './refusal.js';
import { planRows, planSaveAll, staleError } from './row-actions.js';

/**
 * Makes an action as one write.
 * @param open gives the table as it is at the moment of the call
 * @param widen adds to a plan what it means for the rest of the wiki
 */
export async function runAction(
  wiki: Wiki,
  open: () => Promise<Table>,
  action: TableAction,
  options: ActionOptions,
  widen: (plan: ActionPlan, context: ActionContext) => Promise<ActionPlan>,
): Promise<ActionResult> {
  let context: ActionContext | undefined;
  let sheet: PackedSheet | undefined;
  let ofLines: Problem[] = [];
  let plan: ActionPlan | undefined;
  const load = async (): Promise<ActionContext> => {
    const loaded = await contextOf(await open(), options, wiki.limits.nesting);
    if (action.action === 'import' && !sheet) {
      sheet = await sheetOf(action, loaded.schema);
      ofLines = await doubtsAbout(sheet);
    }
    return loaded;
  };
  let planner: Planner = (loaded) => planOf(action, sheet, loaded);
  // The slow parts come first: loading a table, reading CSV and planning many rows must not hold up everyone else's
  // writes. A table that seems to be missing may be in the middle of being saved, so that verdict is left to the write,
  // which waits.
  try {
    const early = await load();
    if (!action.action.endsWith('_record')) planner = await planAhead(early, open, planner);
  } catch (error) {
    if (!hasCode(error, 'not_found', 'invalid')) throw error;
  }
  const decide = async (): Promise<ActionPlan['edits']> => {
    plan = undefined;
    context = await load();
    plan = await widen(await planner(context), context);
    return plan.edits;
  };
  const { author, dryRun, message = action.action } = options;
  const written = await wiki.write(decide, { author, dryRun, message, unlimited: true }).catch(async (error) => {
    throw await explainRefusal(error, plan, sheet);
  });
  const diff = dryRun ? await written.diffInSlices() : undefined;
  const result = resultOf(action, plan ?? { edits: [] }, written, context as ActionContext, diff);
  // A line that is in doubt as a whole, such as a second header, is not reported again for its values.
  const ofValues = plan?.problems?.filter(({ line }) => !ofLines.some((doubt) => doubt.line === line)) ?? [];
  const problems = [...ofLines, ...ofValues, ...(written.linkProblems ?? [])];
  return {
    ...result,
    message: [result.message, plan?.note, problems[0]?.detail, written.formatChanges?.[0]?.detail]
      .filter(Boolean)
      .join(' '),
    problems,
  };
}

async function contextOf(table: Table, options: ActionOptions, nesting: number): Promise<ActionContext> {
  const { config, source, item } = table;
  const { writer } = source;
  if (!writer) {
    const detail = `This table is read-only: its rows are ${config.settings.match_spec ? 'scanned from text' : 'built in'}.`;
    throw new WikiError('read_only', detail, { resource: item?.resource });
  }
  const { ifMatch, fromText = false } = options;
  const records = await source.read();
  const schema = await records.hold(() => schemaOf(table, records));
  const checkCondition: ActionContext['checkCondition'] = (row) => {
    if (!ifMatch || (row && ifMatch.includes(row.record.version))) return;
    const subjects = [row?.item, source.holder, item].filter((subject) => subject !== undefined);
    const isCurrent = subjects.some((subject) => subject.hasVersion(ifMatch));
    if (subjects[0] && !isCurrent) throw staleError(subjects[0]);
  };
  const contextFor = (other: Table): Promise<ActionContext> => contextOf(other, { fromText }, nesting);
  const withFreshSchema: ActionContext['withFreshSchema'] = (other, work) =>
    records.hold(async () => work(await schemaOf({ ...table, config: other }, records)));
  const isDraft = options.isDraft === true && options.dryRun === true;
  return {
    table,
    isDraft,
    withFreshSchema,
    config,
    schema,
    writer,
    fromText,
    trimsValues: writer.trimsValues,
    nesting,
    checkCondition,
    contextFor,
  };
}

async function sheetOf(
  { csv, encoding }: Extract<TableAction, { action: 'import' }>,
  schema: TableSchema,
): Promise<PackedSheet> {
  const { readPackedCsv } = await import('../csv/read-csv.js');
  const match = headerMatcher(schema);
  return readPackedCsv(csv, (cell) => match(cell) !== undefined, encoding);
}

function planOf(action: TableAction, sheet: PackedSheet | undefined, context: ActionContext): Promise<ActionPlan> {
  if (action.action.endsWith('_column')) context.checkCondition();
  switch (action.action) {
    case 'add_record':
      return planRows([{ data: action.data, page: action.page }], context);
    case 'edit_record':
      return planRows(
        [{ id: String(action.id), version: action.version, data: action.data, cells: action.cells }],
        context,
      );
    case 'remove_record':
      return planRows([{ id: String(action.id), version: action.version, remove: true }], context);
    case 'save_all':
      return planSaveAll(action.rows, context);
    case 'edit_where':
    case 'remove_where':
      return planWhere(action, context);
    case 'import':
      return planImport(sheet as PackedSheet, action.key, context);
    case 'add_column':
      return planAddColumn(action.name, action.value, context);
    case 'edit_column':
      return planRenameColumn(action.name, action.to, context);
    case 'remove_column':
      return planRemoveColumn(action.name, context);
    default:
      throw new WikiError('bad_request', `There is no action ${quote(String((action as TableAction).action))}.`);
  }
}

function resultOf(
  { action }: TableAction,
  plan: ActionPlan,
  written: WriteResult,
  context: ActionContext,
  diffOfDryRun: string | undefined,
): Omit<ActionResult, 'problems'> {
  const { added = [], edited = [], removed = [] } = plan.changes ?? {};
  const counts = { added: added.length, changed: edited.length, removed: removed.length };
  const item = action === 'add_record' || action === 'edit_record' ? written.items.at(-1) : undefined;
  const row = item ? storedRow(item, edited.at(0)?.record.id, context) : undefined;
  const subject = action.endsWith('_record') ? (row ?? removed.at(0)?.record)?.resource : undefined;
  const nonZeroCounts = Object.entries(counts).filter(([, count]) => count > 0);
  const done = nonZeroCounts
    .map(([verb, count]) => `${verb} ${subject ?? counted(count, 'record', { grouped: false })}`)
    .join(', ');
  const isUnchanged = diffOfDryRun === undefined ? written.revision === null : diffOfDryRun === '';
  const message = isUnchanged
    ? 'Nothing changed.'
    : (plan.message ?? `${done.charAt(0).toUpperCase()}${done.slice(1)}.`);
  return {
    ...row,
    message,
    revision: written.revision,
    ...counts,
    ...(isUnchanged && { changed: 0 }),
    ...(diffOfDryRun !== undefined && { diff: diffOfDryRun }),
  };
}

function storedRow(item: Item, id: string | undefined, { writer, schema }: ActionContext): TableRow {
  return rowMaker(schema)(writer.recordOf(item, id));
}
