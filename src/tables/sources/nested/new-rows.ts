/* Finds the list or mapping that takes a new row, from what the request says of its page, parent and key. */

import { quote, WikiError } from '../../../errors.js';
import { textOf } from '../../values/cell-values.js';
import { parsePlaceColumn } from '../../values/outer-values.js';
import type { PlannedEdit, RowChanges } from '../table-source.js';
import { targetOf } from './column-edits.js';
import { type RowHolder, RowPlace } from './nested-record.js';

export type NewRow = RowChanges['added'][number];

const mostCandidates = 20;

/** The text that a row gives for its `key` or its `page`, in either spelling. */
const given = ({ place = {} }: NewRow, name: 'key' | 'page'): string => textOf(place[`__${name}`] ?? place[name]);

export function pageFor(row: NewRow, table: { pageNames: readonly string[]; isOneMapping: boolean }): string {
  if (table.isOneMapping && row.page !== undefined) {
    throw new WikiError('bad_request', 'A new row of a mapping is no page, so it takes no "page".');
  }
  const named = row.page ?? given(row, 'page');
  if (named !== '') return named;
  const [only, second] = table.pageNames;
  if (only !== undefined && second === undefined) return only;
  throw new WikiError('invalid', 'A new row needs the name of the page that takes it, as "page" or "__page".', {
    field: 'page',
  });
}

/** @param holders those of the page, or undefined if it is none of the table's pages */
export function holderFor(row: NewRow, page: string, holders: readonly RowHolder[] | undefined): RowHolder {
  if (!holders) {
    const detail = `${quote(page)} is not a page of this table. A new row goes into a page that exists and matches.`;
    throw new WikiError('invalid', detail, { field: 'page' });
  }
  const conditions = Object.entries(row.place ?? {}).filter(([column, value]) => {
    const { place, inner } = parsePlaceColumn(column) ?? {};
    return textOf(value) !== '' && (place === 'parent' || inner !== undefined);
  });
  const open = holders.filter(({ shape }) => shape !== 'record');
  const fitting = open.filter((holder) => {
    const place = new RowPlace(holder);
    return conditions.every(([column, value]) => textOf(place.valueIn(column)) === textOf(value));
  });
  const [holder, second] = fitting;
  if (holder && !second) return holder;
  if (second) {
    const candidates = fitting.slice(0, mostCandidates).map(({ around }) => around?.parent.resource ?? '');
    const advice = `Choose one with a value such as parent.name, or with __parent: ${candidates.join(', ')}.`;
    throw new WikiError('ambiguous', `${page} has several lists that could take the row. ${advice}`, { candidates });
  }
  const wanted = conditions.map(([column, value]) => `${column} is ${quote(textOf(value))}`).join(' and ');
  const detail = `${page} has no list or mapping at the table's path${open.length > 0 ? ` where ${wanted}` : ''}.`;
  throw new WikiError('invalid', detail, { field: open.length > 0 ? conditions[0]?.[0] : 'page' });
}

export function additionsTo(holder: RowHolder, rows: readonly NewRow[]): PlannedEdit[] {
  const resource = targetOf(holder.resource);
  const isMapping = holder.shape === 'mapping' || (holder.shape === 'absent' && rows.some((row) => given(row, 'key')));
  const keys = new Set<string>();
  for (const row of rows) {
    const key = given(row, 'key');
    const refuse = (detail: string): WikiError => new WikiError('invalid', detail, { field: 'key', edit: row.at });
    if (!isMapping && key !== '') throw refuse(`${holder.resource} is a list, so its rows have no key.`);
    if (isMapping && key === '') throw refuse(`A new row of ${holder.resource} needs its name, as "key" or "__key".`);
    if (isMapping && keys.has(key)) throw refuse(`The key ${quote(key)} is given twice.`);
    keys.add(key);
  }
  if (holder.vacancy) {
    const members = isMapping
      ? Object.fromEntries(rows.map((row) => [given(row, 'key'), row.data]))
      : rows.map(({ data }) => data);
    const data = Object.fromEntries([[holder.vacancy.name, members]]);
    return [{ op: 'update', resource: targetOf(holder.vacancy.resource), data, at: rows[0]?.at }];
  }
  return rows.map((row) => {
    const { data, at } = row;
    return isMapping ? { op: 'add', resource, name: given(row, 'key'), data, at } : { op: 'add', resource, data, at };
  });
}
