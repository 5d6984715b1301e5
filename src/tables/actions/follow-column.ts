import { quote, WikiError } from '../../errors.js';
import { foldName } from '../../formats/core/names.js';
import type { Edit, Item } from '../../items/index.js';
import { settingEntries } from '../config/block-settings.js';
import type { TableConfig } from '../config/config.js';
import { type FormulaSetting, isQuotedEntry, parseCompute } from '../config/formula-setting.js';
import { isFieldAttribute, settingNameOf } from '../config/setting-names.js';
import { slots } from '../config/template-slots.js';
import { type Expression, namesIn, printName } from '../expression/parse-expression.js';
import { parseFilter } from '../query/filter.js';
import { groupNamesIn } from '../query/grouping/partition.js';
import { parseSummary } from '../query/grouping/summary.js';
import { printSort, printSummary } from '../query/print-settings.js';
import { parseSort } from '../query/sort.js';
import type { TableSchema } from '../records/table-schema.js';
import { summaryOperations } from '../table-types.js';
import { parseFormula } from '../transforms/parse-formula.js';
import { textOf } from '../values/cell-values.js';

/** A column that is renamed, or removed if there is no new name. */
export interface ColumnChange {
  readonly schema: TableSchema;
  readonly column: string;
  readonly to: string | undefined;
  /** What stands before the column's name in this table: nothing for its own, and `Board.` through a reference. */
  readonly prefixes: readonly string[];
}

/**
 * Returns the edits that update a table's settings when a column is renamed or removed. Without
 * them, the settings would name a column that is gone, and the table would fail.
 */
export function followColumn(config: TableConfig, change: ColumnChange): Edit[] {
  // A block's edits run from last to first, so that none renumbers a repeated setting that is still
  // to be edited.
  return config.blocks.flatMap((block) => editsIn(block, change).reverse());
}

/** The names of the settings in these blocks that a new name for the column would change. */
export function settingsNaming(blocks: readonly Item[], change: ColumnChange & { to: string }): string[] {
  return blocks.flatMap((block) => {
    const edited = new Set(editsIn(block, change).map(({ resource }) => resource));
    return settingEntries(block).flatMap(({ resource, name }) => (edited.has(resource) ? name : []));
  });
}

/** Returns what an argument of a call such as `{{Table(Lab, sortby=id)}}` becomes when a column is renamed. */
export const followInArgument = (name: string, value: string, change: ColumnChange): string =>
  rewriteSetting(name, value, false, change) ?? value;

function editsIn(block: Item, change: ColumnChange): Edit[] {
  let isInColumnsField = false;
  return settingEntries(block).flatMap((entry): Edit[] => {
    const name = settingNameOf(entry.name);
    const value = textOf(entry.contentToData());
    const { resource, line } = entry;
    if (name === 'field') isInColumnsField = isColumn(value, change);
    if (isInColumnsField && change.to === undefined && (name === 'field' || isFieldAttribute(name))) {
      return [{ op: 'remove', resource }];
    }
    const data =
      name === 'field' && isInColumnsField
        ? newName(value, change)
        : rewriteSetting(name, value, isQuotedEntry(entry), change);
    if (data === undefined) {
      const detail = `A ${name.replace('compute', 'formula').replace(/_.*/, '')} uses the column ${quote(change.column)}. Change ${resource} first, then remove the column.`;
      throw new WikiError('invalid', detail, { resource, line });
    }
    if (data === value) return [];
    return [data === '' ? { op: 'remove', resource } : { op: 'set', resource, data }];
  });
}

/** Splits a name for the column, or for one nested in it, into what stands before the column and after it. */
function aroundColumn(name: string, change: ColumnChange): { prefix: string; suffix: string } | undefined {
  const { schema, column, prefixes } = change;
  const resolved = schema.find(name.trim());
  if (resolved === undefined) return undefined;
  for (const prefix of prefixes) {
    const whole = prefix + column;
    // The name of a column of another table keeps the spelling in which it was asked for.
    const start = resolved.slice(0, whole.length);
    if (prefix === '' ? start !== whole : foldName(start) !== foldName(whole)) continue;
    const suffix = resolved.slice(whole.length);
    const isNested = suffix.startsWith('.') && !schema.records.fieldNames.includes(resolved);
    if (suffix === '' || isNested) return { prefix, suffix };
  }
  return undefined;
}

/** Whether `name` is the column, or one nested in it. */
const isColumn = (name: string, change: ColumnChange): boolean => aroundColumn(name, change) !== undefined;

/** Returns what a name that passes `isColumn` becomes, or undefined if the column is removed. */
function newName(name: string, change: ColumnChange): string | undefined {
  const { prefix = '', suffix = '' } = aroundColumn(name, change) ?? {};
  return change.to === undefined ? undefined : prefix + change.to + suffix;
}

/**
 * Returns a setting's value after the change. The result is undefined for a filter, a formula or a series on a
 * removed column, because dropping it would show rows that were meant to be hidden, or change other columns.
 */
