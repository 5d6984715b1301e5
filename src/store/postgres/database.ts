import pg from 'pg';
import { hasCode } from '../../errors.js';
import type { Sql } from '../history/sql-history.js';
import { Connections } from './connections.js';
import {
  explainDatabaseError,
  lockNotAvailable,
  lockStaysTaken,
  outcomeUnknown,
  readOnlyTransaction,
  sqlStateOf,
} from './errors/database-errors.js';
import { endStalledSessions, statementLabel } from './stalled-sessions.js';
import { readStoreUrl, type UrlSettings } from './store-url.js';

/** All writers of a wiki queue on its one row of state. */
const writeLock = 'SELECT FROM tbitems_state FOR UPDATE';

/** How long a writer waits for a lock before it looks whether the holder has stalled. */
const longestLockAttemptMs = 1000;

const tableNames = /\btbitems_(?:state|pages|revisions|snapshots|renames|receipts)\b/g;

/**
 * Runs statements in PostgreSQL. Every wait has a deadline, and every fault is a WikiError that is free of the URL.
 * No statement relies on a setting that outlasts its transaction, as a pooler may run the next in another session.
 */
export class Database {
  readonly settings: UrlSettings;
  readonly connections: Connections;
  readonly #timeoutMs: number;
  readonly #lockAttemptMs: number;

  constructor(url: string, timeoutMs: number) {
    this.settings = readStoreUrl(url);
    this.connections = new Connections(url, timeoutMs);
    this.#timeoutMs = this.settings.queryTimeoutMs ?? timeoutMs;
    this.#lockAttemptMs = Math.min(longestLockAttemptMs, Math.ceil(this.#timeoutMs / 4));
  }

  /** Runs a statement that only reads. */
  readonly sql: Sql = async <Row>(text: string, values?: readonly unknown[]) => {
    const client = await this.connections.take();
    try {
      const rows = await this.#sqlOf(client)<Row>(text, values);
      client.release();
      return rows;
    } catch (error) {
      client.release(true);
      throw error;
    }
  };

  /** Runs the work once, in a transaction that begins with the statement `lock`. */
  async transaction<T>(work: (sql: Sql) => Promise<T>, lock = writeLock): Promise<T> {
    const client = await this.#begin(lock);
    const sql = this.#sqlOf(client);
    try {
      const result = await work(sql);
      await sql('COMMIT').catch((error) => Promise.reject(hasCode(error, 'unavailable') ? outcomeUnknown() : error));
      client.release();
      return result;
    } catch (error) {
      // Dropping the connection rolls back too, without waiting for a server that may not answer.
      if (hasCode(error, 'unavailable')) client.release(true);
      else await this.#rollBack(client);
      throw error;
    }
  }

  /** Runs a statement that a crash may lose, without the write lock and without waiting for the disk. */
  readonly writeUnflushed: Sql = (text, values) =>
    this.transaction((sql) => sql(text, values), 'SET LOCAL synchronous_commit = off');

  /** Names the wiki's tables with their schema, if the URL gives one. */
  qualify(text: string): string {
    const { schema } = this.settings;
    return schema === undefined ? text : text.replace(tableNames, (table) => `${pg.escapeIdentifier(schema)}.${table}`);
  }

  /** Answers with a connection whose transaction holds the lock. Nothing is written yet, so trying again is safe. */
  async #begin(lock: string): Promise<pg.PoolClient> {
    // An acknowledged write must be on disk, and a missing author must not be stored as the text NULL.
    const begin = `BEGIN ISOLATION LEVEL READ COMMITTED;
      SET LOCAL idle_in_transaction_session_timeout = ${this.#timeoutMs}; SET LOCAL array_nulls = on;
      SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off';
      SET LOCAL lock_timeout = ${this.#lockAttemptMs}; ${lock}; SET LOCAL lock_timeout = ${this.#timeoutMs}`;
    // The wait outlasts a holder that stalls at this very moment.
    const deadline = performance.now() + this.#timeoutMs + 2 * this.#lockAttemptMs;
    let renewed = false;
    for (;;) {
      const isLastAttempt = performance.now() > deadline;
      const client = await this.connections.take();
      try {
        await this.#query(client, begin);
        return client;
      } catch (error) {
        const state = sqlStateOf(error);
        if (state === lockNotAvailable) {
          await this.#rollBack(client);
          if (isLastAttempt) throw lockStaysTaken(this.#timeoutMs);
          await endStalledSessions(this.sql, this.qualify('tbitems_state'), this.#timeoutMs);
        } else {
          client.release(true);
          if (state !== readOnlyTransaction || renewed) throw explainDatabaseError(error);
          renewed = true;
        }
      }
    }
  }

  async #rollBack(client: pg.PoolClient): Promise<void> {
    await this.#query(client, 'ROLLBACK').then(
      () => client.release(),
      () => client.release(true),
    );
  }

  #sqlOf(client: pg.PoolClient): Sql {
    return (text, values) =>
      this.#query(client, text, values).then(
        ({ rows }) => rows,
        (error) => Promise.reject(explainDatabaseError(error)),
      );
  }

  /** Fails with the driver's own error. */
  async #query(client: pg.PoolClient, text: string, values?: readonly unknown[]): Promise<pg.QueryResult> {
    try {
      return await client.query(`${statementLabel(this.#timeoutMs)} ${this.qualify(text)}`, values && [...values]);
    } catch (error) {
      // After a failover, the old connections lead to a standby, and new ones to the new primary.
      if (sqlStateOf(error) === readOnlyTransaction) this.connections.renew();
      throw error;
    }
  }
}
