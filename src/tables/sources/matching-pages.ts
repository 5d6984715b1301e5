import { hasCode, type Problem, quote } from '../../errors.js';
import { definitions } from '../../formats/registry.js';
import { type Item, readPages, type Wiki } from '../../items/index.js';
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
    return !this.#isReserved(page) && this.pattern.matches(page);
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
    if (!this.#isListed) this.notice(await this.wiki.pages());
    const readings = new Map<string, Reading | PageProblems | undefined>();
    for (let round = 0; round < mostRounds && this.#changed.size > 0; round += 1) {
      const changed = [...this.#changed];
      this.#changed = new Set();
      try {
        const names = await this.#relevant(changed);
        const read = await readPages(this.wiki, names, (page): PageProblems => this.reader.read(page), unreadable);
        for (const [index, name] of names.entries()) readings.set(name, read[index]);
      } catch (error) {
        this.notice([...changed, ...readings.keys()]);
        throw error;
      }
    }
    for (const [name, reading] of readings) {
      if (reading) this.#existing.add(name);
      else this.#existing.delete(name);
      if (reading?.problems.length) this.#problems.set(name, reading.problems);
      else this.#problems.delete(name);
    }
    if (readings.size > 0 || !this.#isListed) await this.reader.apply(readings);
    this.#isListed = true;
  }

  async #relevant(names: readonly string[]): Promise<string[]> {
    const rows = await this.pattern.matching(names.filter((name) => !this.#isReserved(name)));
    return rows.concat(names.filter((name) => this.templateNames.includes(name)));
  }

  #isReserved(name: string): boolean {
    return this.templateNames.includes(name) || name.endsWith('AddForm') || name.endsWith('EditForm');
  }
}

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
  if (!hasCode(error, 'forbidden', 'too_large', 'invalid', 'not_found', 'storage_failed')) throw error;
  return { problems: [{ ...error.toProblem(), resource: name }] };
}
