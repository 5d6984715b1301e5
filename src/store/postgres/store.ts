import type { Limits } from '../../limits.js';
import { Background } from '../background.js';
import type { PageStore } from '../page-store.js';
import { checkTransactions, openedReadOnly } from '../refusals.js';
import { type Sql, SqlHistory } from '../sql-history.js';
import { Database } from './database.js';
import { Follower } from './follower.js';
import { Reader } from './reader.js';
import { prepareSchema } from './schema.js';
import { Writer } from './writer.js';

export interface PostgresStoreOptions {
  limits: Limits;
  readOnly?: boolean;
  /** How long the database may take to connect or to answer a statement before it counts as down. */
  timeoutMs?: number;
  /** Takes the faults of background work. */
  onError?: (error: Error) => void;
}

/** Opens the wiki in a PostgreSQL database, and makes its tables if they are not there. */
export async function openPostgresStore(url: string, options: PostgresStoreOptions): Promise<PageStore> {
  const { limits, readOnly = false, timeoutMs = 10_000, onError } = options;
  const database = new Database(url, timeoutMs);
  try {
    await prepareSchema(database, readOnly);
  } catch (error) {
    await database.close();
    throw error;
  }
  const background = new Background(onError);
  const reader = new Reader(database.sql, limits.pageBytes);
  const follower = new Follower(database, background);
  const writer = new Writer(database);
  const write: Sql = readOnly ? () => Promise.reject(openedReadOnly()) : database.sql;

  return {
    read: (page, known) => reader.read(page, known),
    list: () => follower.list(),
    async commit(transactions) {
      if (readOnly) throw openedReadOnly();
      checkTransactions(transactions, limits);
      if (transactions.length === 0) return [];
      const revisions = await writer.commit(transactions);
      follower.wrote(
        revisions,
        transactions.flatMap(({ changes }) => changes.map(({ page }) => page)),
      );
      return revisions;
    },
    async watch(listener) {
      await follower.start();
      return follower.listeners.add(listener);
    },
    // Autovacuum makes the space of pruned rows free for new ones.
    history: new SqlHistory({ read: database.sql, write }),
    async close() {
      await writer.idle();
      await Promise.all([background.stop(), database.close()]);
    },
  };
}
