import { hasCode, type Problem, quote } from '../../errors.js';
import { definitions } from '../../formats/registry.js';
import { type Item, readPages, type Wiki } from '../../items/index.js';
import { forEachInSlices, isHeapShortage } from '../../memory/heap-guard.js';
import type { NamePattern } from '../pattern/name-pattern.js';

/** One update reads pages that keep changing at most this many times. */
const mostRounds = 4;

/** What a source makes of its pages. */
export interface PageReader<Reading> {
  /** The reading must hold nothing of the parsed page, which can then be freed. */
  read(page: Item): Reading;
  /** Takes in what has changed. A page that is gone has no reading. */
  apply(readings: ReadonlyMap<string, Reading | PageProblems | undefined>): Promise<void>;
}

export interface PageProblems {
  readonly problems: readonly Problem[];
}

/** Follows the pages that a pattern matches. Each is read once, and again only when it has changed. */
export class MatchingPages<Reading extends PageProblems> {
  /** The names that a template page may have, the preferred one first. */
  readonly templateNames: readonly string[];
  #isListed = false;
  #changed = new Set<string>();
  #updating: Promise<void> = Promise.resolve();
  readonly #existing = new Set<string>();
  readonly #problems = new Map<string, readonly Problem[]>();

  /** @param isWikiDb whether the pages are read as markup, so that a template has no extension */
  constructor(
    private readonly wiki: Wiki,
    private readonly spec: string,
    readonly pattern: NamePattern,
    isWikiDb: boolean,
    private readonly reader: PageReader<Reading>,
  ) {
    const stems = [`${pattern.prefix}template`, `${pattern.prefix}_template`];
    const extensions = isWikiDb ? [''] : ['', ...definitions.flatMap((definition) => definition.extensions ?? [])];
    this.templateNames = stems.flatMap((stem) => extensions.map((extension) => stem + extension));
  }

  get backlog(): number {
    return this.#changed.size;
  }

  /** The problems of all pages, in page order. */
  get problems(): Problem[] {
    if (this.#existing.size === 0) return [noMatchProblem(this.spec)];
    return distinctProblems([...this.#problems.keys()].sort().flatMap((name) => this.#problems.get(name) ?? []));
  }

  /** Whether a page of this name gives rows, which a template and a form do not. */
  givesRows(page: string): boolean {
    return !this.templateNames.includes(page) && !isForm(page) && this.pattern.matches(page);
  }

  dependsOn(page: string): boolean {
    return page.startsWith(this.pattern.prefix);
  }

  notice(pages: readonly string[]): void {
    for (const page of pages) if (this.dependsOn(page)) this.#changed.add(page);
  }

  /** Resolves when the reader has been given every change that is known so far. */
  update(): Promise<void> {
    const update = (): Promise<void> => this.#update();
    if (!this.#isListed || this.#changed.size > 0) this.#updating = this.#updating.then(update, update);
    return this.#updating;
  }

  /**
   * Reads first, and then hands over all readings at one stroke, so that no query sees half of a write. A write that
   * lands during the reading may have been caught halfway, so its pages are read too.
   */
  async #update(): Promise<void> {
    const readings = new Map<string, Reading | PageProblems | undefined>();
    let changed: readonly string[] = [];
    try {
      for (let round = 0; round < mostRounds; round += 1) {
        const listed = round === 0 && !this.#isListed ? await this.wiki.pages() : [];
        changed = [...this.#changed];
        this.#changed = new Set();
        if (listed.length + changed.length === 0) break;
        await this.#read(listed, readings);
        await this.#read(changed, readings);
      }
      await forEachInSlices(readings, ([name, reading]) => {
        if (reading) this.#existing.add(name);
        else this.#existing.delete(name);
        if (reading?.problems.length) this.#problems.set(name, reading.problems);
        else this.#problems.delete(name);
      });
      if (readings.size > 0 || !this.#isListed) await this.reader.apply(readings);
    } catch (error) {
      this.notice([...changed, ...readings.keys()]);
      throw error;
    }
    this.#isListed = true;
  }

  /** Reads those of the pages that give rows or are templates. */
  async #read(pages: readonly string[], readings: Map<string, Reading | PageProblems | undefined>): Promise<void> {
    const candidates: string[] = [];
    const templates: string[] = [];
    await forEachInSlices(pages, (name) => {
      if (!this.dependsOn(name)) return;
      if (this.templateNames.includes(name)) templates.push(name);
      else if (!isForm(name)) candidates.push(name);
    });
    const names = (await this.pattern.matching(candidates)).concat(templates);
    const read = await readPages(this.wiki, names, (page): PageProblems => this.reader.read(page), unreadable);
    await forEachInSlices(names, (name, index) => readings.set(name, read[index]));
  }
}

const isForm = (name: string): boolean => name.endsWith('AddForm') || name.endsWith('EditForm');

export const noMatchProblem = (pattern: string): Problem => ({
  code: 'not_found',
  detail: `No page matches the pattern ${quote(pattern)} of the source_spec. A pattern must fit a page's whole name.`,
});

/** Lists each problem once. A mistake in the wiki's settings, for one, is the same for every page that it concerns. */
export function distinctProblems(problems: readonly Problem[]): Problem[] {
  const keyOf = ({ resource, line, column, detail }: Problem): string => `${line} ${column} ${resource} ${detail}`;
  return [...new Map(problems.map((problem) => [keyOf(problem), problem])).values()];
}

/** A page that cannot be read is a problem of the table. A store that cannot be reached fails the query. */
function unreadable(name: string, error: unknown): PageProblems {
  if (isHeapShortage(error)) throw error;
  if (!hasCode(error, 'forbidden', 'too_large', 'invalid', 'not_found', 'storage_failed')) throw error;
  return { problems: [{ ...error.toProblem(), resource: name }] };
}
