import { hasCode, type Problem, WikiError } from '../../errors.js';
import { type Item, readPageOnce } from '../../items/index.js';
import type { Cache } from '../../memory/cache-budget.js';
import { detached } from '../../memory/detached.js';
import { sizeOfData } from '../../memory/sizes.js';
import { Mutex } from '../../mutex.js';
import type { WikiSettings } from '../../settings/wiki-settings.js';
import { isNamePattern, pagePatternIn } from '../../tables/index.js';
import { TimeSlice } from '../../time-slice.js';
import { mentionsIn } from './mentions.js';
import { mayNameAnyOf, wordsOfTarget } from './name-words.js';
import { isAboutContent, unreadablePage, type WikiView } from './wiki-view.js';

/** What is kept of a page that mentions anything. None of it depends on other pages. */
interface Summary {
  /** The distinct words of its targets, with spaces between. */
  readonly words: string;
  /** Its targets that may be patterns for pages. */
  readonly patterns: readonly string[];
  readonly hasTables: boolean;
  /** Whether a table on it has a `refers_to`, or builds on settings that may have one. */
  readonly mayHaveReferences: boolean;
}

export interface PageQuestion {
  /** The pages that may mention one of these. */
  readonly naming?: readonly string[];
  /** Also the pages with any table, or with one that may have a reference column. */
  readonly tables?: 'all' | 'referring';
  /** Leaves out the pages that have no table. */
  readonly onlyWithTables?: boolean;
}

export interface CandidatePages {
  /** Sorted. */
  readonly pages: readonly string[];
  /** The pages and folders that could not be read. */
  readonly problems: readonly Problem[];
}

/** This many pages are read at once, which is enough to hide a database's round trips. */
const pagesPerRead = 32;
/** With more changes than this to catch up on, all pages are read again. */
const longestBacklog = 50_000;
const cacheKey = 'summaries';

/**
 * Tells which pages are worth reading for references. A change only marks its page as outdated, and the page is read
 * again when the next question comes. The summaries count against the wiki's cache budget, and are made anew if they
 * have had to make room.
 */
export class LinkIndex {
  readonly #cache: Cache<{ summaries: Map<string, Summary>; bytes: number }>;
  readonly #outdated = new Set<string>();
  readonly #mutex = new Mutex();
  #unwatch: (() => void) | undefined;
  #settings: WikiSettings | undefined;
  /** The revision up to which the changed pages have been marked. */
  #revision = 0;
  #isClosed = false;

  constructor(private readonly view: WikiView) {
    this.#cache = view.wiki.cacheBudget.createCache();
  }

  pagesWith({ naming = [], tables, onlyWithTables }: PageQuestion): Promise<CandidatePages> {
    return this.#mutex.run(async () => {
      const problems: Problem[] = [];
      const summaries = await this.#catchUp(problems);
      const mayName = mayNameAnyOf(naming);
      const matchingPatterns = await this.#matchingPatterns(summaries.values(), naming);
      const pages: string[] = [];
      for (const [page, { words, patterns, hasTables, mayHaveReferences }] of summaries) {
        if (onlyWithTables && !hasTables) continue;
        const hasWantedTable = tables === 'all' ? hasTables : tables === 'referring' && mayHaveReferences;
        const isMatched = patterns.some((pattern) => matchingPatterns.has(pattern));
        if (hasWantedTable || isMatched || mayName(words.split(' '))) pages.push(page);
      }
      return { pages: pages.sort(), problems: [...this.view.wiki.listingProblems(''), ...problems] };
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#mutex.idle();
    this.#unwatch?.();
  }

