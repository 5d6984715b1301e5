import { setTimeout as sleep } from 'node:timers/promises';
import { WikiError } from '../../errors.js';
import type { Limits } from '../../limits.js';
import { type PageChange, PageChanged, type PageStore } from '../../store/page-store.js';
import { keepsChanging, longestWaitForStillMs } from '../../store/refusals.js';
import { TimeSlice } from '../../time-slice.js';
import type { ReadPage } from '../address/locate-page.js';
import type { PageSnapshot } from '../model/page-snapshot.js';
import type { PageCache } from '../read/page-cache.js';
import type { Edit } from './edit.js';
import { Postponed } from './postponed.js';
import { Stage } from './stage.js';
import { editFromCaller } from './validate-edit.js';

export interface WriteOptions {
  /** Check everything and answer as usual, but store nothing. */
  dryRun?: boolean;
  /** Kept in history. */
  message?: string;
  author?: string;
  /** @internal Lifts the limit on the number of edits. */
  unlimited?: boolean;
  /** @internal Replacing or deleting a whole page needs `ifMatch`. */
  guardPages?: boolean;
}

/**
 * The edits of a write, or a function that decides them from what it reads. The function runs while no other write of
 * this wiki is in progress, and runs again if a page that it edits was changed from outside. It must not write.
 */
export type Edits = readonly Edit[] | (() => readonly Edit[] | Promise<readonly Edit[]>);

export interface CommittedWrite {
  readonly stage: Stage;
  /** Null if nothing was stored. */
  readonly revision: number | null;
}

interface Request {
  readonly edits: Edits;
  readonly options: WriteOptions;
  /** When the write first had to wait for a page to be still. */
  waitingSince?: number;
  resolve(written: CommittedWrite): void;
  reject(error: unknown): void;
}

type Attempt = { request: Request; stage: Stage; changes: PageChange[] } | { request: Request; error: unknown };

const mostWritesPerCommit = 256;
const longestContentionMs = 30_000;
/** How long a postponed write keeps later writes to its pages waiting behind it. */
const longestHoldUpMs = 1000;

/**
 * Orders a wiki's writes. Those that arrive while a commit is in progress are staged one upon the other and share the
 * next commit. If someone else got to a page first, they are staged again on what is there now.
 */
export class WriteQueue {
  readonly #queue: Request[] = [];
  #draining: Promise<void> | undefined;
  readonly #postponed = new Postponed<Request>();
  /** While a function decides its edits: the pages read meanwhile, as first seen. */
  #observed: Map<string, PageSnapshot | undefined> | undefined;

  constructor(
    private readonly store: PageStore,
    private readonly cache: PageCache,
    private readonly limits: Limits,
  ) {}

  write(edits: Edits, options: WriteOptions): Promise<CommittedWrite> {
    return new Promise((resolve, reject) => {
      this.#queue.push({ edits, options, resolve, reject });
      this.#postponed.interrupt();
      this.#draining ??= this.#drain();
    });
  }

  /** Tells of a page that was read, so that edits decided from it are based on that very text. */
  observe(page: string, snapshot: PageSnapshot | undefined): void {
    if (this.#observed && !this.#observed.has(page)) this.#observed.set(page, snapshot);
  }

  async idle(): Promise<void> {
    await this.#draining;
  }

  async #drain(): Promise<void> {
    while (this.#queue.length || this.#postponed.length) {
      if (!this.#queue.length) await this.#postponed.waitUntilDue();
      this.#queue.unshift(...this.#postponed.takeIfDue());
      // A function reads what is stored, so it can only be the first of a group.
      const isBoundary = (request: Request, index: number): boolean =>
        index === mostWritesPerCommit || (index > 0 && typeof request.edits === 'function');
      const boundary = this.#queue.findIndex(isBoundary);
      await this.#run(this.#queue.splice(0, boundary < 0 ? this.#queue.length : boundary));
    }
    this.#draining = undefined;
  }

  async #run(requests: readonly Request[]): Promise<void> {
    const deadline = Date.now() + longestContentionMs;
    for (let round = 0, group = requests; ; round += 1) {
      const attempts = await this.#stageAll(group);
      group = attempts.map(({ request }) => request);
      try {
        return await this.#commit(attempts);
      } catch (error) {
        if (error instanceof PageChanged && Date.now() < deadline) {
          // Random, so that two processes do not keep getting in each other's way.
          if (round > 0) await sleep(Math.random() * Math.min(round, 10));
        } else if (group.length > 1 && isOneWritesFault(error)) {
          for (const request of group) await this.#run([request]);
          return;
        } else {
          for (const request of group) request.reject(error instanceof PageChanged ? keepsChanging(error.page) : error);
          return;
        }
      }
    }
  }

