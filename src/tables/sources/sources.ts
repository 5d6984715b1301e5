import { hasCode, quote, WikiError } from '../../errors.js';
import { defaultFormats } from '../../formats/registry.js';
import type { Item, Wiki } from '../../items/index.js';
import { detached } from '../../memory/detached.js';
import { sizeOfParsed, sizeOfText } from '../../memory/sizes.js';
import { parsePath } from '../../resource/segment.js';
import { areSameRules } from '../../settings/wiki-settings.js';
import { isPageName } from '../../store/page-name.js';
import type { TableConfig } from '../config/config.js';
import { referredItem } from '../config/reference.js';
import { awaitSetting, errorInSetting, type Setting } from '../config/setting.js';
import { compileNamePattern } from '../pattern/name-pattern.js';
import { isNamePattern } from '../pattern/name-syntax.js';
import { Pattern } from '../pattern/pattern.js';
import type { Records } from '../records/records.js';
import { FilesInput } from '../scanner/files-input.js';
import { type MatchSpec, parseMatchSpec } from '../scanner/match-spec.js';
import { OutsideFiles } from '../scanner/outside-files.js';
import { OutsideUrls } from '../scanner/outside-urls.js';
import { ItemInput, PagesInput } from '../scanner/page-inputs.js';
import { isPath, isUrl, parseSourceList } from '../scanner/source-list.js';
import type { TablesOptions } from '../table-types.js';
import { ListSource } from './list/list-source.js';
import { NestedItemSource, NestedSource } from './nested/nested-source.js';
import { isMappingOfRecords } from './nested/read-nested.js';
import { PagesSource } from './pages/pages-source.js';
import { isPlainProse } from './prose-formats.js';
import { ScannedSource } from './scanned-source.js';
import { type SizedInput, sizedInput } from './sized-input.js';
import { type SizedSource, SourceCache } from './source-cache.js';
import { StanzaSource } from './stanza-source.js';
import { isTableBlock, tableBlocksIn } from './table-blocks.js';
import type { TableSource } from './table-source.js';
import { testData } from './test-data.js';

/** The automaton or the regular expressions that a pattern for names is compiled to, by estimate. */
const sizeOfNamePattern = (spec: string): number => 8192 + 1024 * spec.length;
/** A scanned record is kept twice: as the scanner found it, and as a row. The two share their strings. */
const bytesPerScannedRecord = 160;

