import { quote, WikiError } from '../../errors.js';
import { isTyped } from '../../formats/node.js';
import type { Item } from '../../items/item.js';
import type { Wiki } from '../../items/wiki.js';
import { isPageName } from '../../store/page-name.js';
import type { TableConfig } from '../config/config.js';
import { referredItem } from '../config/reference.js';
import { awaitSetting, blame, type Setting } from '../config/setting.js';
import { parseMatchSpec } from '../scanner/match-spec.js';
import { FilesOrigin, OutsideFiles } from '../scanner/outside-files.js';
import { OutsideUrls } from '../scanner/outside-urls.js';
import { ItemOrigin, PagesOrigin } from '../scanner/page-origin.js';
import { isPath, isUrl, parseSourceList } from '../scanner/source-list.js';
import type { Origin } from '../scanner/text.js';
import type { TablesOptions } from '../types.js';
import { ListSource } from './list-source.js';
import { compileNamePattern, isNamePattern } from './name-pattern.js';
import { PagesSource } from './pages-source.js';
import { ParsedSource } from './parsed-source.js';
import type { TableSource } from './source.js';
import { SourceCache } from './source-cache.js';
import { isTableBlock, tableBlocksIn } from './table-blocks.js';
import { testData } from './test-data.js';

/** Opens the source that a configuration names. */
export class Sources {
  readonly #cache: SourceCache;
  readonly #files: OutsideFiles;
  readonly #urls: OutsideUrls;

  constructor(
    private readonly wiki: Wiki,
    { allowPaths = [], allowUrls = [] }: TablesOptions,
  ) {
    this.#cache = new SourceCache(wiki);
    this.#files = new OutsideFiles(allowPaths, wiki.limits.fetchBytes);
    this.#urls = new OutsideUrls(allowUrls, wiki.limits);
  }

