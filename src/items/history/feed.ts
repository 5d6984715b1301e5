import { LRUCache } from 'lru-cache';
import { hasCode, WikiError } from '../../errors.js';
import { resourceOfPage } from '../../resource/resource.js';
import type { WikiSettings } from '../../settings/wiki-settings.js';
import type { PageStore, StoredChange } from '../../store/page-store.js';
import { TimeSlice } from '../../time-slice.js';
import { globMatcher } from '../address/glob.js';
import type { ReadBytes } from '../model/page-snapshot.js';
import { changedItemsOffLoop } from './changed-items.js';

/** One page's part in one revision. */
export interface Change extends Omit<StoredChange, 'resources'> {
  /** The items that changed; the page itself if it was created or deleted. */
  resources: readonly string[];
}

export interface Changes {
  changes: Change[];
  /** The revision to ask from next time. */
  last: number;
  /** @internal For a follower: when revision `last` was made, if that is known. */
  time?: string;
}

export interface ChangeOptions {
  /** Only pages whose names match. */
  glob?: string;
  /** About how many changes to look at; 1,000 by default. A revision is never split. */
  limit?: number;
}

/**
 * Another process's revision may be recorded just after its files are reported, so followers also look by the clock.
 */
const pollMs = 500;

function historyReplaced(finding: string): WikiError {
  const mend = 'Read what you need afresh, and follow from now.';
  return new WikiError('not_found', `${finding}, so history was begun anew or restored from a backup. ${mend}`);
}

/** The revisions of a wiki in order, by the items that they changed. */
export class Feed {
  /** The items that each recent change touched. Followers share them, since finding them parses the page twice. */
  readonly #resources = new LRUCache<string, Promise<string[]>>({ max: 256 });
  /** The settings under which those were found. */
  #settings: WikiSettings | undefined;

  constructor(
    private readonly store: PageStore,
    private readonly readBytes: ReadBytes,
  ) {}

  /** @throws WikiError `not_found` if history does not reach back, or forward, to `since` */
  async since(since: number, { glob, limit = 1000 }: ChangeOptions): Promise<Changes> {
    const stored = await this.store.history.changesSince(since, limit);
    if (stored.length === 0) {
      const newest = await this.store.history.last();
      if (since > newest) throw historyReplaced(`Revision ${since} is ahead of the newest, which is ${newest}`);
    }
    const settings = await this.store.settings.get();
    if (settings !== this.#settings) this.#resources.clear();
    this.#settings = settings;
    const matches = glob === undefined ? undefined : await globMatcher(glob);
    const changes: Change[] = [];
    const timeSlice = new TimeSlice();
    for (const change of stored) {
      if (timeSlice.isUsedUp) await timeSlice.yield();
      if (matches?.(change.page) ?? true) changes.push({ ...change, resources: await this.#resourcesOf(change) });
    }
    return { changes, last: stored.at(-1)?.rev ?? since };
  }

  /**
   * Batches of changes as they happen, until `signal` aborts. Nothing is read ahead of a slow consumer.
   * The first batch is empty, and comes as soon as `since` and `glob` have proved good.
   * @throws WikiError `not_found` as `since` does, and when history is replaced meanwhile
   */
  async *follow(since: number, glob: string | undefined, signal: AbortSignal | undefined): AsyncGenerator<Changes> {
    // A signal that comes while a batch is being read must not be lost, so it is kept in a flag.
    let isNews = false;
    let wake = (): void => {};
    // The store's watcher has fired, so history may have been replaced though it has not grown.
    let isReported = false;
    const notify = (): void => {
      isNews = true;
      wake();
    };
    const unwatch = await this.store.watch(() => {
      isReported = true;
      notify();
    });
    const timer = setInterval(notify, pollMs);
    signal?.addEventListener('abort', notify);
    try {
      let last = since;
      let time = await this.#timeOf(last);
      // This read only checks `since` and `glob`.
      await this.since(last, { glob, limit: 1 });
      yield { changes: [], last, time };
      while (!signal?.aborted) {
        const wasReported = isReported;
        isNews = false;
        isReported = false;
        const batch = await this.since(last, { glob, limit: 100 });
        const hasMoved = batch.last > last;
        if (hasMoved || wasReported) await this.#requireSameRevision(last, time);
        if (hasMoved) {
          last = batch.last;
          time = batch.changes.find(({ rev }) => rev === last)?.time ?? (await this.#timeOf(last));
          yield { ...batch, time };
        } else if (!isNews) {
          await new Promise<void>((resolve) => {
            wake = resolve;
          });
        }
      }
    } finally {
      signal?.removeEventListener('abort', notify);
      clearInterval(timer);
      unwatch();
    }
  }

  /** A new history can catch up with the old between two looks. Its revisions then differ only in their times. */
  async #requireSameRevision(rev: number, time: string | undefined): Promise<void> {
    if (time === undefined || time === (await this.#timeOf(rev))) return;
    if (rev > (await this.store.history.pruned())) throw historyReplaced(`Revision ${rev} is not the one that it was`);
  }

  /** When a revision was made; undefined if history does not hold it. */
  async #timeOf(rev: number): Promise<string | undefined> {
    if (rev < 1) return undefined;
    try {
      const [change] = await this.store.history.changesSince(rev - 1, 1);
      return change?.rev === rev ? change.time : undefined;
    } catch (error) {
      if (hasCode(error, 'not_found')) return undefined;
      throw error;
    }
  }

  async #resourcesOf({ rev, page, action, resources, time }: StoredChange): Promise<readonly string[]> {
    if (resources) return resources;
    const whole = [resourceOfPage(page)];
    if (action !== 'changed') return whole;
    const key = `${rev} ${time} ${page}`;
    const touched = this.#resources.get(key) ?? this.#compare(page, rev).catch(() => whole);
    this.#resources.set(key, touched);
    return touched;
  }

  async #compare(page: string, rev: number): Promise<string[]> {
    for await (const { before, after } of this.store.history.revisions(page, rev + 1)) {
      if (!before || !after) break;
      return changedItemsOffLoop(this.readBytes(page, before), this.readBytes(page, after));
    }
    return [resourceOfPage(page)];
  }
}
