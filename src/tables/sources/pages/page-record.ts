import type { Problem } from '../../../errors.js';
import { type DataRecord, getKey, isRecord } from '../../../formats/core/data.js';
import type { Format } from '../../../formats/registry.js';
import { defaultFormats } from '../../../formats/registry.js';
import type { Item } from '../../../items/index.js';
import type { TableRecord } from '../../records/table-record.js';
import { textOf } from '../../values/cell-values.js';
import { isPlainProse } from '../prose-formats.js';
import { nestedItems, tableBlocksIn } from '../table-blocks.js';

export interface PageRecord extends TableRecord {
  readonly page: string;
  readonly format: Format;
}

/** What a page gives to a table. It holds nothing of the parsed page, which can then be freed. */
export interface PageReading {
  readonly record?: PageRecord;
  readonly problems: readonly Problem[];
}

const noProblems: readonly Problem[] = [];

/** The page in the format that makes it a record. With `match_spec=<tbwikidb>`, that is so for any markup. */
export function asRecordItem(page: Item, isWikiDb: boolean): Item {
  if (page.definition.prose && page.body.shape === 'record') return page;
  if (isWikiDb) return page.readAs(page.definition.recordFormat ?? defaultFormats.proseRecord);
  return isPlainProse(page.format) && page.getContent().trim() === '' ? page.readAs(defaultFormats.record) : page;
}

const hasFields = (page: Item): boolean => nestedItems(page).some(({ kind }) => kind === 'field');

export function readingOf(page: Item, isWikiDb: boolean): PageReading {
  const { childKinds, label } = page.definition;
  if (childKinds.length === 0) {
    const detail = `This page is no row: it is ${label}, which has no fields.`;
    return { problems: [{ code: 'invalid', detail, resource: page.resource }] };
  }
  // `Book.*` also matches `BookList`, the page that shows the table.
  if (isPlainProse(page.format) && tableBlocksIn(page).length > 0 && !hasFields(page)) return { problems: [] };
  const item = asRecordItem(page, isWikiDb);
  // Only the record's own faults count, not those of blocks in it, which it would be slow to look into.
  const problems =
    item.body.problems.length > 0 || item.conflicts.length > 0 || item.readingProblems.length > 0
      ? item.problems
      : noProblems;
  const { data } = problems.length > 0 ? item.describe() : { data: item.contentToData() };
  if (isRecord(data)) return { record: pageRecordOf(item, data, isWikiDb), problems };
  if (problems.length > 0) return { problems: [item.conflicts[0] ?? (problems[0] as Problem)] };
  const detail = `This page is no row: it reads as ${page.format}, and not as one record of names and values.`;
  // Most often it is a file of attributes with one faulty line.
  const [fault] = isPlainProse(page.format) ? page.readAs(defaultFormats.record).problems : [];
  return {
    problems: [
      { ...fault, code: 'invalid', detail: fault ? `${detail} ${fault.detail}` : detail, resource: page.resource },
    ],
  };
}

export function pageRecordOf(item: Item, data: DataRecord, isWikiDb: boolean): PageRecord {
  const { pageName: page, resource, version, format } = item;
  const syntax = item.definition.valueProse;
  const proseOrigin = syntax && { syntax, page };
  return { id: pageRecordId(page, data, isWikiDb), resource, version, data, proseOrigin, page, format };
}

export const pageRecordId = (page: string, data: DataRecord, isWikiDb: boolean): string =>
  (!isWikiDb && textOf(getKey(data, 'record'))) || page;
