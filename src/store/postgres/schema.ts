import { WikiError } from '../../errors.js';
import type { Sql } from '../sql-history.js';
import type { Database } from './database.js';

const schemaVersion = 1;

/** The channel on which each commit is announced. */
export const channel = 'tbitems';

// docs/postgresql.md describes these tables.
const tables = `
  CREATE TABLE tbitems_state (version integer NOT NULL, last bigint NOT NULL, pruned bigint NOT NULL);
  INSERT INTO tbitems_state VALUES (${schemaVersion}, 0, 0);
  CREATE TABLE tbitems_pages (
    page text COLLATE "C" PRIMARY KEY, cost integer NOT NULL, bytes bytea NOT NULL,
    digest bytea GENERATED ALWAYS AS (sha256(bytes)) STORED
  );
  CREATE TABLE tbitems_revisions (
    rev bigint PRIMARY KEY, time timestamptz NOT NULL, author text, message text, origin text NOT NULL
  );
  CREATE TABLE tbitems_snapshots (
    page text COLLATE "C", rev bigint, action text NOT NULL, cost integer NOT NULL, resources text, data bytea,
    PRIMARY KEY (page, rev)
  );
  CREATE INDEX tbitems_snapshots_by_rev ON tbitems_snapshots (rev);
`;

async function versionIn(sql: Sql): Promise<number | undefined> {
  // Unlike to_regclass, a query of the catalogue sees a table that was made while this session waited for a lock.
  const found = await sql(
    "SELECT 1 FROM pg_tables WHERE tablename = 'tbitems_state' AND schemaname = ANY (current_schemas(false))",
  );
  if (found.length === 0) return undefined;
  return (await sql<{ version: number }>('SELECT version FROM tbitems_state'))[0]?.version;
}

/** Of servers that start together, one makes the tables while the others wait. */
async function create(sql: Sql): Promise<number> {
  await sql("SELECT pg_advisory_xact_lock(hashtext('tbitems schema'))");
  return (await versionIn(sql)) ?? (await sql(tables).then(() => schemaVersion));
}

export async function prepareSchema(database: Database, readOnly: boolean): Promise<void> {
  const version = (await versionIn(database.sql)) ?? (readOnly ? undefined : await database.transaction(create));
  if (version === undefined) {
    throw new WikiError('not_found', 'This database holds no wiki. Import one, or open it once for writing.');
  }
  if (version !== schemaVersion) {
    const detail = `The database's tables have version ${version}, and this tbitems knows version ${schemaVersion}.`;
    throw new WikiError('storage_failed', `${detail} Upgrade tbitems.`);
  }
}