  /** The order of these tests is TBWiki's. */
  async open({ settings, blocks }: TableConfig): Promise<TableSource> {
    const { source_spec: spec, match_spec: match } = settings;
    if (spec?.value === 'test_data') return testData(blocks[0]?.resource ?? spec.value);
    if (match?.value.trim()) {
      if (!spec?.value) throw blame(match, new WikiError('bad_request', 'A match_spec needs a source_spec to read.'));
      if (/^(["']?)<tbwikidb>\1$/.test(match.value.trim())) return this.#pages(spec, true);
      return this.parsed(spec, match, { needsStart: true });
    }
    if (!spec?.value || spec.value.startsWith('_inline_')) return this.#inline(blocks, spec);
    if (await this.#namesPages(spec.value)) return this.#pages(spec, false);
    return awaitSetting(spec, async (resource) => {
      if (isPath(resource) || isUrl(resource)) throw outsideError(resource);
      return this.list(await referredItem(this.wiki, resource, spec.place?.page));
    });
  }

  /** The item itself if it is a table or a list, or else the first that it holds. */
  list(item: Item): TableSource {
    const key = `list ${item.resource}`;
    const cached = this.#cache.get(key);
    const known = cached instanceof ListSource ? cached : undefined;
    // By its text, since a page that has left the wiki's cache comes back as another snapshot.
    if (known?.list.source.text === item.source.text) return known;
    return this.#cache.set(key, new ListSource(listIn(item), known));
  }

  /** Without `needsStart`, a text for which there is no `record_start` is one record. */
  async parsed(spec: Setting, match: Setting, { needsStart = false } = {}): Promise<TableSource> {
    const from = spec.place?.page;
    const entries = await parseSourceList(spec.value, this.wiki, from);
    const outside = entries.find((entry) => isPath(entry) || isUrl(entry));
    if (outside !== undefined && !spec.place) throw outsideError(outside);
    const arePatterns = await Promise.all(entries.map((entry) => this.#namesPages(entry)));
    return this.#cache.open(JSON.stringify([entries, arePatterns, from, match.value, needsStart]), async () => {
      const matchSpec = await parseMatchSpec(match);
      if (needsStart && !matchSpec.recordStart) {
        const detail = 'A match_spec needs a line record_start=pattern, which says where each record starts.';
        throw blame(match, new WikiError('bad_request', detail));
      }
      const origins = new Map<string, Origin>();
      for (const [at, entry] of entries.entries()) {
        origins.set(entry, await awaitSetting(spec, () => this.#origin(entry, arePatterns[at] === true, from)));
      }
      return new ParsedSource(spec.value, origins, matchSpec);
    });
  }

  async close(): Promise<void> {
    await Promise.all([this.#cache.close(), this.#urls.close()]);
  }

  async #origin(entry: string, isPattern: boolean, from: string | undefined): Promise<Origin> {
    if (isUrl(entry)) return { texts: () => this.#urls.texts(entry) };
    if (isPath(entry)) return new FilesOrigin(this.#files, entry);
    return isPattern
      ? new PagesOrigin(this.wiki, await compileNamePattern(entry))
      : new ItemOrigin(this.wiki, entry, from);
  }

  /** Whether `spec` is a pattern for pages, and not the name of one page or item that holds such characters. */
  async #namesPages(spec: string): Promise<boolean> {
    if (!isNamePattern(spec) || spec.includes('#') || isPath(spec) || isUrl(spec)) return false;
    return spec.includes('*') || !isPageName(spec) || !(await this.wiki.page(spec));
  }

  #pages(spec: Setting, isWikiDb: boolean): Promise<TableSource> {
    return this.#cache.open(`${isWikiDb ? 'tbwikidb' : 'pages'} ${spec.value}`, async () => {
      if (isPath(spec.value) || isUrl(spec.value)) throw blame(spec, outsideError(spec.value));
      return new PagesSource(this.wiki, spec.value, await awaitSetting(spec, compileNamePattern), isWikiDb);
    });
  }

  /** The rows of the block that says `_inline_`, or else of the nearest block that has any. */
  #inline(blocks: readonly Item[], spec: Setting | undefined): TableSource {
    const own = blocks.filter((block) => block.resource === spec?.place?.block);
    const holder = [...own, ...blocks].find((block) => block.tables().length > 0);
    if (holder) return this.list(holder);
    const [block] = blocks;
    if (!block) throw new WikiError('bad_request', 'Name a table in the path, or give a source_spec.');
    const detail = 'This table has no source. Give it a source_spec, or rows such as ||name||value||.';
    throw new WikiError('invalid', detail, { resource: block.resource, line: block.line });
  }
}

function listIn(item: Item): Item {
  const own = item.tables();
  const lists = own.length > 0 ? own : innerLists(item);
  const list = lists.find(({ format }) => format === 'moin_table') ?? lists[0];
  // A copy, as the caller may go on to change its item.
  if (list) return list.readAs(list.format);
  if (item.format === 'tbmarkup' && item.getContent().trim() === '') return item.readAs('moin_table');
  const { resource, problems } = item;
  const [fault] = problems;
  const mend = isTableBlock(item) ? ' To build on its settings, name it with conf= instead.' : '';
  const cause = fault ? ` It has a problem: ${fault.detail}` : mend;
  const detail = `${quote(resource)} holds no table and no list of records.${cause}`;
  throw new WikiError('invalid', detail, { resource, line: fault?.line, column: fault?.column });
}

/** The rows inside Table blocks, or the lists that are values of a JSON or YAML record. */
function innerLists(item: Item): Item[] {
  const holders = isTyped(item.format) ? item.children() : tableBlocksIn(item);
  return holders.flatMap((holder) => holder.tables());
}

function outsideError(entry: string): WikiError {
  const rule = 'Only a parsed table that is written in a page may read files and URLs.';
  return new WikiError('forbidden', `${quote(entry)} is outside the wiki. ${rule}`);
}
