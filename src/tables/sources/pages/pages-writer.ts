import { quote, WikiError } from '../../../errors.js';
import { type Data, type DataRecord, isRecord } from '../../../formats/core/data.js';
import { foldName } from '../../../formats/core/names.js';
import { definitionOf } from '../../../formats/registry.js';
import { type Edit, type Item, readPages, Section, type Wiki } from '../../../items/index.js';
import { childResource, pageResource } from '../../../resource/resource.js';
import type { TableRecord } from '../../records/table-record.js';
import { columnPath, valueIn } from '../../values/cell-values.js';
import { patchBetween, pathFor, withValue } from '../../values/record-changes.js';
import { isProseRecord } from '../prose-formats.js';
import { nestedItems } from '../table-blocks.js';
import type { PlannedEdit, RowChanges, TableWriter } from '../table-source.js';
import { newPages, type PageSet, templateOf } from './new-pages.js';
import { asRecordItem, type PageRecord, pageRecordId, pageRecordOf, readingOf } from './page-record.js';
import { missingSections } from './section-columns.js';

export class PagesWriter implements TableWriter {
  constructor(
    private readonly wiki: Wiki,
    private readonly pages: PageSet,
  ) {}

  get trimsValues(): boolean {
    const format = this.pages.usualFormat;
    return format !== undefined && definitionOf(format).trimsValues === true;
  }

  get underscoresNames(): boolean {
    return this.trimsValues;
  }

  async finder(): Promise<(id: string) => Promise<{ record: TableRecord; item: Item }>> {
    const { list } = await this.pages.read();
    let byId: Map<string, PageRecord[]> | undefined;
    let calls = 0;
    return async (id) => {
      // The first look-up scans the list. A second suggests that many will follow, so it builds an
      // index.
      calls += 1;
      if (calls === 2) byId = groupById(list);
      const matches = byId ? (byId.get(id) ?? []) : list.filter((record) => record.id === id);
      if (matches.length > 1) {
        const detail = `Several pages have the id ${quote(id)}. Give the name of one of them as the id.`;
        throw new WikiError('ambiguous', detail, { candidates: matches.slice(0, 20).map(({ page }) => page) });
      }
      // The page is read anew: the watcher may not have reported its last change yet.
      const name = matches[0]?.page ?? id;
      const item = this.pages.mayBeRow(name) ? await this.wiki.page(name) : undefined;
      const record = item && readingOf(item, this.pages.isWikiDb).record;
      if (record && (record.id === id || record.page === id)) return { record, item };
      throw new WikiError('not_found', `There is no row with the id ${quote(id)}.`);
    };
  }

  async changeRows({ edited, removed, added }: RowChanges): Promise<PlannedEdit[]> {
    await this.#checkIds({ edited, removed, added });
    for (const { record, at } of edited) await this.#requireMarkup(record as PageRecord, at);
    const records = await this.pages.read();
    const editsOf = (record: PageRecord, data: DataRecord): Edit[] => [
      ...(isProseRecord(record.format) ? missingSections(pageResource(record.page), record.data, data, records) : []),
      update(record, data),
    ];
    return [
      ...edited.flatMap(({ record, data, at }) => editsOf(record as PageRecord, data).map((edit) => ({ ...edit, at }))),
      ...removed.map(({ record, at }): PlannedEdit => {
        return { op: 'remove', resource: pageResource((record as PageRecord).page), at };
      }),
      ...(added.length > 0 ? await newPages(this.wiki, this.pages, added) : []),
    ];
  }

  async templateData(): Promise<DataRecord | undefined> {
    const data = (await templateOf(this.wiki, this.pages))?.body.data();
    return isRecord(data) ? data : undefined;
  }