function rewriteSetting(setting: string, value: string, isQuoted: boolean, change: ColumnChange): string | undefined {
  try {
    if (change.to === undefined && setting.startsWith('series_')) {
      const names =
        setting === 'series_by'
          ? groupNamesIn(value, change.schema)
          : parseSort(value, change.schema).map((key) => key.column);
      return names.some((name) => isColumn(name, change)) ? undefined : value;
    }
    if (['cols', 'group_by', 'pivot', 'series_by', 'x'].includes(setting)) return rewriteColumnList(value, change);
    if (setting === 'sortby' || setting === 'series_order')
      return rewriteParsedSetting(value, parseSort, printSort, change);
    if (setting === 'y') return rewriteColumnList(rewriteFigureNames(value, change), change);
    if (setting === 'summary') return rewriteParsedSetting(value, parseSummary, printSummary, change);
    if (/^show_|_form$/.test(setting)) return rewriteTemplate(value, change);
    if (setting === 'formula') return rewriteFormula({ value, isQuoted }, change);
    if (setting !== 'filter' && setting !== 'compute') return value;
    const rewriteLine = setting === 'filter' ? rewriteFilter : rewriteCompute;
    const lines = value.split('\n').map((line) => (line.trim() === '' ? line : rewriteLine(line, change)));
    return lines.includes(undefined) ? undefined : lines.join('\n');
  } catch (error) {
    // A setting that is faulty already is left to its author.
    if (error instanceof WikiError) return value;
    throw error;
  }
}

function rewriteColumnList(list: string, change: ColumnChange): string {
  const names = groupNamesIn(list, change.schema);
  const rewritten = names.flatMap((name) => {
    const elements = name.endsWith('.*') && change.schema.find(name) === undefined ? '.*' : '';
    const column = name.slice(0, name.length - elements.length);
    if (!isColumn(column, change)) return name;
    return change.to === undefined ? [] : newName(column, change) + elements;
  });
  if (names.every((name, index) => name === rewritten[index])) return list;
  const separator = /, ?/.exec(names.reduce((rest, name) => rest.replace(name, ''), list))?.[0] ?? ':';
  return rewritten.join(separator);
}

/** The `y` of groups names figures, such as `avg_ms`, which are named after their columns. */
function rewriteFigureNames(list: string, change: ColumnChange): string {
  const figureName = new RegExp(`(?<=^|[,:]) *(${summaryOperations.join('|')})_([^,:]+)`, 'g');
  return list.replace(figureName, (name, operation: string, column: string) => {
    if (change.schema.find(name.trim()) !== undefined || !isColumn(column, change)) return name;
    return change.to === undefined ? '' : `${operation}_${newName(column, change)}`;
  });
}

function rewriteParsedSetting<T extends { column: string | undefined }>(
  value: string,
  parse: (value: string, schema: TableSchema) => T[],
  print: (parts: T[]) => string,
  change: ColumnChange,
): string {
  const parts = parse(value, change.schema);
  const usesColumn = ({ column }: T): boolean => column !== undefined && isColumn(column, change);
  if (!parts.some(usesColumn)) return value;
  if (change.to === undefined) return print(parts.filter((part) => !usesColumn(part)));
  return print(
    parts.map((part) => (usesColumn(part) ? { ...part, column: newName(part.column ?? '', change) } : part)),
  );
}

function rewriteTemplate(template: string, change: ColumnChange): string {
  return template.replace(slots, (slot, name: string | undefined) => {
    const column = [name, name?.replace(/Field$/, '')].find(
      (candidate) => candidate !== undefined && isColumn(candidate, change),
    );
    if (column === undefined) return slot;
    return change.to === undefined ? '' : `%(${newName(column, change)}${name?.slice(column.length)})s`;
  });
}

function rewriteFilter(line: string, change: ColumnChange): string | undefined {
  const text = line.trim();
  const condition = parseFilter(text, change.schema);
  if ('expression' in condition) {
    const rewritten = rewriteExpression(text, condition.expression, change);
    return rewritten === text ? line : rewritten;
  }
  if (!isColumn(condition.column, change)) return line;
  const renamed = newName(condition.column, change);
  return renamed === undefined ? undefined : renamed + text.slice(condition.column.length);
}

function rewriteFormula(formula: FormulaSetting, change: ColumnChange): string | undefined {
  const { text, expression } = parseFormula(formula, change.schema);
  const rewritten = rewriteExpression(text, expression, change);
  // The block keeps the quotes around the value, also where they are the formula's own.
  return text === formula.value ? rewritten : rewritten?.slice(1, -1);
}

/** The line of a column that is removed becomes empty. */
function rewriteCompute(line: string, change: ColumnChange): string | undefined {
  const [name, formula] = parseCompute(line.trim());
  const renamed = isColumn(name, change) ? newName(name, change) : name;
  if (renamed === undefined) return '';
  const rewritten = rewriteFormula({ value: formula }, change);
  if (renamed === name && rewritten === formula) return line;
  return rewritten === undefined ? undefined : `${renamed}=${rewritten}`;
}

/** Returns undefined if the expression uses a column that is removed. */
function rewriteExpression(text: string, expression: Expression, change: ColumnChange): string | undefined {
  // The names are replaced from last to first, so that the earlier offsets stay valid.
  let result = text;
  for (const { name, start, end } of namesIn(expression).toReversed()) {
    if (!isColumn(name, change)) continue;
    const renamed = newName(name, change);
    if (renamed === undefined) return undefined;
    result = result.slice(0, start) + printName(renamed) + result.slice(end);
  }
  return result;
}
