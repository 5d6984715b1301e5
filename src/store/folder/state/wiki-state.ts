import fs from 'node:fs';
import { hasCode } from '../../../errors.js';
import { Mutex } from '../../../mutex.js';
import { openedReadOnly, storeClosed } from '../../refusals.js';
import { flushFolder } from '../files/durable.js';
import { explainFileError } from '../files/file-errors.js';
import type { Folder } from '../files/folder.js';
import { isWriteDenied } from '../files/permissions.js';
import { Ledger } from './ledger.js';
import { retryWhileBusy, Sqlite } from './sqlite.js';
import { addTables, createSchema, hasAddedTables, hasSchema } from './sqlite-schema.js';
import { databaseName, StateFolder } from './state-folder.js';
import { WriteLock } from './write-lock.js';
import { WriteMarker } from './write-marker.js';

/**
 * Writers are ordered by the write lock, so the database is busy only when another program uses it, and then
 * `retryWhileBusy` does the waiting. On macOS only a full fsync reaches the disk. Node's own flushes are full ones.
 */
const connectionSettings = `
  PRAGMA busy_timeout = 5; PRAGMA synchronous = NORMAL; PRAGMA checkpoint_fullfsync = ON;
  PRAGMA journal_size_limit = 8388608`;

/**
 * The way to what a wiki keeps in `.tbitems`: the history database, the write lock and the write marker. The folder is
 * made when it is first needed, and made again if someone deletes it.
 */
export class WikiState {
  readonly files: StateFolder;
  readonly marker: WriteMarker;
  readonly #folder: Folder;
  readonly #readOnly: boolean;
  readonly #file: string;
  readonly #lock: WriteLock;
  readonly #recover: (ledger: Ledger) => Promise<void>;
  readonly #mutex = new Mutex();
  #database: Sqlite | undefined;
  #ledger: Ledger | undefined;
  /** The ledger, once it has been made ready for writing. */
  #writableLedger: Ledger | undefined;
  #closed = false;

  /** @param recover ends a write that was cut short; it is called under the write lock */
  constructor(folder: Folder, readOnly: boolean, recover: (ledger: Ledger) => Promise<void>) {
    this.#folder = folder;
    this.#readOnly = readOnly;
    this.files = new StateFolder(folder.root);
    this.#file = this.files.pathOf(databaseName);
    this.marker = new WriteMarker(folder.root, this.files.path);
    this.#lock = new WriteLock(this.files);
    this.#recover = recover;
  }

  /** Whether this store has opened the database. */
  get inUse(): boolean {
    return this.#database !== undefined;
  }

  /** The ledger for reading; `undefined` while there is no history. */
  async readableLedger(): Promise<Ledger | undefined> {
    try {
      return await retryWhileBusy(() => {
        if (this.#closed) throw storeClosed();
        return this.#open();
      });
    } catch (error) {
      throw explainFileError(error, 'read');
    }
  }

  /** Whether the database has the tables of renames and receipts, which the first write adds to an older one. */
  async hasAddedTables(): Promise<boolean> {
    const ledger = await this.readableLedger();
    if (!ledger) return false;
    try {
      return ledger === this.#writableLedger || (await retryWhileBusy(() => hasAddedTables(ledger.database)));
    } catch (error) {
      throw explainFileError(error, 'read');
    }
  }

  /** Runs work as the wiki's only writer, once any write that was cut short has been ended. */
  async withWriteLock<T>(work: (ledger: Ledger) => Promise<T>): Promise<T> {
    if (this.#closed) throw storeClosed();
    if (this.#readOnly) throw openedReadOnly();
    try {
      return await this.#mutex.run(() => this.#lock.hold(async () => work(await this.#recoveredLedger())));
    } catch (error) {
      throw explainFileError(error, 'write');
    }
  }

  /** Called under the write lock, this keeps the lock for so long after the work has ended. */
  reserve(ms: number): void {
    this.#lock.reserve(ms);
  }

  /** Like `withWriteLock`, but for upkeep that a read-only wiki does without. There it answers `undefined`. */
  async withWriteLockIfWritable<T>(work: (ledger: Ledger) => Promise<T>): Promise<T | undefined> {
    try {
      return await this.withWriteLock(work);
    } catch (error) {
      if (hasCode(error, 'read_only')) return undefined;
      throw error;
    }
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await this.#mutex.idle();
    const database = this.#ledger?.database;
    if (database?.writable && !database.orphaned) {
      // Emptying SQLite's log only saves space. If another process is writing, or this fails, the log keeps everything.
      await this.#lock.hold(async () => database.exec('PRAGMA wal_checkpoint(TRUNCATE)'), 0).catch(() => {});
    }
    this.#database?.close();
    this.#lock.close();
  }

  async #recoveredLedger(): Promise<Ledger> {
    const ledger = await this.#openForWriting();
    const { last, journaled } = await retryWhileBusy(() => ledger.state());
    if (journaled > last || this.marker.exists) await this.#recover(ledger);
    return ledger;
  }

  async #openForWriting(): Promise<Ledger> {
    if (this.#writableLedger && !this.#writableLedger.database.orphaned) return this.#writableLedger;
    this.files.prepareFile(databaseName);
    if (!this.#database?.writable) this.#database = this.#ledger = undefined;
    const existing = await retryWhileBusy(() => this.#open());
    const database = this.#database as Sqlite;
    if (!existing) {
      await createSchema(database);
      await flushFolder(this.#folder.root);
    }
    // A backup made by `VACUUM INTO` has no write-ahead log, and the log is what a write flushes.
    await retryWhileBusy(() => database.exec('PRAGMA journal_mode = WAL'));
    await addTables(database);
    this.#ledger ??= new Ledger(database);
    this.#writableLedger = this.#ledger;
    return this.#ledger;
  }

  #open(): Ledger | undefined {
    // A connection to a deleted file is left to the garbage collector and not closed, since a write may be using it.
    if (this.#database?.orphaned) this.#database = this.#ledger = undefined;
    if (!this.#database && !fs.existsSync(this.#file)) return undefined;
    this.#database ??= this.#connect();
    if (!this.#ledger && hasSchema(this.#database)) this.#ledger = new Ledger(this.#database);
    return this.#ledger;
  }

  #connect(): Sqlite {
    // SQLite's own error would not say that the permission is what is missing.
    fs.accessSync(this.#file, fs.constants.R_OK);
    const denied = isWriteDenied(this.#file) || isWriteDenied(this.files.path);
    // Where the index of the log is missing, no one is writing. A user who may not write must not make that index,
    // since the others could not write to it.
    if (denied && !fs.existsSync(`${this.#file}-shm`)) return new Sqlite(this.#file, 'immutable=1');
    const database = new Sqlite(this.#file, denied || this.#readOnly ? 'mode=ro' : 'mode=rw');
    try {
      database.exec(connectionSettings);
      return database;
    } catch (error) {
      database.close();
      throw error;
    }
  }
}