/**
 * Opens the source that a configuration names. A source outlasts the page that its settings were cut from, so it gets
 * `detached` copies of them.
 */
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

  /** Tries the kinds of source in the order that TBWiki does, so its pages mean the same here. */
  async open({ settings, blocks }: TableConfig): Promise<TableSource> {
    const { source_spec: spec, match_spec: match } = settings;
    if (spec?.value === 'test_data') return testData(detached(blocks[0]?.resource ?? spec.value));
    if (settings.record_start?.value) return this.#stanzas(detached(spec), match, detached(settings.record_start));
    if (match?.value.trim()) {
      if (!spec?.value) {
        throw errorInSetting(match, new WikiError('bad_request', 'A match_spec needs a source_spec to read.'));
      }
      if (/^(["']?)<tbwikidb>\1$/.test(match.value.trim())) return this.#pages(spec, true);
      return this.#parsed(detached(spec), detached(match), true);
    }
    if (!spec?.value || spec.value.startsWith('_inline_')) return this.#inline(blocks, spec);
    if (await this.#namesPages(spec.value)) return this.#pages(spec, false);
    return awaitSetting(spec, async (resource) => {
      if (isPath(resource) || isUrl(resource)) throw outsideError(resource);
      const from = spec.location?.page;
      return (await this.#nested(detached(resource), from)) ?? this.list(await referredItem(this.wiki, resource, from));
    });
  }

  /** The item itself if it is a table or a list, or else the first that it holds, or else the item as a mapping. */
  list(item: Item): TableSource {
    const key = detached(`list ${item.resource}`);
    const cached = this.#cache.get(key);
    if (cached instanceof NestedItemSource && isSamePage(cached.holder, item)) return cached;
    const known =
      cached instanceof ListSource && areSameRules(cached.list.snapshot.rules, item.snapshot.rules)
        ? cached
        : undefined;
    if (known && isSamePage(known.list, item)) return known;
    const list = listIn(item);
    if (!list && !isMappingOfRecords(item.body.data())) throw noTableError(item);
    const source = list
      ? new ListSource(list, known)
      : new NestedItemSource(item.resource, item.readAs(item.format), []);
    return this.#keepWithPage(key, source, item);
  }

  /** Opens a scanned source and reads it. Without a `record_start`, each text is one record. */
  async parsed(spec: Setting, match: Setting): Promise<TableSource> {
    const source = await this.#parsed(detached(spec), detached(match), false);
    return this.use(source, () => source);
  }

  /** Reads a source that has just been opened, for `work`. Only what is read this way counts against the budget. */
  use<T>(source: TableSource, work: (records: Records) => T | Promise<T>): Promise<T> {
    return this.#cache.use(source, work);
  }

  async close(): Promise<void> {
    await Promise.all([this.#cache.close(), this.#urls.close()]);
  }

  async #parsed(spec: Setting, match: Setting, needsStart: boolean): Promise<TableSource> {
    const from = spec.location?.page;
    const entries = detached(await parseSourceList(spec.value, this.wiki, from));
    const outside = entries.find((entry) => isPath(entry) || isUrl(entry));
    if (outside !== undefined && !spec.location) throw outsideError(outside);
    const arePatterns = await Promise.all(entries.map((entry) => this.#namesPages(entry)));
    return this.#cache.open(JSON.stringify([entries, arePatterns, from, match.value, needsStart]), async () => {
      const matchSpec = await parseMatchSpec(match);
      if (needsStart && !matchSpec.recordStart) {
        const detail = 'A match_spec needs a line record_start=pattern, which says where each record starts.';
        throw errorInSetting(match, new WikiError('bad_request', detail));
      }
      const inputs = new Map<string, SizedInput>();
      for (const [index, entry] of entries.entries()) {
        inputs.set(entry, await awaitSetting(spec, () => this.#input(entry, arePatterns[index] === true, from)));
      }
      return sizedParsedSource(spec.value, inputs, matchSpec);
    });
  }

  async #input(entry: string, isPattern: boolean, from: string | undefined): Promise<SizedInput> {
    if (isUrl(entry)) {
      return sizedInput({ texts: () => this.#urls.texts(entry) }, async (text) => sizeOfText((await text.read()).text));
    }
    if (isPath(entry)) return sizedInput(new FilesInput(this.#files, entry, await this.wiki.settings()));
    if (isPattern) return sizedInput(new PagesInput(this.wiki, await compileNamePattern(entry)));
    // An item's content is a slice of its page's text, and keeps all of that alive.
    const sizeOfPage = async (): Promise<number> =>
      sizeOfText((await referredItem(this.wiki, entry, from)).source.text);
    return sizedInput(new ItemInput(this.wiki, entry, from), sizeOfPage);
  }

  /** Whether `spec` is a pattern for pages, and not the name of one page or item that holds such characters. */
  async #namesPages(spec: string): Promise<boolean> {
    if (!isNamePattern(spec) || spec.includes('#') || isPath(spec) || isUrl(spec)) return false;
    return spec.includes('*') || !isPageName(spec) || !(await this.wiki.page(spec));
  }

  #pages(spec: Setting, isWikiDb: boolean): Promise<TableSource> {
    return this.#cache.open(`${isWikiDb ? 'prose-pages' : 'pages'} ${spec.value}`, async () => {
      if (isPath(spec.value) || isUrl(spec.value)) throw errorInSetting(spec, outsideError(spec.value));
      const own = detached(spec);
      return sizedPagesSource(
        new PagesSource(this.wiki, own.value, await awaitSetting(own, compileNamePattern), isWikiDb),
      );
    });
  }

  /** The rows at a path after a pattern, or at a path with `*` in one page. Undefined if `spec` is neither. */
  async #nested(spec: string, from: string | undefined): Promise<TableSource | undefined> {
    const hash = spec.indexOf('#');
    if (hash < 0) return undefined;
    const pageSpec = spec.slice(0, hash);
    if (await this.#namesPages(pageSpec)) {
      const path = parsePath(spec.slice(hash + 1));
      if (path.length === 0) return this.#pages({ value: pageSpec }, false);
      return this.#cache.open(`nested ${spec}`, async () => {
        const source = new NestedSource(this.wiki, spec, pageSpec, await compileNamePattern(pageSpec), path);
        return { source, extraBytes: () => sizeOfNamePattern(pageSpec) + source.sharedBytes };
      });
    }
    const steps = spec.slice(hash + 1).split('/');
    if (!steps.includes('*') || (await this.#exists(spec, from))) return undefined;
    // What stands before the first `*` is one item, and is named as any other is.
    const fixed = steps.slice(0, steps.indexOf('*')).join('/');
    const rest = steps.slice(steps.indexOf('*')).join('/');
    const { page, resource } = await referredItem(this.wiki, `${pageSpec}#${fixed}`, from);
    const path = [...parsePath(resource.split('#')[1] ?? ''), ...parsePath(rest)];
    const key = detached(`nested in ${resource}#${rest}`);
    const known = this.#cache.get(key);
    if (known instanceof NestedItemSource && isSamePage(known.holder, page)) return known;
    return this.#keepWithPage(key, new NestedItemSource(spec, page, path), page);
  }

  /** A key may be named `*`, and a resource string that leads to one keeps that meaning. */
  async #exists(resource: string, from: string | undefined): Promise<boolean> {
    try {
      await referredItem(this.wiki, resource, from);
      return true;
    } catch (error) {
      if (hasCode(error, 'not_found')) return false;
      throw error;
    }
  }

  /** Such a source holds its page, also once the wiki's cache has let go of it. */
  #keepWithPage(key: string, source: TableSource, { source: { text } }: Item): TableSource {
    const pageBytes = sizeOfParsed(text) + text.length;
    return this.#cache.set(key, { source, extraBytes: () => pageBytes });
  }

  async #stanzas(spec: Setting | undefined, match: Setting | undefined, start: Setting): Promise<TableSource> {
    if (!spec?.value || match?.value.trim() || (await this.#namesPages(spec.value))) {
      const detail = 'record_start goes with a source_spec that names one page or block, and with no match_spec.';
      throw errorInSetting(start, new WikiError('bad_request', detail));
    }
    return awaitSetting(spec, async (resource) => {
      if (isPath(resource) || isUrl(resource)) throw outsideError(resource);
      const item = await referredItem(this.wiki, resource, spec.location?.page);
      const key = detached(JSON.stringify(['stanzas', item.resource, item.format, start.value]));
      const known = this.#cache.get(key);
      if (known instanceof StanzaSource && known.holder.source.text === item.source.text) return known;
      // The source holds its page, parsed once as a whole and once by stanzas.
      const pageBytes = 2 * sizeOfParsed(item.source.text) + item.source.text.length;
      return this.#cache.set(key, { source: new StanzaSource(item, start.value), extraBytes: () => pageBytes });
    });
  }

  /** The rows of the block that says `_inline_`, or else of the nearest block that has any. */
  #inline(blocks: readonly Item[], spec: Setting | undefined): TableSource {
    const own = blocks.filter((block) => block.resource === spec?.location?.block);
    const holder = [...own, ...blocks].find((block) => block.tables().length > 0);
    if (holder) return this.list(holder);
    const [block] = blocks;
    if (!block) throw new WikiError('bad_request', 'Name a table in the path, or give a source_spec.');
    const detail = 'This table has no source. Give it a source_spec, or rows such as ||name||value||.';
    throw new WikiError('invalid', detail, { resource: block.resource, line: block.line });
  }
}

const sizedPagesSource = (source: PagesSource): SizedSource => ({
  source,
  extraBytes: () => sizeOfNamePattern(source.name),
});

function sizedParsedSource(name: string, inputs: ReadonlyMap<string, SizedInput>, spec: MatchSpec): SizedSource {
  const source = new ScannedSource(name, inputs, spec);
  const patterns = [spec.recordStart, ...spec.fields.values()].filter((rule) => rule instanceof Pattern);
  const parts = [...inputs.values(), ...patterns];
  return {
    source,
    extraBytes: () =>
      parts.reduce((sum, { bytes }) => sum + bytes, sizeOfNamePattern(name) + source.size * bytesPerScannedRecord),
  };
}

/** The texts are compared, since a page that has left the wiki's cache comes back as another snapshot. */
const isSamePage = ({ snapshot: a }: Item, { snapshot: b }: Item): boolean =>
  areSameRules(a.rules, b.rules) &&
  a.source.text === b.source.text &&
  a.encoding.irregulars.length === b.encoding.irregulars.length;

function listIn(item: Item): Item | undefined {
  const own = item.tables();
  const lists = own.length > 0 ? own : innerLists(item);
  const list = lists.find(({ definition }) => definition.rowFormat) ?? lists[0];
  // The source keeps a copy, since the caller may go on to change its item.
  if (list) return list.readAs(list.format);
  if (isPlainProse(item.format) && item.getContent().trim() === '')
    return item.readAs(item.definition.tableFormat ?? defaultFormats.table);
  return undefined;
}

function noTableError(item: Item): WikiError {
  const { resource, problems } = item;
  const [fault] = problems;
  const advice = isTableBlock(item) ? ' To build on its settings, name it with conf= instead.' : '';
  const cause = fault ? ` It has a problem: ${fault.detail}` : advice;
  const detail = `${quote(resource)} holds no table, and no list or mapping of records.${cause}`;
  return new WikiError('invalid', detail, { resource, line: fault?.line, column: fault?.column });
}

/** The rows inside Table blocks, or the lists that are values of a JSON or YAML record. */
function innerLists(item: Item): Item[] {
  const holders = item.definition.hasTypedValues ? item.children() : tableBlocksIn(item);
  return holders.flatMap((holder) => holder.tables());
}

function outsideError(entry: string): WikiError {
  const rule = 'Only a parsed table that is written in a page may read files and URLs.';
  return new WikiError('forbidden', `${quote(entry)} is outside the wiki. ${rule}`);
}
