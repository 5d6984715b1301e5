import { WikiError } from '../../errors.js';
import { parseResource } from '../../resource/resource.js';
import { settingsPage } from '../../settings/wiki-settings.js';
import type { Edit } from './edit.js';
import { updatesLinks } from './link-updater.js';

/** One key for all the spellings that a store may take for a page's name. */
const keyOf = (page: string): string => page.normalize('NFC').toLowerCase().replaceAll(' ', '_');

/** What a write is known to depend on. It decides which writes may be stored ahead of one another. */
export class Footprint {
  /** Every page that an edit may mean, by `keyOf`. */
  readonly pages = new Set<string>();
  /** Set for a write that changes the settings or updates links. It may concern any page, so no write passes it. */
  readonly coversWiki: boolean;

  /** @param isCallback whether a callback decided the edits. It may have read tables without reading their pages. */
  constructor(
    edits: readonly Edit[],
    readonly isCallback: boolean,
  ) {
    for (const edit of edits) {
      this.#addResource(edit.resource);
      if (edit.op === 'rename' && typeof edit.name === 'string') this.pages.add(keyOf(edit.name));
      if (edit.op !== 'move') continue;
      for (const resource of [edit.to, edit.before, edit.after]) this.#addResource(resource);
      if (typeof edit.to === 'string') this.pages.add(keyOf(edit.to));
    }
    this.coversWiki = this.pages.has(settingsPage) || edits.some(updatesLinks);
  }

  #addResource(resource: unknown): void {
    if (typeof resource !== 'string') return;
    try {
      // With a page to start from, a relative address is read in each way that can name another page.
      for (const { page } of parseResource(resource, '')) if (page) this.pages.add(keyOf(page));
    } catch (error) {
      // Staging refuses a malformed address, and names its edit.
      if (!(error instanceof WikiError)) throw error;
    }
  }
}

interface OrderedWrite {
  /** Rises with each write that arrives. */
  readonly order: number;
}

/** The writes that are being staged outside the queue because they take long, and those that have to wait for them. */
export class LongWrites<Write extends OrderedWrite> {
  readonly #staging = new Map<Write, Footprint>();
  #finished: Write[] = [];
  #held: Write[] = [];
  /** For each page, the order of the earliest of these writes that names it. */
  readonly #firstOnPage = new Map<string, number>();
  #first = Infinity;
  #firstOnWiki = Infinity;
  #firstCallback = Infinity;

  /** @param onFinished is called when `takeFinished` has something to give */
  constructor(private readonly onFinished: () => void) {}

  get isEmpty(): boolean {
    return this.#staging.size === 0;
  }

  get hasFinished(): boolean {
    return this.#finished.length > 0;
  }

  /** @param staging never rejects */
  add(write: Write, footprint: Footprint, staging: Promise<unknown>): void {
    this.#staging.set(write, footprint);
    this.#claim(write, footprint);
    void staging.then(() => {
      this.#finished.push(write);
      this.onFinished();
    });
  }

  /**
   * Holds a write back, and answers true, if it must not be stored ahead of an earlier one that is still here.
   * @param pagesRead the pages that its callback has read
   */
  holdIfDependent(write: Write, footprint: Footprint, pagesRead: Iterable<string>): boolean {
    const { order } = write;
    const isBehind = (key: string): boolean => (this.#firstOnPage.get(key) ?? Infinity) < order;
    const isDependent =
      this.#firstOnWiki < order ||
      (footprint.coversWiki && this.#first < order) ||
      (footprint.isCallback && this.#firstCallback < order) ||
      [...footprint.pages].some(isBehind) ||
      [...pagesRead].map(keyOf).some(isBehind);
    if (!isDependent) return false;
    this.#held.push(write);
    this.#claim(write, footprint);
    return true;
  }

  /** The writes whose staging has ended, and all that were held back, which must each be looked at again. */
  takeFinished(): Write[] {
    if (!this.hasFinished) return [];
    const writes = [...this.#finished, ...this.#held];
    for (const write of this.#finished) this.#staging.delete(write);
    this.#finished = [];
    this.#held = [];
    this.#firstOnPage.clear();
    this.#first = this.#firstOnWiki = this.#firstCallback = Infinity;
    for (const [write, footprint] of this.#staging) this.#claim(write, footprint);
    return writes;
  }

  #claim({ order }: Write, { pages, coversWiki, isCallback }: Footprint): void {
    for (const key of pages) this.#firstOnPage.set(key, Math.min(order, this.#firstOnPage.get(key) ?? order));
    this.#first = Math.min(this.#first, order);
    if (coversWiki) this.#firstOnWiki = Math.min(this.#firstOnWiki, order);
    if (isCallback) this.#firstCallback = Math.min(this.#firstCallback, order);
  }
}