  addColumn(name: string, value: Data): Promise<Edit[]> {
    return this.#forEachPage((record) =>
      valueIn(record.data, name) === undefined
        ? [update(record, withValue(record.data, pathFor(record.data, name), value))]
        : [],
    );
  }

  renameColumn(name: string, to: string): Promise<Edit[]> {
    return this.#forEachPage((record, item) => {
      const path = columnPath(record.data, name);
      if (!path) return [];
      if (!item.definition.hasTypedValues && path.length === 1) return renameInProse(item, name, to);
      return [{ op: 'rename', resource: path.reduce(childResource, pageResource(record.page)), name: to }];
    });
  }

  removeColumn(name: string): Promise<Edit[]> {
    return this.#forEachPage((record) => {
      if (valueIn(record.data, name) === undefined) return [];
      return [update(record, withValue(record.data, pathFor(record.data, name), undefined))];
    });
  }

  recordOf(page: Item): TableRecord {
    const item = asRecordItem(page, this.pages.isWikiDb);
    const data = item.body.data();
    return pageRecordOf(item, isRecord(data) ? data : {}, this.pages.isWikiDb);
  }

  /**
   * Calls `requireMarkup` for a page. The item layer would skip that check, because a table's edits
   * name their format, which it takes as the user's own choice.
   */
  async #requireMarkup({ page }: PageRecord, at: number | undefined): Promise<void> {
    const item = await this.wiki.page(page);
    try {
      if (item) asRecordItem(item, this.pages.isWikiDb).requireMarkup();
    } catch (error) {
      throw error instanceof WikiError ? error.withFacts({ edit: at }) : error;
    }
  }

  /** A `record` field is an id, so no change may give two pages the same one. */
  async #checkIds({ edited, removed, added }: RowChanges): Promise<void> {
    const { isWikiDb } = this.pages;
    const renamed = edited.filter(
      ({ record, data }) => pageRecordId((record as PageRecord).page, data, isWikiDb) !== record.id,
    );
    const claims = [...renamed, ...added].filter(({ data }) => pageRecordId('', data, isWikiDb) !== '');
    if (claims.length === 0) return;
    const leaving = new Set([...renamed, ...removed].map(({ record }) => record.resource));
    const { list } = await this.pages.read();
    const taken = new Set(list.filter(({ resource }) => !leaving.has(resource)).map(({ id }) => id));
    for (const { data, at } of claims) {
      const id = pageRecordId('', data, isWikiDb);
      const facts = { field: 'record', edit: at };
      if (taken.has(id)) throw new WikiError('invalid', `There already is a record ${quote(id)}.`, facts);
      taken.add(id);
    }
  }

  /**
   * Collects edits for every record's page and for the template, so that new records get the same
   * columns as the existing ones.
   */
  async #forEachPage(edit: (record: PageRecord, item: Item) => Edit[]): Promise<Edit[]> {
    const { isWikiDb, templateNames } = this.pages;
    const names = [...(await this.pages.read()).list.map(({ page }) => page), ...templateNames];
    const edits = await readPages(this.wiki, names, (page) => {
      const { record } = readingOf(page, isWikiDb);
      const item = asRecordItem(page, isWikiDb);
      const ofPage = record ? edit(record, item) : [];
      if (ofPage.length > 0) item.requireMarkup();
      return ofPage;
    });
    return edits.flatMap((pageEdits) => pageEdits ?? []);
  }
}

/** A format is named only where the page's own may differ: for markup without definitions, and for an empty page. */
const update = ({ page, format, data: before }: PageRecord, data: DataRecord): Edit => ({
  op: 'update',
  resource: pageResource(page),
  as: isProseRecord(format) || Object.keys(before).length === 0 ? format : undefined,
  data: patchBetween(before, data),
});

function groupById(records: readonly PageRecord[]): Map<string, PageRecord[]> {
  const groups = new Map<string, PageRecord[]>();
  for (const record of records) {
    const group = groups.get(record.id) ?? [];
    group.push(record);
    groups.set(record.id, group);
  }
  return groups;
}

/** The last of a repeated field is renamed. The others are removed, or they would keep the old column. */
function renameInProse(record: Item, name: string, to: string): Edit[] {
  const namesakes = nestedItems(record).filter((item) => foldName(item.name) === foldName(name));
  const [field, ...repeats] = namesakes.filter(({ kind }) => kind === 'field').reverse();
  const isColumn = (item: Item): boolean => isProseRecord(record.format) && item instanceof Section && item.level === 1;
  const section = namesakes.find(isColumn);
  return [
    ...[section, field].flatMap((item): Edit[] => (item ? [{ op: 'rename', resource: item.resource, name: to }] : [])),
    ...repeats.map(({ resource }): Edit => ({ op: 'remove', resource })),
  ];
}
