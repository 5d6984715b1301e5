import fs from 'node:fs';
import path from 'node:path';
import { hasCode } from '../../errors.js';
import { openedReadOnly, storeClosed } from '../refusals.js';
import { Turns } from '../turns.js';
import { flushFolder } from './durable.js';
import { codeOf, explain, isDenied, stateFolderName } from './faults.js';
import type { Folder } from './folder.js';
import { Ledger } from './ledger.js';
import { WriteLock } from './lock.js';
import { WriteMarker } from './marker.js';
import { recover } from './recovery.js';
import { createSchema, hasSchema } from './schema.js';
import { Sqlite } from './sqlite.js';
import { checkWritable } from './step.js';

/** A wiki's `.tbitems` folder. It is made when first needed, and made again if it is deleted. */
export class State {
  readonly dir: string;
  readonly marker: WriteMarker;
  /** The plan of a write that this process reported as failed. Recovery must not finish it after all. */
  refusedPlanId: string | undefined;
  readonly #folder: Folder;
  readonly #readOnly: boolean;
  readonly #file: string;
  readonly #lock: WriteLock;
  readonly #turns = new Turns();
  #database: Sqlite | undefined;
  #ledger: Ledger | undefined;
  #closed = false;

  constructor(folder: Folder, readOnly: boolean) {
    this.#folder = folder;
    this.#readOnly = readOnly;
    this.dir = path.join(folder.root, stateFolderName);
    this.#file = path.join(this.dir, 'history.db');
    this.marker = new WriteMarker(folder.root, this.dir);
    this.#lock = new WriteLock(this.dir, () => this.#prepareFolder());
  }

  /** Whether this store has opened the database. */
  get inUse(): boolean {
    return this.#database !== undefined;
  }

  /** The ledger for reading; `undefined` while there is no history. */
  peek(): Ledger | undefined {
    if (this.#closed) throw storeClosed();
    try {
      return this.#open(false);
    } catch (error) {
      throw explain(error, 'read');
    }
  }

  /** Runs work as the wiki's only writer, once any write that was cut short has been ended. */
  async exclusive<T>(work: (ledger: Ledger) => Promise<T>): Promise<T> {
    if (this.#closed) throw storeClosed();
    if (this.#readOnly) throw openedReadOnly();
    try {
      return await this.#turns.take(() => this.#lock.hold(async () => work(await this.#recoveredLedger())));
    } catch (error) {
      throw explain(error, 'write');
    }
  }

  /** Called from exclusive work: keeps other processes out for this long after it. */
  reserve(ms: number): void {
    this.#lock.reserve(ms);
  }

  /** Like `exclusive`, for upkeep that a read-only wiki does without. */
  async ifWritable<T>(work: (ledger: Ledger) => Promise<T>): Promise<T | undefined> {
    try {
      return await this.exclusive(work);
    } catch (error) {
      if (hasCode(error, 'read_only')) return undefined;
      throw error;
    }
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await this.#turns.idle();
    const database = this.#ledger?.database;
    if (database && !this.#readOnly && !database.orphaned) {
      // Only tidiness: it empties the log. If another process is writing, or it fails, the log keeps everything.
      await this.#lock.hold(async () => database.exec('PRAGMA wal_checkpoint(TRUNCATE)'), 0).catch(() => {});
    }
    this.#database?.close();
    this.#lock.close();
  }

  async #recoveredLedger(): Promise<Ledger> {
    const ledger = this.#open(true) ?? (await this.#create());
    const { last, journaled } = ledger.state();
    if (journaled > last || this.marker.exists) {
      await recover(this.#folder, ledger, this.refusedPlanId);
      this.marker.lower();
    }
    return ledger;
  }

  async #create(): Promise<Ledger> {
    const database = this.#database as Sqlite;
    fs.writeFileSync(path.join(this.dir, '.gitignore'), '*\n');
    createSchema(database);
    await flushFolder(this.#folder.root);
    this.#ledger ??= new Ledger(database);
    return this.#ledger;
  }

  #open(create: boolean): Ledger | undefined {
    // Left to the garbage collector, not closed: a write may be under way on it.
    if (this.#database?.orphaned) this.#database = this.#ledger = undefined;
    if (!this.#database && !create && !fs.existsSync(this.#file)) return undefined;
    this.#database ??= this.#connect();
    if (!this.#ledger && hasSchema(this.#database)) this.#ledger = new Ledger(this.#database);
    return this.#ledger;
  }

  #connect(): Sqlite {
    const database = new Sqlite(this.#file, this.#readOnly ? 'mode=ro' : 'mode=rwc');
    try {
      // Writers are ordered by the write lock, so SQLite itself waits only for moments, as when it replays its log.
      database.exec('PRAGMA busy_timeout = 2000; PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 8388608');
      return database;
    } catch (error) {
      database.close();
      // Without write permission SQLite cannot make the index of its log. If it is not there, no one is writing.
      const unwritable = isDenied(error) || codeOf(error).startsWith('SQLITE_CANTOPEN');
      if (unwritable && !fs.existsSync(`${this.#file}-shm`)) return new Sqlite(this.#file, 'immutable=1');
      throw error;
    }
  }

  #prepareFolder(): void {
    const existing = fs.statSync(this.dir, { throwIfNoEntry: false });
    if (existing) checkWritable(this.dir, existing, `The wiki's ${stateFolderName} folder`);
    else checkWritable(this.#folder.root, fs.statSync(this.#folder.root), "The wiki's folder");
    fs.mkdirSync(this.dir, { recursive: true });
  }
}
