import { hasCode, WikiError } from '../errors.js';
import { globMatcher, type Item, type Wiki } from '../items/index.js';
import type { Progress } from '../progress.js';
import { TimeSlice } from '../time-slice.js';
import { hitsIn } from './hits.js';
import { type IndexedPage, indexPage } from './page-indexer.js';
import type { Hit, SearchOptions, SearchResult } from './search-result.js';
import { parseTerms, type Term } from './terms.js';
import { type Match, WordIndex } from './word-index.js';

/** Enough to hide a database's round trips. */
const pagesPerRead = 32;
/** With this many more marked pages than indexed ones, the marks are dropped and the next search looks at every page. */
const longestBacklog = 10_000;

/** Keeps the index of a wiki. A change only marks its page, which is indexed again when the next search comes. */
export class Searcher {
  readonly #index = new WordIndex();
  readonly #pages = new Map<string, IndexedPage>();
  readonly #names = new Map<number, string>();
  readonly #outdated = new Set<string>();
  #lastNumber = 0;
  #unwatch: (() => void) | undefined;
  #isListed = false;
  #isClosed = false;
  /** How many searches are running or waiting. */
  #searches = 0;
  /** Searches take turns, so that none sees a page half indexed. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly wiki: Wiki) {}

  async find(text: string, options: SearchOptions, onProgress?: Progress): Promise<SearchResult> {
    const terms = parseTerms(text);
    if (terms.length === 0) return { hits: [], total: 0 };
    this.#searches += 1;
    const result = this.#turn.then(async () => {
      const first = await this.#search(terms, options, onProgress);
      // A page can change between its indexing and the reading of its hits. It is marked by then.
      const { hits, total } = first.hits.includes(undefined) ? await this.#search(terms, options) : first;
      return { hits: hits.filter((hit) => hit !== undefined), total };
    });
    this.#turn = result.catch(() => {});
    return result.finally(() => {
      this.#searches -= 1;
    });
  }

  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    await this.#turn;
    this.#unwatch?.();
    await this.#index.close();
  }

  async #search(
    terms: readonly Term[],
    { limit = 20, offset = 0, glob }: SearchOptions,
    onProgress?: Progress,
  ): Promise<{ hits: (Hit | undefined)[]; total: number }> {
    const isWanted = glob === undefined ? undefined : await globMatcher(glob);
    await this.#catchUp(onProgress);
    const pages = isWanted && [...this.#names].filter(([, name]) => isWanted(name)).map(([number]) => number);
    const { matches, total } = await this.#index.find(terms, { limit: Math.min(limit, 2 ** 31), offset, pages });
    return { hits: await this.#hitsFor(matches, terms), total };
  }

  async #hitsFor(matches: readonly Match[], terms: readonly Term[]): Promise<(Hit | undefined)[]> {
    const byPage = new Map<number, Match[]>(matches.map(({ page }) => [page, []]));
    for (const match of matches) byPage.get(match.page)?.push(match);
    const hits = new Map<Match, Hit | undefined>();
    const timeSlice = new TimeSlice();
    for (const [number, own] of byPage) {
      const name = this.#names.get(number) as string;
      const page = await this.#read(name, true);
      const found = page ? await hitsIn(page, own, terms) : [undefined];
      for (const [at, match] of own.entries()) hits.set(match, found[at]);
      if (found.includes(undefined)) this.#outdated.add(name);
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    return matches.map((match) => hits.get(match));
  }

  /** Indexes the pages that are marked now. Those that are marked meanwhile wait, so that writers cannot hold it up. */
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
    if (!this.#isListed) mark([...this.#pages.keys(), ...(await this.wiki.pages())]);
    this.#isListed = true;
    const [names, timeSlice] = [[...this.#outdated], new TimeSlice()];
    for (let done = 0; done < names.length; done += pagesPerRead) {
      onProgress?.(done, names.length);
      const some = names.slice(done, done + pagesPerRead);
      for (const name of some) this.#outdated.delete(name);
      try {
        const pages = await Promise.all(some.map((name) => this.#read(name, false)));
        for (const [at, name] of some.entries()) await this.#replace(name, pages[at], timeSlice);
      } catch (error) {
        mark(some);
        throw error;
      }
    }
  }

  /** A page that may not be read, or is past the size limit, counts as absent. */
  async #read(name: string, cache: boolean): Promise<Item | undefined> {
    try {
      return await this.wiki.page(name, { cache });
    } catch (error) {
      if (error instanceof WikiError && !hasCode(error, 'unavailable')) return undefined;
      throw error;
    }
  }

  async #replace(name: string, item: Item | undefined, timeSlice: TimeSlice): Promise<void> {
    const page = this.#pages.get(name) ?? { number: ++this.#lastNumber, digests: [] };
    this.#pages.set(name, page);
    this.#names.set(page.number, name);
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
