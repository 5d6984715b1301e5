import fs from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type Libsql from 'libsql';
import { unlessMissing } from './faults.js';
import { stampAt } from './stamp.js';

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

/** A connection to an SQLite file. Parameters are written `$1`, `$2`, ..., as for PostgreSQL. */
export class Sqlite {
  readonly file: string;
  readonly #database: Libsql.Database;
  readonly #inode: number | undefined;
  /** For a file that SQLite was told would never change. */
  readonly #promisedStamp: number | undefined;
  readonly #statements = new Map<string, Libsql.Statement<[unknown[]]>>();

  constructor(file: string, access: 'mode=rwc' | 'mode=ro' | 'immutable=1') {
    this.file = file;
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

  run(text: string, values: readonly unknown[] = []): void {
    this.#prepared(text).run([...values]);
  }

  get<Row>(text: string, values: readonly unknown[] = []): Row | undefined {
    return this.#prepared(text).get([...values]) as Row | undefined;
  }

  all<Row>(text: string, values: readonly unknown[] = []): Row[] {
    const rows = this.#prepared(text).all([...values]) as Record<string, unknown>[];
    for (const row of rows) {
      // Unlike its `get`, libsql's `all` answers a blob as an ArrayBuffer.
      if (row.data instanceof ArrayBuffer) row.data = Buffer.from(row.data);
    }
    return rows as Row[];
  }

  transaction<T>(work: () => T): T {
    this.exec('BEGIN IMMEDIATE');
    try {
      const result = work();
      this.exec('COMMIT');
      return result;
    } catch (error) {
      if (this.inTransaction) this.exec('ROLLBACK');
      throw error;
    }
  }

  /** libsql lets go of the file only once the prepared statements have been collected too. */
  close(): void {
    this.#statements.clear();
    this.#database.close();
  }

  #prepared(text: string): Libsql.Statement<[unknown[]]> {
    let statement = this.#statements.get(text);
    if (!statement) {
      statement = this.#database.prepare<[unknown[]]>(text.replaceAll('$', '?'));
      this.#statements.set(text, statement);
    }
    return statement;
  }
}
