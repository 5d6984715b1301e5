import { Mutex } from '../../mutex.js';
import { Contention } from '../contention.js';
import type { Sql } from '../history/sql-history.js';
import { PageChanged, type Transaction } from '../page-store.js';
import type { Database } from './database.js';
import { prepareCommit } from './prepare-commit.js';

type Work = (sql: Sql) => Promise<number[]>;

const nothing: Work = async () => [];

/** Runs one commit at a time, each as a transaction of the database. */
export class PostgresCommitter {
  readonly #database: Database;
  readonly #keepsRenames: boolean;
  readonly #mutex = new Mutex();
  readonly #contention = new Contention();
  /** Runs work in a transaction that holds the write lock already. */
  #reserved: ((work: Work) => Promise<number[]>) | undefined;

  constructor(database: Database, keepsRenames: boolean) {
    this.#keepsRenames = keepsRenames;
    this.#database = database;
  }

  commit(transactions: readonly Transaction[]): Promise<number[]> {
    return this.#mutex.run(async () => {
      const work = prepareCommit(transactions, this.#keepsRenames);
      try {
        const revisions = await (this.#reserved ? this.#reserved(work) : this.#database.transaction(work));
        this.#contention.won();
        return revisions;
      } catch (error) {
        if (error instanceof PageChanged) await this.#reserve(this.#contention.lost());
        throw error;
      }
    });
  }

  /** Waits for the commits in progress, but not for a reserved lock, which ends with its connection. */
  idle(): Promise<void> {
    return this.#mutex.idle();
  }

  /**
   * Takes the write lock by beginning a transaction, and resolves once it is held. That transaction then waits for the
   * work of the next commit, which `#reserved` hands to it, or ends after `ms` without any.
   */
  async #reserve(ms: number): Promise<void> {
    if (ms === 0) return;
    await new Promise<void>((locked, failed) => {
      const transaction: Promise<number[]> = this.#database.transaction(async (sql) => {
        const work = await new Promise<Work>((proceed) => {
          const timer = setTimeout(() => void this.#reserved?.(nothing), ms);
          this.#reserved = (next) => {
            this.#reserved = undefined;
            clearTimeout(timer);
            proceed(next);
            return transaction;
          };
          locked();
        });
        return work(sql);
      });
      transaction.catch(failed);
    });
  }
}
