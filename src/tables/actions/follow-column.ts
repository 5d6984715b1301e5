import { quote, WikiError } from '../../errors.js';
import type { Edit, Item } from '../../items/index.js';
import { settingEntries } from '../config/block-settings.js';
import type { TableConfig } from '../config/config.js';
import { isFieldAttribute, settingNameOf } from '../config/setting-names.js';
import { slots } from '../config/template-slots.js';
import { namesIn } from '../expression/parse-expression.js';
import { commaSeparated } from '../query/column-list.js';
import { parseFilter } from '../query/filter.js';
import { printSort, printSummary } from '../query/print-settings.js';
import { parseSort } from '../query/sort.js';
import { parseSummary } from '../query/summary.js';
import type { TableSchema } from '../records/table-schema.js';
import { textOf } from '../values/cell-values.js';

/** A column that is renamed, or removed if there is no new name. */
interface Change {
  readonly schema: TableSchema;
  readonly column: string;
  readonly to: string | undefined;
}

/** The edits that keep a table's configuration true when a column is renamed or removed; else the table would fail. */
export function followColumn(config: TableConfig, schema: TableSchema, column: string, to: string | undefined): Edit[] {
  // Last first, so that no edit renumbers a repeated name that is still to be edited.
  return config.blocks.flatMap((block) => editsIn(block, { schema, column, to }).reverse());
}

function editsIn(block: Item, change: Change): Edit[] {
  let isInGroup = false;
  return settingEntries(block).flatMap((entry): Edit[] => {
    const name = settingNameOf(entry.name);
    const value = textOf(entry.contentToData());
    const { resource, line } = entry;
    if (name === 'field') isInGroup = isColumn(value, change);
    if (isInGroup && change.to === undefined && (name === 'field' || isFieldAttribute(name))) {
      return [{ op: 'remove', resource }];
    }
    const data = name === 'field' && isInGroup ? newName(value, change) : rewritten(name, value, change);
    if (data === undefined) {
      const detail = `A filter uses the column ${quote(change.column)}. Change ${resource} first, then remove the column.`;
      throw new WikiError('invalid', detail, { resource, line });
    }
    if (data === value) return [];
    return [data === '' ? { op: 'remove', resource } : { op: 'set', resource, data }];
  });
}

/** Whether `name` is the column, or one nested in it. */
function isColumn(name: string, { schema, column }: Change): boolean {
  const found = schema.find(name.trim());
  return found === column || (found?.startsWith(`${column}.`) === true && !schema.records.fieldNames.includes(found));
}

/** For a name that `isColumn`; undefined if the column is removed. */
const newName = (name: string, { schema, column, to }: Change): string | undefined =>
  to === undefined ? undefined : to + schema.find(name.trim())?.slice(column.length);

/** Undefined for a filter on a removed column: to drop it would show rows that were meant to be hidden. */
function rewritten(setting: string, value: string, change: Change): string | undefined {
  try {
    if (setting === 'cols' || setting === 'group_by') return inColumnList(value, change);
    if (setting === 'sortby') return inParsed(value, parseSort, printSort, change);
    if (setting === 'summary') return inParsed(value, parseSummary, printSummary, change);
    if (/^show_|_form$/.test(setting)) return inTemplate(value, change);
    if (setting !== 'filter') return value;
    const lines = value.split('\n').map((line) => (line.trim() === '' ? line : inFilter(line, change)));
    return lines.includes(undefined) ? undefined : lines.join('\n');
  } catch (error) {
    // A setting that is faulty already is left to its author.
    if (error instanceof WikiError) return value;
    throw error;
  }
}

function inColumnList(list: string, change: Change): string {
  const names = commaSeparated(list.replaceAll(':', ','));
  if (!names.some((name) => isColumn(name, change))) return list;
  const separator = /, ?/.exec(list)?.[0] ?? ':';
  return names.flatMap((name) => (isColumn(name, change) ? (newName(name, change) ?? []) : name)).join(separator);
}

function inParsed<T extends { column: string | undefined }>(
  value: string,
  parse: (value: string, schema: TableSchema) => T[],
  print: (parts: T[]) => string,
  change: Change,
): string {
  const parts = parse(value, change.schema);
  const isHit = ({ column }: T): boolean => column !== undefined && isColumn(column, change);
  if (!parts.some(isHit)) return value;
  if (change.to === undefined) return print(parts.filter((part) => !isHit(part)));
  return print(parts.map((part) => (isHit(part) ? { ...part, column: newName(part.column ?? '', change) } : part)));
}

function inTemplate(template: string, change: Change): string {
  return template.replace(slots, (slot, name: string | undefined) => {
    const column = [name, name?.replace(/Field$/, '')].find((it) => it !== undefined && isColumn(it, change));
    if (column === undefined) return slot;
    return change.to === undefined ? '' : `%(${newName(column, change)}${name?.slice(column.length)})s`;
  });
}

function inFilter(line: string, change: Change): string | undefined {
  const text = line.trim();
  const condition = parseFilter(text);
  const uses =
    'expression' in condition
      ? namesIn(condition.expression)
      : [{ name: condition.column, start: 0, end: condition.column.length }];
  const own = uses.filter(({ name }) => isColumn(name, change));
  if (own.length === 0) return line;
  if (change.to === undefined) return undefined;
  const spelled = (to = ''): string =>
    'expression' in condition && !/^[\p{L}_][\p{L}\p{N}_.]*$/u.test(to) ? `\`${to}\`` : to;
  return own.reduceRight(
    (rest, { name, start, end }) => rest.slice(0, start) + spelled(newName(name, change)) + rest.slice(end),
    text,
  );
}
