import { LRUCache } from 'lru-cache';
import { finish, finishInSlices, type Steps } from '../../../formats/core/chunks/steps.js';
import { TimeSlice } from '../../../time-slice.js';
import { renamesOf } from '../../history/renames.js';
import { chainCondition } from '../../history/sql-history.js';
import { receiptCutoff } from '../../history/sql-receipts.js';
import {
  actionOf,
  replaySnapshots,
  type StoredSnapshot,
  snapshotOf,
  storableText,
} from '../../history/stored-snapshot.js';
import type { StoredChange, Transaction } from '../../page-store.js';
import { flushFile } from '../files/durable.js';
import { stateDamaged } from '../files/file-errors.js';
import type { Sqlite } from './sqlite.js';
import { type SqlWrite, writeOnThread } from './sqlite-thread.js';

export interface LedgerState {
  /** The newest finished revision. */
  readonly last: number;
  /** Above `last` while a write is under way. Its revisions are the journal, and no reader of history sees them. */
  readonly journaled: number;
  /** 1 once every page that was there at the start has been taken in. */
  readonly surveyed: number;
}

/** A page's newest state in history, finished or not. */
export interface Head {
  readonly rev: number;
  /** Undefined if the page is deleted. */
  readonly bytes: Buffer | undefined;
  /** That of its `StoredSnapshot`. */
  readonly cost: number;
  /** The time of the revision, if that is a write of tbitems and not an edit on disk. */
  readonly writeTime: string | undefined;
}

const cachedHeadBytes = 64 * 1024 * 1024;
/** A whole page of this size is worth keeping in memory too. */
const largePageBytes = 1024 * 1024;
/** A journal past either of these takes longer to write than a thread takes to start. */
const mostOnEventLoop = { bytes: 4 * 1024 * 1024, statements: 2000 };

