import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { WikiError } from '../../errors.js';
import type { Limits } from '../../limits.js';
import { settingsPage, type WikiSettings } from '../../settings/wiki-settings.js';
import { sameBytes } from '../../store/history/stored-snapshot.js';
import { type PageChange, PageChanged, type PageStore, type Transaction } from '../../store/page-store.js';
import { keepsChanging, longestWaitForStillMs } from '../../store/refusals.js';
import { TimeSlice } from '../../time-slice.js';
import type { ReadPage } from '../address/locate-page.js';
import type { PageCache } from '../read/page-cache.js';
import type { Edit } from './edit.js';
import { asPartOf, KeyedWrite } from './keyed-write.js';
import type { LinkUpdater } from './link-updater.js';
import { Footprint, LongWrites } from './long-writes.js';
import { Postponed } from './postponed.js';
import type { ReadSet, ReadSetRecorder } from './read-set.js';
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
  /** @internal Does the work of `updateLinks`. */
  linkUpdater?: LinkUpdater;
}

/**
 * The edits of a write, or a function that decides them from what it reads. The function runs while no other write of
 * this wiki is being stored, and runs again if a page that it edits has changed since, or if it turns out to have read
 * a page that an earlier write has yet to change. It must not write.
 */
export type Edits = readonly Edit[] | (() => readonly Edit[] | Promise<readonly Edit[]>);

export interface CommittedWrite {
  readonly stage: Stage;
  /** Null if nothing was stored. */
  readonly revision: number | null;
}

interface QueuedWrite {
  /** Rises with each write that arrives. */
  readonly order: number;
  readonly edits: Edits;
  readonly options: WriteOptions;
  /** Set if a request with an idempotency key makes the write. */
  readonly keyed: KeyedWrite | undefined;
  /** When the write first had to wait for a page to be still. */
  waitingSince?: number;
  /** A staging that took long, and so went on outside the queue. */
  longStaging?: Staging;
  timesPassed: number;
  resolve(committed: CommittedWrite): void;
  reject(error: unknown): void;
}

/** A write that has been staged, or the reason why it was refused. */
type StagedWrite = { write: QueuedWrite; stage: Stage; changes: PageChange[] } | { write: QueuedWrite; error: unknown };

/** One attempt to stage a write. */
interface Staging {
  readonly settings: WikiSettings;
  /** Each page that the write has read, also if it then failed. */
  readonly readSet: ReadSet;
  /** Those of the pages that its edits have asked for. */
  readonly basePages: ReadSet;
  readonly result: Promise<StagedWrite>;
}

/** After this long, a write is staged on outside the queue. */
const longStagingMs = 100;
/** A long write whose pages keep changing from outside stays in the queue in the end, where it contends for them. */
const mostTimesPassed = 3;
const mostWritesPerCommit = 256;
const longestContentionMs = 30_000;
/** How long a postponed write keeps later writes to its pages waiting behind it. */
const longestHoldUpMs = 1000;

/**
 * Orders a wiki's writes. Those that arrive while a commit is in progress form a group: each is staged on the result of
 * the one before, and they share the next commit. If another process changed one of the pages first, the group is
 * staged again on what is there now. A write that takes long to stage leaves its group, and rejoins the queue when it
 * is ready. Later writes pass it meanwhile, unless they may depend on it.
 */
export class WriteQueue {
  readonly #queue: QueuedWrite[] = [];
  readonly #postponed = new Postponed<QueuedWrite>();
  readonly #long = new LongWrites<QueuedWrite>(() => this.#postponed.interrupt());
  #arrivals = 0;
  #draining: Promise<void> | undefined;
  /** The settings that the last group started with. */
  #settings: WikiSettings | undefined;

  constructor(
    private readonly store: PageStore,
    private readonly cache: PageCache,
    private readonly limits: Limits,
    private readonly reads: ReadSetRecorder,
  ) {}

  write(edits: Edits, options: WriteOptions): Promise<CommittedWrite> {
    return new Promise((resolve, reject) => {
      const keyed = options.dryRun ? undefined : KeyedWrite.pending;
      this.#arrivals += 1;
      this.#queue.push({ order: this.#arrivals, edits, options, keyed, timesPassed: 0, resolve, reject });
      this.#postponed.interrupt();
      this.#draining ??= this.#drain();
    });
  }

  /** Resolves when every write so far has been answered. */
  async idle(): Promise<void> {
    await this.#draining;
  }

