import { quote, WikiError } from '../../../errors.js';
import type { DataRecord } from '../../../formats/core/data.js';
import { formatForNewPage } from '../../../formats/read-content.js';
import type { Format } from '../../../formats/registry.js';
import { defaultFormats, definitionOf, formatForPageName } from '../../../formats/registry.js';
import type { Edit, Item, Wiki } from '../../../items/index.js';
import { pageResource } from '../../../resource/resource.js';
import { settingsPage } from '../../../settings/wiki-settings.js';
import { checkPageName } from '../../../store/page-name.js';
import type { NamePattern } from '../../pattern/name-pattern.js';
import type { Records } from '../../records/records.js';
import { isProseRecord } from '../prose-formats.js';
import type { PlannedEdit, RowChanges } from '../table-source.js';
import { nextNames } from './numbering.js';
import { asRecordItem, type PageRecord } from './page-record.js';
import { missingSections } from './section-columns.js';

/** The pages of a many-page table. */
export interface PageSet {
  /** The `source_spec`. */
  readonly name: string;
  readonly pattern: NamePattern;
  readonly isWikiDb: boolean;
  readonly templateNames: readonly string[];
  /** The format of the last record. */
  readonly usualFormat: Format | undefined;
  mayBeRow(page: string): boolean;
  read(): Promise<Records<PageRecord>>;
}

/**
 * The edits that make a page for each new record: a copy of the template, if there is one, with the record's values.
 */
export async function newPages(wiki: Wiki, pages: PageSet, added: RowChanges['added']): Promise<PlannedEdit[]> {
  const template = await templateOf(wiki, pages);
  template?.requireMarkup();
  const records = await pages.read();
  const lastRecord = records.list.at(-1);
  const modelName = lastRecord?.page ?? template?.pageName ?? pages.name.replace(/\]?\$$/, '');
  const settings = await wiki.settings();
  const declared = (name: string): Format | undefined => settings.rulesFor(name).format;
  const extension = withFields(declared(modelName) ?? formatForPageName(modelName)) && /\.[^./]+$/.exec(modelName)?.[0];
  const names = nextNames(pages.pattern.prefix, await pages.pattern.matching(await wiki.pages()), extension ?? '');
  const edits: PlannedEdit[] = [];
  for (const { data, page, at } of added) {
    const name = page === undefined ? await nextFreeName(names, wiki, pages) : await checked(page, wiki, pages);
    if (settings.ignored.hasPage(name)) {
      const detail = `${quote(name)} would be no row of the table, since it is ignored. See "ignore" in ${settingsPage}.`;
      throw new WikiError('invalid', detail, { field: 'page' });
    }
    const as = pages.isWikiDb
      ? defaultFormats.proseRecord
      : (declared(name) ??
        withFields(formatForNewPage(name)) ??
        template?.format ??
        pages.usualFormat ??
        defaultFormats.record);
    const resource = pageResource(name);
    const fresh = { resource, as, data, template: template?.format === as ? template : undefined };
    for (const edit of editsToCreate(fresh, records)) edits.push({ ...edit, at });
  }
  return edits;
}

/** A name such as `result.log` hints at a format that has no fields, which says nothing about a new record. */
const withFields = (format: Format | undefined): Format | undefined =>
  format && definitionOf(format).childKinds.length > 0 ? format : undefined;

interface NewPage {
  readonly resource: string;
  readonly as: Format;
  readonly data: DataRecord;
  readonly template: Item | undefined;
}

function editsToCreate({ resource, as, data, template }: NewPage, records: Records): Edit[] {
  const templateData = (): DataRecord => (template?.contentToData() ?? {}) as DataRecord;
  const sections = isProseRecord(as) ? missingSections(resource, templateData(), data, records) : [];
  if (!template && sections.length === 0) return [{ op: 'set', resource, as, data, createOnly: true }];
  const content = template?.getContent() ?? '';
  return [{ op: 'set', resource, content, createOnly: true }, ...sections, { op: 'update', resource, as, data }];
}

export async function templateOf(wiki: Wiki, { templateNames, isWikiDb }: PageSet): Promise<Item | undefined> {
  for (const name of templateNames) {
    const page = await wiki.page(name);
    if (page) return asRecordItem(page, isWikiDb);
  }
  return undefined;
}

/** The list of pages may lag behind another process by a moment, so each name is tried. */
async function nextFreeName(names: Iterator<string, never>, wiki: Wiki, pages: PageSet): Promise<string> {
  for (;;) {
    const name = names.next().value;
    if (!pages.mayBeRow(name)) {
      const cause = `The next name, ${quote(name)}, would not match ${quote(pages.name)}.`;
      throw new WikiError('invalid', `${cause} Name the new page with "page".`, { field: 'page' });
    }
    if (!(await wiki.page(name))) return name;
  }
}

async function checked(name: string, wiki: Wiki, pages: PageSet): Promise<string> {
  checkPageName(name);
  const refuse = (cause: string): WikiError => new WikiError('invalid', `${quote(name)} ${cause}.`, { field: 'page' });
  if (!pages.mayBeRow(name)) {
    throw refuse(`would be no row of the table, whose pages match ${quote(pages.name)}`);
  }
  if (await wiki.page(name)) throw refuse('already exists');
  return name;
}