/** The statements that the folder store runs on its history database. Those that write need the write lock. */
export class Ledger {
  readonly database: Sqlite;
  readonly openedAt = Date.now();
  readonly lastAtOpening: number;
  /**
   * The newest bytes of lately written pages, so that a page that is edited often need not have its deltas replayed.
   */
  readonly #heads = new LRUCache<string, Head & { bytes: Buffer }>({
    max: 64,
    maxSize: cachedHeadBytes,
    sizeCalculation: ({ bytes }) => bytes.length,
  });

  constructor(database: Sqlite) {
    this.database = database;
    this.lastAtOpening = this.state().last;
  }

  state(): LedgerState {
    const state = this.database.get<LedgerState>('SELECT last, journaled, surveyed FROM tbitems_state');
    if (!state) throw stateDamaged('its state is missing');
    return state;
  }

  /** Answers `undefined` for a page that history does not know. */
  head(page: string): Head | undefined {
    const cached = this.#heads.get(page);
    const newestRev = 'SELECT max(rev) AS rev FROM tbitems_snapshots WHERE page = $1';
    if (cached && cached.rev === this.database.get<{ rev: number }>(newestRev, [page])?.rev) return cached;
    const newest = this.database.get<StoredSnapshot & { rev: number; time: string | null }>(
      `SELECT rev, cost, data, (SELECT time FROM tbitems_revisions WHERE rev = s.rev AND origin = 'write') AS time
       FROM tbitems_snapshots s WHERE page = $1 ORDER BY rev DESC LIMIT 1`,
      [page],
    );
    if (!newest) return undefined;
    const { rev, cost, data, time } = newest;
    return {
      rev,
      cost,
      bytes: cost === 0 ? (data ?? undefined) : this.bytesAt(page, rev),
      writeTime: time ?? undefined,
    };
  }

  /** When a page's newest revision was made, in milliseconds since 1970; 0 if it has none that is still kept. */
  changeTime(page: string): number {
    const query = `SELECT time FROM tbitems_revisions
      WHERE rev = (SELECT max(rev) FROM tbitems_snapshots WHERE page = $1)`;
    const time = this.database.get<{ time: string }>(query, [page])?.time;
    return time === undefined ? 0 : Date.parse(time);
  }

  /** When the unfinished write was journaled, if there is one. */
  journalTime(): string | undefined {
    const query = 'SELECT time FROM tbitems_revisions WHERE rev > (SELECT last FROM tbitems_state) LIMIT 1';
    return this.database.get<{ time: string }>(query)?.time;
  }

  bytesAt(page: string, rev: number): Buffer | undefined {
    const query = `SELECT cost, data FROM tbitems_snapshots s WHERE ${chainCondition} ORDER BY rev`;
    return replaySnapshots(this.database.all<StoredSnapshot>(query, [page, rev]));
  }

  /** Notes, as revision 0, how a page was before history began. */
  addBaseline(page: string, bytes: Buffer): void {
    this.database.run("INSERT INTO tbitems_snapshots VALUES ($1, 0, 'created', 0, NULL, $2)", [page, bytes]);
    this.database.run('INSERT OR IGNORE INTO tbitems_files VALUES ($1, NULL)', [page]);
  }

  /** Adds revisions that stay unseen until `finish`, and answers with their numbers. */
  journal(transactions: readonly Transaction[], origin: StoredChange['origin']): number[] {
    const { writes, revisions } = finish(this.#journalWrites(transactions, origin));
    for (const [text, values] of writes) this.database.run(text, values);
    return revisions;
  }

  /**
   * As `journal` for a write of tbitems, in a transaction of its own. A long one does not hold the event loop.
   * @param costs those of the pages' heads, as far as the caller has just read them
   */
  async journalAtomically(transactions: readonly Transaction[], costs: ReadonlyMap<string, number>): Promise<number[]> {
    try {
      const { writes, revisions } = await finishInSlices(
        this.#journalWrites(transactions, 'write', new Map(costs)),
        new TimeSlice(),
      );
      const blobs = writes.flatMap(([, values]) => values.filter((value) => Buffer.isBuffer(value)));
      const bytes = blobs.reduce<number>((sum, { length }) => sum + length, 0);
      if (bytes > mostOnEventLoop.bytes || writes.length > mostOnEventLoop.statements) {
        await writeOnThread(this.database.file, writes);
      } else {
        await this.database.transaction(() => {
          for (const [text, values] of writes) this.database.run(text, values);
        });
      }
      return revisions;
    } catch (error) {
      this.forgetHeads();
      throw error;
    }
  }

  hasReceipt(key: string): boolean {
    const query = 'SELECT rev FROM tbitems_receipts WHERE key = $1 AND time >= $2';
    return this.database.get(query, [key, receiptCutoff()]) !== undefined;
  }

  /** Makes the journaled revisions part of history. */
  finish(): void {
    const journaled = 'FROM tbitems_snapshots s WHERE rev > (SELECT last FROM tbitems_state)';
    this.database.run(
      `INSERT INTO tbitems_files SELECT page, NULL ${journaled}
       ON CONFLICT DO UPDATE SET stamp = NULL WHERE stamp IS NOT NULL`,
    );
    this.database.run(
      `DELETE FROM tbitems_files WHERE page IN (SELECT page ${journaled} AND action = 'deleted'
       AND NOT EXISTS (SELECT 1 FROM tbitems_snapshots WHERE page = s.page AND rev > s.rev))`,
    );
    this.database.run('UPDATE tbitems_state SET last = journaled');
  }

  /** Drops the journaled revisions. A trigger drops their renames and receipts. */
  discard(): void {
    this.database.run('DELETE FROM tbitems_snapshots WHERE rev > (SELECT last FROM tbitems_state)');
    this.database.run('DELETE FROM tbitems_revisions WHERE rev > (SELECT last FROM tbitems_state)');
    this.database.run('UPDATE tbitems_state SET journaled = last');
  }

  /** Runs some of the methods above as one transaction. */
  async atomically<T>(work: () => T): Promise<T> {
    try {
      return await this.database.transaction(work);
    } catch (error) {
      this.forgetHeads();
      throw error;
    }
  }

  /** Call it after a failed write, whose revision numbers will be given out again, perhaps by another process. */
  forgetHeads(): void {
    this.#heads.clear();
  }

  /** Makes the transactions so far durable. SQLite's own flush would stop the event loop meanwhile. */
  flush(): Promise<void> {
    return flushFile(`${this.database.file}-wal`);
  }

  /** The plan of the latest write, as JSON. */
  plan(): string | undefined {
    return this.database.get<{ plan: string | null }>('SELECT plan FROM tbitems_journal')?.plan ?? undefined;
  }

  setPlan(plan: string): void {
    this.database.run('UPDATE tbitems_journal SET plan = $1', [plan]);
  }

  /**
   * The stamp that a page's file had when it was last found equal to history. It is null if that is not known, and
   * `undefined` if the page does not exist as far as history knows.
   */
  stamp(page: string): number | null | undefined {
    return this.database.get<{ stamp: number | null }>('SELECT stamp FROM tbitems_files WHERE page = $1', [page])
      ?.stamp;
  }

  setStamp(page: string, stamp: number | undefined): void {
    this.database.run('UPDATE tbitems_files SET stamp = $2 WHERE page = $1', [page, stamp ?? null]);
  }

  /** The next few of the pages that exist as far as history knows. */
  pagesAfter(page: string, limit: number): string[] {
    const query = 'SELECT page FROM tbitems_files WHERE page > $1 ORDER BY page LIMIT $2';
    return this.database.all<{ page: string }>(query, [page, limit]).map((row) => row.page);
  }

  pagesChanged(since: number, upTo: number): string[] {
    const query = 'SELECT page FROM tbitems_snapshots WHERE rev > $1 AND rev <= $2';
    return this.database.all<{ page: string }>(query, [since, upTo]).map((row) => row.page);
  }

  markSurveyed(): void {
    this.database.run('UPDATE tbitems_state SET surveyed = 1');
  }

  /** The statements that journal some transactions. The write lock keeps what they are made from as it is. */
  *#journalWrites(
    transactions: readonly Transaction[],
    origin: StoredChange['origin'],
    costs = new Map<string, number>(),
  ): Steps<{ writes: SqlWrite[]; revisions: number[] }> {
    const { last } = this.state();
    const time = new Date().toISOString();
    const writes: SqlWrite[] = [['UPDATE tbitems_state SET journaled = $1', [last + transactions.length]]];
    for (const { rev, from, to } of renamesOf(transactions, last + 1)) {
      writes.push(['INSERT INTO tbitems_renames VALUES ($1, $2, $3)', [rev, to, from]]);
    }
    for (const [index, { changes, author, message, request }] of transactions.entries()) {
      const rev = last + 1 + index;
      const revision = [rev, time, storableText(author), storableText(message), origin];
      writes.push(['INSERT INTO tbitems_revisions VALUES ($1, $2, $3, $4, $5)', revision]);
      for (const change of changes) {
        const { page, before, after, resources } = change;
        if (!before && !after) continue;
        const { cost, data } = yield* snapshotOf(
          change,
          before && after ? (costs.get(page) ?? this.#newestCost(page)) : 0,
        );
        costs.set(page, cost);
        const snapshot = [page, rev, actionOf(change), cost, resources ? JSON.stringify(resources) : null, data];
        writes.push(['INSERT INTO tbitems_snapshots VALUES ($1, $2, $3, $4, $5, $6)', snapshot]);
        if (after && (cost > 0 || after.length > largePageBytes)) {
          this.#heads.set(page, { rev, bytes: after, cost, writeTime: origin === 'write' ? time : undefined });
        }
        yield;
      }
      if (request) {
        const receipt = [request.key, request.fingerprint, request.notes, rev, Date.now()];
        writes.push(['INSERT OR REPLACE INTO tbitems_receipts VALUES ($1, $2, $3, $4, $5, NULL)', receipt]);
      }
    }
    return { writes, revisions: transactions.map((_, index) => last + 1 + index) };
  }

  #newestCost(page: string): number {
    const query = 'SELECT cost FROM tbitems_snapshots WHERE page = $1 ORDER BY rev DESC LIMIT 1';
    return this.database.get<{ cost: number }>(query, [page])?.cost ?? 0;
  }
}
