import { hasCode, WikiError } from '../errors.js';
import { globMatcher, type Item, type Wiki } from '../items/index.js';
import { isHeapShortage } from '../memory/heap-guard.js';
import { Mutex } from '../mutex.js';
import type { Progress } from '../progress.js';
import type { WikiSettings } from '../settings/wiki-settings.js';
import { TimeSlice } from '../time-slice.js';
import { hitsIn } from './hits.js';
import { type IndexedPage, indexPage } from './page-indexer.js';
import type { Hit, SearchOptions, SearchResult } from './search-result.js';
import { parseTerms, type Term } from './terms.js';
import { withOtherForms } from './word-forms.js';
import { type IndexMatch, WordIndex } from './word-index.js';

/** This many pages are read at once, which is enough to hide a database's round trips. */
const pagesPerRead = 32;
/**
 * When the outdated pages outnumber the indexed ones by this many, their names are forgotten, and
 * the next search looks at every page.
 */
const longestBacklog = 10_000;

/**
 * Keeps the index of a wiki, and searches it. A change only marks its page as outdated. The page is
 * indexed again when the next search comes.
 */
export class Searcher {
  readonly #index = new WordIndex();
  readonly #pages = new Map<string, IndexedPage>();
  /** The name of each page, by its number in the index. */
  readonly #names = new Map<number, string>();
  readonly #outdated = new Set<string>();
  #lastNumber = 0;
  #unwatch: (() => void) | undefined;
  /** Whether every page of the wiki is either indexed or marked as outdated. */
  #isListed = false;
  /** The settings under which the pages were listed and indexed. */
  #settings: WikiSettings | undefined;
  #isClosed = false;
  /** How many searches are running or waiting. */
  #searches = 0;
  /** Searches take turns, so that none sees a page half indexed. */
  readonly #mutex = new Mutex();

  constructor(private readonly wiki: Wiki) {}

  async find(text: string, options: SearchOptions, onProgress?: Progress): Promise<SearchResult> {
    const terms = parseTerms(text);
    if (terms.length === 0) return { hits: [], total: 0 };
    this.#searches += 1;
    try {
      return await this.#mutex.run(async () => {
        let result = await this.#search(terms, options, onProgress);
        // A page can change between its indexing and the reading of its hits. That page is marked
        // as outdated by now, so a second try finds it as it is.
        if (result.hits.includes(undefined)) result = await this.#search(terms, options);
        return { hits: result.hits.filter((hit) => hit !== undefined), total: result.total };
      });
    } finally {
      this.#searches -= 1;
    }
  }

  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    await this.#mutex.idle();
    this.#unwatch?.();
    await this.#index.close();
  }

  async #search(
    typed: readonly Term[],
    { limit = 20, offset = 0, glob }: SearchOptions,
    onProgress?: Progress,
  ): Promise<{ hits: (Hit | undefined)[]; total: number }> {
    const isWanted = glob === undefined ? undefined : await globMatcher(glob);
    await this.#catchUp(onProgress);
    const wanted = isWanted && [...this.#names].filter(([, name]) => isWanted(name));
    const pages = wanted?.map(([number]) => number);
    const terms = await Promise.all(typed.map((term) => withOtherForms(term, this.#index)));
    const { matches, total } = await this.#index.find(terms, { limit: Math.min(limit, 2 ** 31), offset, pages });
    return { hits: await this.#hitsFor(matches, terms), total };
  }

  async #hitsFor(matches: readonly IndexMatch[], terms: readonly Term[]): Promise<(Hit | undefined)[]> {
    const byPage = new Map<number, IndexMatch[]>(matches.map(({ page }) => [page, []]));
    for (const match of matches) byPage.get(match.page)?.push(match);
    const hits = new Map<IndexMatch, Hit | undefined>();
    const timeSlice = new TimeSlice();
    for (const [number, pageMatches] of byPage) {
      const name = this.#names.get(number) as string;
      const page = await this.#read(name, { cache: true });
      const pageHits = page ? await hitsIn(page, pageMatches, terms) : [undefined];
      for (const [index, match] of pageMatches.entries()) hits.set(match, pageHits[index]);
      if (pageHits.includes(undefined)) this.#outdated.add(name);
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    return matches.map((match) => hits.get(match));
  }

  /**
   * Indexes the pages that are outdated now. Pages that change meanwhile wait for the next search,
   * so that a stream of writes cannot hold this one up.
   */
  async #catchUp(onProgress?: Progress): Promise<void> {
    this.#requireOpen();
    const mark = (pages: readonly string[]): void => {
      for (const page of pages) this.#outdated.add(page);
    };
    this.#unwatch ??= await this.wiki.watch((pages) => {
      mark(pages);
      // Pages that come and go while nobody searches would otherwise leave their names here for ever.
      if (this.#searches > 0 || this.#outdated.size <= this.#pages.size + longestBacklog) return;
      this.#outdated.clear();
      this.#isListed = false;
    });
    const settings = await this.wiki.settings();
    if (!this.#isListed || settings !== this.#settings) mark([...this.#pages.keys(), ...(await this.wiki.pages())]);
    this.#settings = settings;
    this.#isListed = true;

    const names = [...this.#outdated];
    const timeSlice = new TimeSlice();
    for (let done = 0; done < names.length; done += pagesPerRead) {
      onProgress?.(done, names.length);
      const batch = names.slice(done, done + pagesPerRead);
      for (const name of batch) this.#outdated.delete(name);
      try {
        const pages = await Promise.all(batch.map((name) => this.#read(name, { cache: false })));
        for (const [index, name] of batch.entries()) {
          await this.#reindex(name, pages[index], timeSlice);
        }
      } catch (error) {
        mark(batch);
        throw error;
      }
    }
  }

  /** A page that is ignored, may not be read, or is past the size limit, counts as absent. */
  async #read(name: string, options: { cache: boolean }): Promise<Item | undefined> {
    if (this.#settings?.ignored.hasPage(name)) return undefined;
    try {
      return await this.wiki.page(name, options);
    } catch (error) {
      if (error instanceof WikiError && !hasCode(error, 'unavailable') && !isHeapShortage(error)) return undefined;
      throw error;
    }
  }

  async #reindex(name: string, item: Item | undefined, timeSlice: TimeSlice): Promise<void> {
    let page = this.#pages.get(name);
    if (!page) {
      this.#lastNumber += 1;
      page = { number: this.#lastNumber, digests: [] };
      this.#pages.set(name, page);
      this.#names.set(page.number, name);
    }
    await indexPage(this.#index, page, item, () => {
      this.#requireOpen();
      return timeSlice.isUsedUp ? timeSlice.yield() : undefined;
    });
    if (item) return;
    this.#pages.delete(name);
    this.#names.delete(page.number);
  }

  #requireOpen(): void {
    if (this.#isClosed) throw new WikiError('unavailable', 'The wiki was closed.');
  }
}
