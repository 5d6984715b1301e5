import type { Limits } from '../../limits.js';
import { CurrentSettings } from '../../settings/current-settings.js';
import { Background } from '../background.js';
import { type Sql, SqlHistory } from '../history/sql-history.js';
import { SqlReceipts } from '../history/sql-receipts.js';
import type { PageStore } from '../page-store.js';
import { checkTransactions, openedReadOnly } from '../refusals.js';
import { Database } from './database.js';
import { statusOfRows } from './page-status.js';
import { PostgresCommitter } from './postgres-committer.js';
import { PostgresFollower } from './postgres-follower.js';
import { PostgresReader } from './postgres-reader.js';
import { hasAddedTables, prepareSchema } from './postgres-schema.js';

export interface PostgresStoreOptions {
  limits: Limits;
  readOnly?: boolean;
  /** List ignored pages too, as a copy of the whole store must. */
  listsIgnored?: boolean;
  /** How long the database may take to connect or to answer a statement before it counts as down. */
  timeoutMs?: number;
  /** Takes the faults of background work. */
  onError?: (error: Error) => void;
}

/** A timestamp's own text would follow the session's `DateStyle` and `TimeZone`. */
const revisionTime = `to_char(r.time AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;

/** Opens the wiki in a PostgreSQL database, and makes or upgrades its tables if need be. */
export async function openPostgresStore(url: string, options: PostgresStoreOptions): Promise<PageStore> {
  const { limits, readOnly = false, timeoutMs = 10_000, onError } = options;
  const database = new Database(url, timeoutMs);
  const background = new Background(onError);
  let isUpgraded: boolean;
  try {
    await prepareSchema(database, readOnly, background.report);
    isUpgraded = await hasAddedTables(database);
  } catch (error) {
    await database.connections.close();
    throw error;
  }
  const reader = new PostgresReader(database.sql, limits.pageBytes);
  const follower = new PostgresFollower(database, background);
  const committer = new PostgresCommitter(database, isUpgraded);
  // Another server may add the tables while this one runs, and this one must then read what that one records.
  const hasTable = async (): Promise<boolean> => isUpgraded || hasAddedTables(database);
  const receipts = new SqlReceipts(
    { read: database.sql, writeUnflushed: database.writeUnflushed, keepsReceipts: isUpgraded && !readOnly, hasTable },
    background.report,
  );
  const settings = new CurrentSettings((page, known) => reader.read(page, known));
  follower.listeners.add((pages) => settings.notice(pages));
  let listing: { all: readonly string[]; key: string; listed: readonly string[] } | undefined;
  const write: Sql = (text, values) =>
    readOnly ? Promise.reject(openedReadOnly()) : database.transaction((sql) => sql(text, values));

  return {
    read: (page, known) => reader.read(page, known),
    statusOf: (pages) => statusOfRows(database.sql, pages, revisionTime),
    settings,
    async list() {
      const [all, { ignored }] = await Promise.all([follower.list(), settings.get()]);
      if (options.listsIgnored) return all;
      if (listing?.all !== all || listing.key !== ignored.key) {
        listing = { all, key: ignored.key, listed: all.filter((page) => !ignored.hasPage(page)) };
      }
      return listing.listed;
    },
    async commit(transactions) {
      if (readOnly) throw openedReadOnly();
      checkTransactions(transactions, limits);
      if (transactions.length === 0) return [];
      const revisions = await committer.commit(transactions);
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
    history: new SqlHistory({ read: database.sql, write, revisionTime, hasRenames: hasTable }),
    receipts,
    async close() {
      await committer.idle();
      await receipts.idle();
      await Promise.all([background.stop(), database.connections.close()]);
    },
  };
}
