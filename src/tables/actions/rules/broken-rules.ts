/*
 * Actions enforce a table's rules, but a page can also be edited by hand. This finds the values that got in that way.
 */

import { hasCode, type Problem, quote, WikiError } from '../../../errors.js';
import type { Data } from '../../../formats/core/data.js';
import type { Item, Wiki } from '../../../items/index.js';
import { childResource } from '../../../resource/resource.js';
import { TimeSlice } from '../../../time-slice.js';
import { defaultOf } from '../../config/field-default.js';
import { settingLocation } from '../../config/setting.js';
import type { TableRecord } from '../../records/table-record.js';
import type { TableSchema } from '../../records/table-schema.js';
import type { BrokenRule } from '../../table-types.js';
import { referencesIn } from '../../transforms/references/table-reference.js';
import { columnPath } from '../../values/cell-values.js';
import { outerValuesOf } from '../../values/outer-values.js';
import { checkRules } from '../action-values.js';
import { cellIdOf } from '../cells/shared-cells.js';
import { requiredDetail, ruleKeyOf, uniqueDetail } from './row-rules.js';

const mostListed = 1000;

/** Looks at every row, whatever the table's filters say. The caller holds the records. */
export async function brokenRules(wiki: Wiki, schema: TableSchema): Promise<BrokenRule[]> {
  const found: BrokenRule[] = [];
  const timeSlice = new TimeSlice();
  for (const column of schema.ruled) {
    const rules = schema.rulesOf(column);
    const misfit = misfitOf(column, defaultOf(rules), schema);
    if (misfit && rules?.default) {
      found.push({
        code: 'invalid',
        detail: `The default breaks a rule. ${misfit}`,
        ...settingLocation(rules.default),
      });
    }
    const reading = schema.readingOf(column);
    const reference = referencesIn(schema).find((candidate) => candidate.fieldIn(schema) === column);
    const firstByKey = new Map<string, TableRecord>();
    for (const [position, record] of schema.records.list.entries()) {
      const value = schema.valueAt(position, column);
      const key = rules?.isRequired || rules?.isUnique ? ruleKeyOf(value, reading) : undefined;
      const first = key ? firstByKey.get(key) : undefined;
      if (key && rules?.isUnique && !first) firstByKey.set(key, record);
      const details = [
        rules?.isRequired && key === '' ? requiredDetail(column) : misfitOf(column, value, schema),
        first && cellIdOf(first, column) !== cellIdOf(record, column)
          ? uniqueDetail(column, value, first.resource)
          : undefined,
        ...(reference?.faultyNamesIn(value, schema).map((name) => reference.explain(column, name)) ?? []),
      ];
      for (const detail of details) {
        if (detail === undefined) continue;
        if (found.length === mostListed) return [...found, tooMany(column)];
        found.push({ code: 'invalid', detail, ...(await placeOf(wiki, record, column)) });
      }
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
  }
  return found;
}

const tooMany = (column: string): Problem => ({
  code: 'too_large',
  detail: `More than ${mostListed} values break this table's rules. The list stops in the column ${quote(column)}.`,
});

/** Why an action would refuse the value, if it would. */
function misfitOf(column: string, value: Data | undefined, schema: TableSchema): string | undefined {
  try {
    if (value !== undefined) checkRules(column, value, schema);
    return undefined;
  } catch (error) {
    if (!hasCode(error, 'invalid')) throw error;
    return error.message;
  }
}

/** The place of the cell, or else of its row. A row from outside the wiki has only its resource. */
async function placeOf(wiki: Wiki, record: TableRecord, column: string): Promise<Omit<BrokenRule, 'code' | 'detail'>> {
  const find = (resource: string): Promise<Item | undefined> =>
    wiki.item(resource).catch((error: unknown) => {
      if (!(error instanceof WikiError) || error.code === 'unavailable') throw error;
      return undefined;
    });
  const cell =
    outerValuesOf(record.data)?.cellOf(column)?.resource ??
    columnPath(record.data, column)?.reduce(childResource, record.resource);
  const item = (cell === undefined ? undefined : await find(cell)) ?? (await find(record.resource));
  if (!item) return { resource: record.resource };
  return { page: item.pageName, resource: item.resource, ...item.source.position(item.node.outer.start) };
}