  async #drain(): Promise<void> {
    while (this.#queue.length > 0 || this.#postponed.length > 0 || !this.#long.isEmpty) {
      if (this.#queue.length === 0 && !this.#long.hasFinished) await this.#postponed.waitUntilDue();
      await this.#gather();
      const returning = [...this.#postponed.takeIfDue(), ...this.#long.takeFinished()];
      for (const write of returning) this.#queue.push(write);
      if (returning.length > 0) this.#queue.sort((a, b) => a.order - b.order);
      // A write given as a callback reads the stored pages, so it starts a new group: it would not see edits that were
      // staged before it.
      const startsNextGroup = (write: QueuedWrite, index: number): boolean =>
        index === mostWritesPerCommit || (index > 0 && typeof write.edits === 'function');
      const end = this.#queue.findIndex(startsNextGroup);
      await this.#runGroup(this.#queue.splice(0, end < 0 ? this.#queue.length : end));
    }
    this.#draining = undefined;
  }

  /**
   * Waits for as long as each turn of the event loop brings more writes. Much of a commit's cost is the same for any
   * number of them, and clients that have just been answered send their next writes at once.
   */
  async #gather(): Promise<void> {
    // The first pause may end before the event loop has looked at its sockets.
    await nextTurn();
    for (let known = -1; known < this.#queue.length && this.#queue.length < mostWritesPerCommit; ) {
      known = this.#queue.length;
      await nextTurn();
    }
  }

