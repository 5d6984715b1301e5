import { finish, type Steps } from '../formats/core/chunks/steps.js';
import { type DataRecord, isRecord, scalarText } from '../formats/core/data.js';
import type { Node } from '../formats/core/node.js';
import type { Item } from '../items/index.js';
import { plainTextOf } from '../render/core/plain-text.js';
import { rendererOf } from '../render/renderers.js';

const longestTitle = 120;
/** The fields that say what a record is about, the best first. */
export const titleFields = ['title', 'summary', 'subject'];

/** Finding a page's title may read all its data, and one page may have thousands of hits. */
const pageTitles = new WeakMap<Node, string>();

/** What people would call an item, as plain text on one line. */
export const titleOf = (item: Item): string => finish(findTitle(item));

/** As `titleOf`, for an item that may be long. */
export function* findTitle(item: Item): Steps<string> {
  const title = oneLine(yield* fullTitleOf(item)) || item.name;
  if (title.length <= longestTitle) return title;
  return `${title
    .slice(0, longestTitle - 1)
    .replace(/[\ud800-\udbff]$/, '')
    .trimEnd()}…`;
}

function* fullTitleOf(item: Item): Steps<string> {
  if (item.kind === 'section') {
    yield* rendererOf(item).prepare?.(item) ?? [];
    return headingOf(item);
  }
  if (item.kind === 'page') {
    const title = pageTitles.get(item.node) ?? (yield* titleOfPage(item));
    pageTitles.set(item.node, title);
    return title;
  }
  if (item.kind === 'row') return yield* titleOfRow(item);
  // An unnamed block or table is known by what it stands in.
  return item.node.name || (yield* fullTitleOf(item.parent ?? item.page));
}

function* titleOfPage(page: Item): Steps<string> {
  const record = yield* recordOf(page);
  const stated = firstField(page, record, titleFields);
  if (stated) return stated;
  const section = yield* titleSectionOf(page, record);
  if (section) yield* rendererOf(section).prepare?.(section) ?? [];
  return section ? headingOf(section) : (firstField(page, record, ['name']) ?? page.pageName);
}

/** A page's first section, unless that is plainly only one of its parts. */
function* titleSectionOf(page: Item, record: DataRecord): Steps<Item | undefined> {
  const renderer = rendererOf(page);
  const parts = renderer.parts ? yield* renderer.parts(page) : [];
  const [first, second] = parts.filter(({ kind }) => kind === 'section');
  if (!first) return undefined;
  // In a record that opens with fields, a section such as "Description" is one more field.
  if (page.child(0)?.kind === 'field' && Object.hasOwn(record, first.name)) return undefined;
  if (!second) return first;
  const [introduction] = renderer.passages(page, parts);
  return introduction?.text().trim() ? undefined : first;
}

function* titleOfRow(row: Item): Steps<string> {
  if (row.body.shape === 'value') return scalarText(row.body.data()) ?? '';
  const record = yield* recordOf(row);
  const keys = [...titleFields, 'name', 'id', 'key', ...Object.keys(record)];
  return firstField(row, record, keys) ?? (yield* fullTitleOf(row.page));
}

function headingOf(section: Item): string {
  const heading = rendererOf(section).titleHtml?.(section);
  return heading ? plainTextOf(heading) : section.name;
}

function* recordOf(item: Item): Steps<DataRecord> {
  const data = item.body.shape === 'record' ? yield* item.readData() : null;
  return isRecord(data) ? data : {};
}

/** The shown text of the first of these fields that has any. Case does not count in their names. */
function firstField(item: Item, record: DataRecord, names: readonly string[]): string | undefined {
  const wanted = new Set(names.map((name) => name.toLowerCase()));
  const keys = Object.keys(record).filter((key) => wanted.has(key.toLowerCase()));
  const values = new Map(keys.map((key) => [key.toLowerCase(), record[key]]));
  for (const name of names) {
    const text = scalarText(values.get(name.toLowerCase()) ?? '')?.trim();
    if (!text) continue;
    const shown = rendererOf(item).valueHtml?.(text, { page: item.pageName, holder: item, pages: [], unlinked: true });
    return shown ? plainTextOf(shown) : text;
  }
  return undefined;
}

const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
