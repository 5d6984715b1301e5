import { hasCode } from '../errors.js';
import { parseSettings, unreadableSettings } from './parse-settings.js';
import { settingsPage, WikiSettings } from './wiki-settings.js';

/** The settings page as a store gave it, which lets that store tell cheaply whether it has changed. */
interface StoredPage {
  readonly bytes: Buffer;
}

/**
 * For this long, reads trust the last look at the settings page. That spares nearly all of them a look of their own.
 */
const trustedMs = 20;

/** A store's settings, kept up to date with its settings page. They are one object for as long as that is the same. */
export class CurrentSettings {
  #latest = WikiSettings.defaults;
  #page: StoredPage | undefined;
  /** Why the page could not be read, if it could not. */
  #failure: string | undefined;
  #trustedUntil = Number.NEGATIVE_INFINITY;
  /** The newest look that is under way. An older one may have been overtaken by a change. */
  #looking: Promise<WikiSettings> | undefined;
  #looksBegun = 0;
  #newestLookEnded = 0;

  constructor(private readonly readPage: (page: string, known?: StoredPage) => Promise<StoredPage | undefined>) {}

  /** The settings as they were last seen, however long ago. */
  get latest(): WikiSettings {
    return this.#latest;
  }

  /** The settings, if they were seen only a moment ago. */
  get recent(): WikiSettings | undefined {
    return performance.now() < this.#trustedUntil ? this.#latest : undefined;
  }

  /** The settings for a read. They show the store's own commits at once, and other changes a moment later. */
  async get(): Promise<WikiSettings> {
    return this.recent ?? this.#looking ?? this.refresh();
  }

  /** The settings as they are at this moment. */
  refresh(): Promise<WikiSettings> {
    const looking = this.#look().finally(() => {
      if (this.#looking === looking) this.#looking = undefined;
    });
    this.#looking = looking;
    return looking;
  }

  /** Takes note of pages that have changed. */
  notice(pages: readonly string[]): void {
    if (!pages.includes(settingsPage)) return;
    this.#trustedUntil = Number.NEGATIVE_INFINITY;
    this.#looking = undefined;
    this.#newestLookEnded = this.#looksBegun;
  }

  async #look(): Promise<WikiSettings> {
    const number = ++this.#looksBegun;
    let page: StoredPage | undefined;
    let failure: string | undefined;
    try {
      page = await this.readPage(settingsPage, this.#page);
    } catch (error) {
      if (!hasCode(error, 'forbidden', 'too_large')) throw error;
      failure = error.message;
    }
    if (number <= this.#newestLookEnded) return this.get();
    this.#newestLookEnded = number;
    const isSamePage = page === this.#page || (page && this.#page?.bytes.equals(page.bytes));
    if (failure !== this.#failure || !isSamePage) {
      this.#latest = failure
        ? unreadableSettings({ code: 'invalid', detail: failure, offset: 0, line: 1 }, this.#latest)
        : parseSettings(page?.bytes, this.#latest);
    }
    this.#page = page;
    this.#failure = failure;
    this.#trustedUntil = performance.now() + trustedMs;
    return this.#latest;
  }
}
