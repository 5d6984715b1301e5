import { globPrefix, type Wiki } from '../items/index.js';
import type { Progress } from '../progress.js';
import type { SearchOptions, SearchResult } from './search-result.js';
import type { Searcher } from './searcher.js';

/** Full-text search of one wiki. Nothing is loaded, watched or indexed before the first search. */
export class Search {
  #loading: Promise<Searcher> | undefined;

  /** @internal */
  constructor(private readonly wiki: Wiki) {}

  /**
   * Finds the items that hold every word of `text`. `"Two words"` is a phrase, and `word*` a
   * prefix. A plain word also finds its other English forms, which rank after the exact one.
   */
  async find(text: string, options: SearchOptions = {}, onProgress?: Progress): Promise<SearchResult> {
    this.#loading ??= import('./searcher.js').then(({ Searcher }) => new Searcher(this.wiki));
    const searcher = await this.#loading;
    const result = await searcher.find(text, options, onProgress);
    const problems = this.wiki.listingProblems(globPrefix(options.glob));
    return problems.length > 0 ? { ...result, problems } : result;
  }

  /** @internal */
  async close(): Promise<void> {
    const searcher = await this.#loading;
    await searcher?.close();
  }
}
