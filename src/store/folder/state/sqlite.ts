import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import type Libsql from 'libsql';
import { isBusy, stateDamaged, unlessMissing } from '../files/file-errors.js';
import { stampAt } from '../files/stamp.js';

const require = createRequire(import.meta.url);

const inodeOf = (file: string): number | undefined => unlessMissing(() => fs.statSync(file).ino);

/** libsql's failures to open carry no code. */
function connect(file: string, query: string): Libsql.Database {
  // Loaded on first use, so that a command that only reads pages starts sooner.
  const Database: typeof Libsql = require('libsql');
  try {
    return new Database(`${pathToFileURL(file).href}?${query}`);
  } catch (cause) {
    throw Object.assign(new Error('SQLite could not open its file', { cause }), { code: 'SQLITE_CANTOPEN' });
  }
}

const busyPatienceMs = 3000;
const longestBusyPauseMs = 50;

/** Tries again while another program has the database locked. SQLite's own wait would stop the event loop. */
export async function retryWhileBusy<T>(attempt: () => T): Promise<T> {
  const deadline = performance.now() + busyPatienceMs;
  for (let pauseMs = 1; ; pauseMs = Math.min(pauseMs * 2, longestBusyPauseMs)) {
    try {
      return attempt();
    } catch (error) {
      if (!isBusy(error) || performance.now() > deadline) throw error;
    }
    await sleep(pauseMs);
  }
}

type Statement = Libsql.Statement<[unknown[]]>;

/** Damage to these columns misleads no program, so they are shown with U+FFFD in its place. */
const freeTextColumns = ['author', 'message'];

/** Turns the bytes that `#prepare` has SQLite answer with back into text. Only the column `data` holds blobs. */
function decodeRow<Row>(row: Record<string, unknown>): Row {
  for (const column in row) {
    const value = row[column] instanceof ArrayBuffer ? Buffer.from(row[column]) : row[column];
    if (!Buffer.isBuffer(value)) continue;
    if (column === 'data') row[column] = value;
    else if (isUtf8(value) || freeTextColumns.includes(column)) row[column] = value.toString();
    else throw stateDamaged(`a value of its column "${column}" is not UTF-8`);
  }
  return row as Row;
}

/** A connection to an SQLite file. Parameters are written `$1`, `$2`, ..., as for PostgreSQL. */
export class Sqlite {
  readonly file: string;
  readonly writable: boolean;
  readonly #database: Libsql.Database;
  readonly #inode: number | undefined;
  /** For a file that SQLite was told would never change. */
  readonly #promisedStamp: number | undefined;
  readonly #statements = new Map<string, Statement>();

  constructor(file: string, access: 'mode=rw' | 'mode=ro' | 'immutable=1') {
    this.file = file;
    this.writable = access === 'mode=rw';
    this.#database = connect(file, access);
    this.#inode = inodeOf(file);
    this.#promisedStamp = access === 'immutable=1' ? stampAt(file) : undefined;
  }

  /** Whether the file was deleted or replaced since it was opened, or changed though it was taken for immutable. */
  get orphaned(): boolean {
    if (this.#promisedStamp !== undefined) {
      return stampAt(this.file) !== this.#promisedStamp || fs.existsSync(`${this.file}-shm`);
    }
    return this.#inode === undefined || inodeOf(this.file) !== this.#inode;
  }

  get inTransaction(): boolean {
    return this.#database.inTransaction;
  }

  exec(text: string): void {
    this.#database.exec(text);
  }

  /**
   * Call it inside `transaction` only. libsql does not reset a statement that finds the database busy, and while one
   * that writes is in that state, no transaction can commit.
   */
  run(text: string, values: readonly unknown[] = []): void {
    this.#prepared(text).run([...values]);
  }

  get<Row>(text: string, values: readonly unknown[] = []): Row | undefined {
    return this.all<Row>(text, values)[0];
  }

  all<Row>(text: string, values: readonly unknown[] = []): Row[] {
    return (this.#prepared(text).all([...values]) as Record<string, unknown>[]).map(decodeRow<Row>);
  }

  /** Waits for its turn, and then runs the work without a pause, so no reader on this connection sees half of it. */
  transaction<T>(work: () => T): Promise<T> {
    return retryWhileBusy(() => {
      this.exec('BEGIN IMMEDIATE');
      try {
        const result = work();
        this.exec('COMMIT');
        return result;
      } catch (error) {
        if (this.inTransaction) this.exec('ROLLBACK');
        throw error;
      }
    });
  }

  /** libsql lets go of the file only once the prepared statements have been collected too. */
  close(): void {
    this.#statements.clear();
    this.#database.close();
  }

  #prepared(text: string): Statement {
    let statement = this.#statements.get(text);
    if (!statement) {
      statement = this.#prepare(text.replaceAll('$', '?'));
      this.#statements.set(text, statement);
    }
    return statement;
  }

  /** libsql aborts the process on text that is not UTF-8, so a query is wrapped in one that selects text as bytes. */
  #prepare(text: string): Statement {
    const statement = this.#database.prepare<[unknown[]]>(text);
    if (!text.startsWith('SELECT')) return statement;
    const columns = statement
      .columns()
      .map(({ name }) => `iif(typeof("${name}") = 'text', CAST("${name}" AS BLOB), "${name}") AS "${name}"`);
    return this.#database.prepare<[unknown[]]>(`SELECT ${columns.join(', ')} FROM (${text})`);
  }
}