  /** Stages each write on those before it. The answer leaves out the writes that were postponed. */
  async #stageAll(group: readonly Request[]): Promise<Attempt[]> {
    const staged = new Map<string, PageSnapshot | undefined>();
    const attempts: Attempt[] = [];
    const timeSlice = new TimeSlice();
    for (const request of group) {
      const pagesRead = new Set<string>();
      try {
        const stage = await this.#stage(request, staged, pagesRead, timeSlice);
        const proposed = stage.pages.changes();
        const changes = request.options.dryRun ? [] : proposed;
        if (await this.#postponeIfNotStill(request, pagesRead, timeSlice)) continue;
        for (const { page } of changes) staged.set(page, stage.pages.latest(page));
        attempts.push({ request, stage, changes });
      } catch (error) {
        // A refusal may rest on a half-saved page too.
        if (!(await this.#postponeIfNotStill(request, pagesRead, timeSlice))) attempts.push({ request, error });
      }
    }
    return attempts;
  }

  /**
   * A write that has read a page which an editor may be in the middle of saving is staged again later, and other writes
   * pass it meanwhile. Later writes to the pages that it has read wait behind it, which keeps their order.
   */
  async #postponeIfNotStill(request: Request, pages: ReadonlySet<string>, timeSlice: TimeSlice): Promise<boolean> {
    let longest = { page: '', waitMs: 0 };
    for (const page of pages) {
      const waitMs = (await this.store.msUntilStill?.(page)) ?? 0;
      if (waitMs > longest.waitMs) longest = { page, waitMs };
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    if (longest.waitMs === 0 && !this.#postponed.touchesAny(pages)) return false;
    request.waitingSince ??= performance.now();
    const waitedMs = performance.now() - request.waitingSince;
    if (longest.waitMs > 0 && waitedMs > longestWaitForStillMs) request.reject(keepsChanging(longest.page));
    else this.#postponed.add(request, waitedMs < longestHoldUpMs ? pages : [], longest.waitMs);
    return true;
  }

  /** @param pagesRead gets the name of each page that the write reads, also if it then fails */
  async #stage(
    { edits, options }: Request,
    staged: Map<string, PageSnapshot | undefined>,
    pagesRead: Set<string>,
    timeSlice: TimeSlice,
  ): Promise<Stage> {
    const [list, known] = typeof edits === 'function' ? await this.#decide(edits, pagesRead) : [edits, staged];
    const { store, limits, cache } = this;
    if (list.length > limits.edits && !options.unlimited) {
      throw new WikiError('too_large', `A write may hold ${limits.edits} edits.`, { limit: limits.edits });
    }
    const read: ReadPage = async (page) => {
      pagesRead.add(page);
      return known.has(page) ? known.get(page) : cache.read(page);
    };
    const stage = new Stage({ store, limits, read, guardPages: options.guardPages ?? false });
    await stage.applyAll(
      list.map((edit) => editFromCaller(edit, limits.nesting)),
      timeSlice,
    );
    return stage;
  }

  async #decide(
    decide: Extract<Edits, () => unknown>,
    pagesRead: Set<string>,
  ): Promise<[readonly Edit[], Map<string, PageSnapshot | undefined>]> {
    const observed = new Map<string, PageSnapshot | undefined>();
    this.#observed = observed;
    try {
      return [await decide(), observed];
    } finally {
      this.#observed = undefined;
      for (const page of observed.keys()) pagesRead.add(page);
    }
  }

  /** No one is answered before the commit, since even a refusal may rest on an earlier write of the group. */
  async #commit(attempts: readonly Attempt[]): Promise<void> {
    const transactions = attempts.flatMap((attempt) => {
      if ('error' in attempt || !attempt.changes.length) return [];
      const { author, message } = attempt.request.options;
      return [{ changes: attempt.changes, author, message }];
    });
    const revisions = (transactions.length ? await this.store.commit(transactions) : []).values();
    for (const attempt of attempts) {
      if ('error' in attempt) {
        attempt.request.reject(attempt.error);
        continue;
      }
      const { stage, changes, request } = attempt;
      for (const { page } of changes) {
        const snapshot = stage.pages.latest(page);
        if (snapshot) this.cache.offer(snapshot);
      }
      request.resolve({ stage, revision: changes.length ? (revisions.next().value ?? null) : null });
    }
  }
}

/** When a store cannot be reached, it may not know whether the commit landed. Trying again could apply it twice. */
const isOneWritesFault = (error: unknown): boolean => error instanceof WikiError && error.code !== 'unavailable';
