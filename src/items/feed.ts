import { LRUCache } from 'lru-cache';
import { Pace } from '../pace.js';
import { printResource } from '../resource/resource.js';
import type { PageStore, StoredChange } from '../store/page-store.js';
import { changedItems } from './changed-items.js';
import { globMatcher } from './glob.js';
import { Snapshot } from './snapshot.js';

/** One page's part in one revision. */
export interface Change extends Omit<StoredChange, 'resources'> {
  /** The items that changed; the page itself if it was created or deleted. */
  resources: readonly string[];
}

export interface Changes {
  changes: Change[];
  /** The revision to ask from next time. */
  last: number;
}

export interface ChangeOptions {
  /** Only pages whose names match. */
  glob?: string;
  /** About how many changes to look at; 1,000 by default. A revision is never split. */
  limit?: number;
}

/** Another process's revision may be recorded just after its files are reported, so followers also look by the clock. */
const pollMs = 500;

/** The revisions of a wiki in order, by the items that they changed. */
export class Feed {
  /** Shared by all followers, since working this out means parsing the page twice. */
  readonly #resources = new LRUCache<string, Promise<string[]>>({ max: 256 });

  constructor(
    private readonly store: PageStore,
    private readonly nesting: number,
  ) {}

  async since(since: number, { glob, limit = 1000 }: ChangeOptions): Promise<Changes> {
    const stored = await this.store.history.changesSince(since, limit);
    const matches = glob === undefined ? undefined : await globMatcher(glob);
    const changes: Change[] = [];
    const pace = new Pace();
    for (const change of stored) {
      if (pace.due) await pace.rest();
      if (matches?.(change.page) ?? true) changes.push({ ...change, resources: await this.#resourcesOf(change) });
    }
    return { changes, last: stored.at(-1)?.rev ?? Math.min(since, await this.store.history.last()) };
  }

  /** Batches of changes as they happen, until `signal` aborts. Nothing is read ahead of a slow consumer. */
  async *follow(since: number, glob: string | undefined, signal: AbortSignal | undefined): AsyncGenerator<Changes> {
    let [isNews, wake] = [false, (): void => {}];
    const notify = (): void => {
      isNews = true;
      wake();
    };
    const unwatch = await this.store.watch(notify);
    const timer = setInterval(notify, pollMs);
    signal?.addEventListener('abort', notify);
    try {
      for (let last = since; !signal?.aborted; ) {
        isNews = false;
        const batch = await this.since(last, { glob, limit: 100 });
        const hasMoved = batch.last > last;
        last = batch.last;
        if (hasMoved) yield batch;
        else if (!isNews)
          await new Promise<void>((resolve) => {
            wake = resolve;
          });
      }
    } finally {
      signal?.removeEventListener('abort', notify);
      clearInterval(timer);
      unwatch();
    }
  }

  async #resourcesOf({ rev, page, action, resources, time }: StoredChange): Promise<readonly string[]> {
    if (resources) return resources;
    const whole = [printResource({ page, path: [] })];
    if (action !== 'changed') return whole;
    const key = `${rev} ${time} ${page}`;
    const found = this.#resources.get(key) ?? this.#compare(page, rev).catch(() => whole);
    this.#resources.set(key, found);
    return found;
  }

  async #compare(page: string, rev: number): Promise<string[]> {
    for await (const { before, after } of this.store.history.revisions(page, rev + 1)) {
      if (before && after)
        return changedItems(Snapshot.of(page, before, this.nesting), Snapshot.of(page, after, this.nesting));
      break;
    }
    return [printResource({ page, path: [] })];
  }
}