  async #matchingPatterns(summaries: Iterable<Summary>, pages: readonly string[]): Promise<Set<string>> {
    const matching = new Set<string>();
    for (const target of new Set([...summaries].flatMap(({ patterns }) => patterns))) {
      try {
        const pattern = await pagePatternIn(target, this.view.wiki);
        if ((await pattern?.matching(pages))?.length) matching.add(target);
      } catch (error) {
        // A faulty pattern matches nothing, and its table says so.
        if (!isAboutContent(error)) throw error;
      }
    }
    return matching;
  }

  /** Reads the outdated pages. One that cannot be read stays outdated, so each question tries it again. */
  async #catchUp(problems: Problem[]): Promise<Map<string, Summary>> {
    const { wiki } = this.view;
    this.#requireOpen();
    this.#unwatch ??= await wiki.watch((pages) => this.#mark(pages));
    const settings = await wiki.settings();
    let kept = settings === this.#settings ? this.#cache.get(cacheKey) : undefined;
    if (kept && !(await this.#markRecentWrites())) kept = undefined;
    if (!kept) {
      this.#cache.delete(cacheKey);
      this.#settings = settings;
      // The list may lack a page that another process has just created, so the latest revisions are looked at too.
      this.#revision = Math.max((await wiki.revision()) - 100, 0);
      await this.#markRecentWrites();
      for (const page of await wiki.pages()) this.#outdated.add(page);
      kept = { summaries: new Map(), bytes: 0 };
    }

    const names = [...this.#outdated];
    this.#outdated.clear();
    const timeSlice = new TimeSlice();
    try {
      for (let done = 0; done < names.length; done += pagesPerRead) {
        this.#requireOpen();
        const batch = names.slice(done, done + pagesPerRead).filter((name) => !settings.ignored.hasPage(name));
        const summaries = await Promise.all(batch.map((name) => this.#read(name, problems)));
        for (const [index, name] of batch.entries()) {
          const summary = summaries[index];
          kept.bytes += sizeOfEntry(name, summary) - sizeOfEntry(name, kept.summaries.get(name));
          if (summary) kept.summaries.set(detached(name), summary);
          else kept.summaries.delete(name);
        }
        if (timeSlice.isUsedUp) await timeSlice.yield();
      }
    } catch (error) {
      this.#cache.delete(cacheKey);
      throw error;
    }
    this.#cache.set(cacheKey, kept, kept.bytes);
    return kept.summaries;
  }

  #mark(pages: readonly string[]): void {
    for (const page of pages) this.#outdated.add(page);
    if (this.#outdated.size <= longestBacklog) return;
    // Pages that come and go while nobody asks would otherwise leave their names here for ever.
    this.#outdated.clear();
    this.#settings = undefined;
  }

  /**
   * The watcher may take a second to report a write of another process, while history has it at once.
   * @returns false if history cannot tell, as it was pruned or restored, or too much has changed
   */
  async #markRecentWrites(): Promise<boolean> {
    const { wiki } = this.view;
    const latest = await wiki.revision();
    if (latest <= this.#revision) return latest === this.#revision;
    try {
      const changes = await wiki.storedChanges(this.#revision, longestBacklog);
      for (const { page } of changes) this.#outdated.add(page);
      this.#revision = latest;
      return changes.length < longestBacklog;
    } catch (error) {
      if (!hasCode(error, 'not_found')) throw error;
      this.#revision = latest;
      return false;
    }
  }

  async #read(name: string, problems: Problem[]): Promise<Summary | undefined> {
    try {
      const page = await readPageOnce(this.view.wiki, name);
      return page && (await summaryOf(page, this.view));
    } catch (error) {
      if (!isAboutContent(error)) throw error;
      this.#outdated.add(name);
      problems.push(unreadablePage(name, error));
      return undefined;
    }
  }

  #requireOpen(): void {
    if (this.#isClosed) throw new WikiError('unavailable', 'The wiki was closed.');
  }
}

const sizeOfEntry = (name: string, summary: Summary | undefined): number => (summary ? sizeOfData([name, summary]) : 0);

async function summaryOf(page: Item, { wiki, registry }: WikiView): Promise<Summary | undefined> {
  const { mentions, tables, tableCalls } = await mentionsIn(page, wiki, registry);
  const hasTables = tables.length + tableCalls.length > 0;
  if (mentions.length === 0 && !hasTables) return undefined;
  const sources = mentions.filter(({ type }) => type === 'table').map(({ target }) => target);
  return detached({
    words: [...new Set(mentions.flatMap(({ target }) => wordsOfTarget(target)))].join(' '),
    patterns: [...new Set(sources.filter(isNamePattern))],
    hasTables,
    mayHaveReferences: mentions.some(({ setting }) => setting !== undefined && setting !== 'source_spec'),
  });
}
