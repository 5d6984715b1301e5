import { counted } from '../../counted.js';
import { quote, WikiError } from '../../errors.js';
import type { Data } from '../../formats/core/data.js';
import { underscored } from '../../formats/core/names.js';
import type { TableSchema } from '../records/table-schema.js';
import type { ActionContext, ActionPlan } from './action-plan.js';
import { checkRules, defaultValue } from './action-values.js';
import { followColumn } from './follow-column.js';
import { checkReferences, followInReferences } from './rules/check-references.js';
import { requiredDetail, ruleKeyOf, uniqueDetail } from './rules/row-rules.js';

export async function planAddColumn(
  name: string,
  given: Data | undefined,
  context: ActionContext,
): Promise<ActionPlan> {
  const { schema, writer, config } = context;
  const label = newName(name, 'name');
  requireFree(label, schema, 'name');
  const column = schema.find(label) ?? label;
  // The schema has no rules for a column that a header still lacks.
  const rules = schema.rulesOf(column) ?? config.fields.get(label);
  const value = given ?? defaultValue(column, rules, context) ?? '';
  checkRules(column, value, schema);
  const rowCount = schema.records.list.length;
  const isBlank = ruleKeyOf(value, schema.readingOf(column)) === '';
  if (rules?.isRequired && isBlank && rowCount > 0)
    throw new WikiError('invalid', requiredDetail(column), { field: column });
  if (rules?.isUnique && !isBlank && rowCount > 1) {
    throw new WikiError('invalid', uniqueDetail(column, value, 'every other row'), { field: column });
  }
  await checkReferences({ edited: [], removed: [], added: [{ data: { [column]: value } }] }, schema);
  const edits = await writer.addColumn(label, value);
  const isStored = edits.some(({ op }) => op === 'update' || op === 'add');
  if (schema.isOpen && schema.records.list.length === 0 && !isStored) {
    throw new WikiError(
      'invalid',
      'These columns are the fields of the records, and there are none. Add a record first.',
    );
  }
  return { edits, message: `Added the column ${label}.` };
}

/** A nested column keeps its place: `metadata.board` may become `metadata.host`, which can be given as `host`. */
export async function planRenameColumn(name: string, to: string, context: ActionContext): Promise<ActionPlan> {
  const { schema, writer, config } = context;
  const column = requireColumn(name, schema);
  const parent = schema.names.includes(column) ? '' : column.slice(0, column.lastIndexOf('.') + 1);
  const label = newName(to.startsWith(parent) ? to.slice(parent.length) : to, 'to');
  if (schema.find(parent + label) !== column) requireFree(parent + label, schema, 'to');
  const renamed = parent + (writer.underscoresNames ? underscored(label) : label);
  const settings = [
    ...followInReferences(column, renamed, schema),
    ...followColumn(config, { schema, column, to: renamed, prefixes: [''] }),
  ];
  const edits = [...(hasFormula(column, schema) ? [] : await writer.renameColumn(column, label)), ...settings];
  return {
    edits,
    message: `Renamed the column ${column} to ${parent}${label}${settingsNote(settings.length)}.`,
    column: { column, to: renamed },
  };
}

export async function planRemoveColumn(name: string, { schema, writer, config }: ActionContext): Promise<ActionPlan> {
  const column = requireColumn(name, schema);
  const settings = [
    ...followInReferences(column, undefined, schema),
    ...followColumn(config, { schema, column, to: undefined, prefixes: [''] }),
  ];
  const edits = [...(hasFormula(column, schema) ? [] : await writer.removeColumn(column)), ...settings];
  return {
    edits,
    message: `Removed the column ${column}${settingsNote(settings.length)}.`,
    column: { column, to: undefined },
  };
}

/** Such a column is in the table's settings alone. */
const hasFormula = (column: string, schema: TableSchema): boolean => schema.rulesOf(column)?.formula !== undefined;

const settingsNote = (settings: number): string => (settings > 0 ? `, also in ${counted(settings, 'setting')}` : '');

function requireColumn(name: string, schema: TableSchema): string {
  const column = schema.find(name);
  if (column === undefined) throw schema.unknown(name);
  return column;
}

function newName(name: string, field: string): string {
  if (name.trim() === '') throw new WikiError('invalid', 'A column needs a name.', { field });
  return name.trim();
}

/** A column that is only declared, and that no record has yet, does not stand in the way. */
function requireFree(name: string, schema: TableSchema, field: string): void {
  const column = schema.find(name);
  if (column === undefined || (schema.isOpen && !schema.tallyOf(column))) return;
  throw new WikiError('invalid', `The table already has a column ${quote(column)}.`, { field });
}