  async #runGroup(writes: readonly QueuedWrite[]): Promise<void> {
    const deadline = Date.now() + longestContentionMs;
    let group = writes;
    for (let attempt = 0; ; attempt += 1) {
      const staged = await this.#stageGroup(group);
      group = staged.map(({ write }) => write);
      try {
        return await this.#commit(staged);
      } catch (error) {
        if (error instanceof PageChanged && Date.now() < deadline) {
          // The pause is random, so that two processes do not keep getting in each other's way.
          if (attempt > 0) await sleep(Math.random() * Math.min(attempt, 10));
          continue;
        }
        // The store may have refused just one write of the group, so each is tried alone. But a store that could not be
        // reached may have stored the commit after all, and trying again would apply it twice.
        if (group.length > 1 && error instanceof WikiError && error.code !== 'unavailable') {
          for (const write of group) await this.#runGroup([write]);
          return;
        }
        for (const write of group) write.reject(error instanceof PageChanged ? keepsChanging(error.page) : error);
        return;
      }
    }
  }

  /** Stages each write on those before it. The answer leaves out the writes that have to wait or take long. */
  async #stageGroup(group: readonly QueuedWrite[]): Promise<StagedWrite[]> {
    const stagedPages: ReadSet = new Map();
    const stagedWrites: StagedWrite[] = [];
    const timeSlice = new TimeSlice();
    let settings: WikiSettings;
    try {
      settings = await this.#stillSettings();
    } catch (error) {
      return group.map((write) => ({ write, error }));
    }
    for (const write of group) {
      const staging = await this.#stageUnlessPassed(write, stagedPages, settings, timeSlice);
      if (!staging) continue;
      const staged = await staging.result;
      // A refusal is postponed too, since it may rest on a half-saved page.
      if (await this.#postponeIfNotStill(write, [...staging.readSet.keys()], timeSlice)) continue;
      stagedWrites.push(staged);
      if ('error' in staged) continue;
      for (const { page } of staged.changes) stagedPages.set(page, staged.stage.pages.latest(page));
      if (staged.changes.length > 0) settings = staged.stage.pages.settings;
    }
    return stagedWrites;
  }

  /** The settings as they are now. If they have just changed, an editor may still be in the middle of saving them. */
  async #stillSettings(): Promise<WikiSettings> {
    const deadline = performance.now() + longestWaitForStillMs;
    for (;;) {
      const settings = await this.store.settings.refresh();
      const waitMs = settings === this.#settings ? 0 : await this.store.msUntilStill?.(settingsPage);
      if (!waitMs) {
        this.#settings = settings;
        return settings;
      }
      if (performance.now() > deadline) throw keepsChanging(settingsPage);
      await sleep(waitMs);
    }
  }

  /**
   * Answers with the write's staging once that has ended, or with undefined if the write has left its group.
   * @param stagedPages the pages that earlier writes of the group have changed
   */
  async #stageUnlessPassed(
    write: QueuedWrite,
    stagedPages: ReadSet,
    settings: WikiSettings,
    timeSlice: TimeSlice,
  ): Promise<Staging | undefined> {
    const { longStaging } = write;
    write.longStaging = undefined;
    if (longStaging?.settings === settings && (await this.#areCurrent(longStaging.basePages, stagedPages))) {
      return longStaging;
    }

    const readSet: ReadSet = new Map();
    const basePages: ReadSet = new Map();
    const read: ReadPage = async (page) => {
      if (!readSet.has(page)) {
        readSet.set(page, stagedPages.has(page) ? stagedPages.get(page) : await this.cache.read(page));
      }
      basePages.set(page, readSet.get(page));
      return readSet.get(page);
    };
    const deciding = this.#editsOf(write, readSet, timeSlice);
    const edits = await deciding.catch(() => []);
    const footprint = (): Footprint => new Footprint(edits, typeof write.edits === 'function');
    if (!this.#long.isEmpty && this.#long.holdIfDependent(write, footprint(), readSet.keys())) return undefined;

    const result = deciding
      .then(() => this.#stage(write, edits, read, settings, timeSlice))
      .catch((error): StagedWrite => ({ write, error }));
    const staging = { settings, readSet, basePages, result };
    if (write.timesPassed === mostTimesPassed || (await endsWithin(longStagingMs, result))) return staging;
    write.timesPassed += 1;
    write.longStaging = staging;
    this.#long.add(write, footprint(), result);
    return undefined;
  }

  /** @param readSet gets each page that the write's callback reads */
  async #editsOf(
    { edits: given, options, keyed }: QueuedWrite,
    readSet: ReadSet,
    timeSlice: TimeSlice,
  ): Promise<Edit[]> {
    const { limits } = this;
    // The queue runs in the context of whichever request started it, so a callback is given that of its own.
    const edits = typeof given === 'function' ? await this.reads.during(readSet, () => asPartOf(keyed, given)) : given;
    if (edits.length > limits.edits && !options.unlimited) {
      throw new WikiError('too_large', `A write may hold ${limits.edits} edits.`, { limit: limits.edits });
    }
    const validEdits: Edit[] = [];
    for (const edit of edits) {
      validEdits.push(editFromCaller(edit, limits.nesting));
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    return validEdits;
  }

  async #stage(
    write: QueuedWrite,
    edits: readonly Edit[],
    read: ReadPage,
    settings: WikiSettings,
    timeSlice: TimeSlice,
  ): Promise<StagedWrite> {
    const { guardPages = false, linkUpdater, dryRun } = write.options;
    const stage = new Stage({ store: this.store, limits: this.limits, read, settings, guardPages, linkUpdater });
    await stage.applyAll(edits, timeSlice);
    if (timeSlice.isUsedUp) await timeSlice.yield();
    // A dry run encodes its pages too, since that can still refuse the write.
    const changes = stage.pages.changes();
    return { write, stage, changes: dryRun ? [] : changes };
  }

  /** Whether a write would find these pages as they are given. A page that cannot be read counts as changed. */
  async #areCurrent(pages: ReadSet, stagedPages: ReadSet): Promise<boolean> {
    const timeSlice = new TimeSlice();
    for (const [page, snapshot] of pages) {
      const current = stagedPages.has(page) ? stagedPages.get(page) : await this.store.read(page).catch(() => null);
      if (current === null || !sameBytes(current?.bytes, snapshot?.bytes)) return false;
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    return true;
  }

  /**
   * A write that has read a page which an editor may be in the middle of saving is staged again later, and other writes
   * pass it meanwhile. Later writes to the pages that it has read wait behind it, which keeps their order.
   */
  async #postponeIfNotStill(write: QueuedWrite, pages: readonly string[], timeSlice: TimeSlice): Promise<boolean> {
    let longest = { page: '', waitMs: 0 };
    for (const page of pages) {
      const waitMs = (await this.store.msUntilStill?.(page)) ?? 0;
      if (waitMs > longest.waitMs) longest = { page, waitMs };
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    if (longest.waitMs === 0 && !this.#postponed.touchesAny(pages)) return false;
    write.waitingSince ??= performance.now();
    const waitedMs = performance.now() - write.waitingSince;
    if (longest.waitMs > 0 && waitedMs > longestWaitForStillMs) write.reject(keepsChanging(longest.page));
    else this.#postponed.add(write, waitedMs < longestHoldUpMs ? pages : [], longest.waitMs);
    return true;
  }

  /** No write is answered before the commit, since even a refusal may rest on an earlier write of the group. */
  async #commit(group: readonly StagedWrite[]): Promise<void> {
    const transactions: Transaction[] = [];
    for (const staged of group) {
      if ('error' in staged || staged.changes.length === 0) continue;
      const { author, message } = staged.write.options;
      transactions.push({ changes: staged.changes, author, message, request: staged.write.keyed?.request });
    }
    const revisions = transactions.length > 0 ? await this.store.commit(transactions) : [];
    for (const staged of group) {
      if ('error' in staged) {
        staged.write.reject(staged.error);
        continue;
      }
      const { stage, changes, write } = staged;
      for (const { page } of changes) {
        const snapshot = stage.pages.latest(page);
        if (snapshot) this.cache.offer(snapshot);
      }
      const revision = changes.length > 0 ? revisions.shift() : undefined;
      if (write.keyed) write.keyed.revision = revision ?? null;
      write.resolve({ stage, revision: revision ?? null });
    }
  }
}

/** @param work never rejects */
const endsWithin = (ms: number, work: Promise<unknown>): Promise<boolean> =>
  new Promise((resolve) => {
    const timer = setTimeout(resolve, ms, false);
    void work.then(() => {
      clearTimeout(timer);
      resolve(true);
    });
  });
