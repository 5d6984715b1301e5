import { WikiError } from '../../errors.js';
import type { Sql } from '../history/sql-history.js';
import type { Database } from './database.js';
import { schemaAdvice } from './errors/database-errors.js';

const schemaVersion = 3;

/** The channel on which each commit is announced. */
export const channel = 'tbitems';

// docs/postgresql.md describes these tables.
const tables = `
  CREATE TABLE tbitems_state (version integer PRIMARY KEY, last bigint NOT NULL, pruned bigint NOT NULL);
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

const addedTables = `
  CREATE TABLE tbitems_renames (
    rev bigint, page text COLLATE "C", old_page text COLLATE "C" NOT NULL, PRIMARY KEY (rev, page)
  );
  CREATE INDEX tbitems_renames_by_page ON tbitems_renames (page);
  CREATE INDEX tbitems_renames_by_old_page ON tbitems_renames (old_page);
  CREATE TABLE tbitems_receipts (
    key text COLLATE "C" PRIMARY KEY, fingerprint text NOT NULL, notes text NOT NULL,
    rev bigint, time bigint NOT NULL, data bytea
  );
  CREATE INDEX tbitems_receipts_by_time ON tbitems_receipts (time);
  CREATE INDEX tbitems_receipts_answered ON tbitems_receipts (time) WHERE data IS NOT NULL;
`;

/** Of servers that start together, one makes or upgrades the tables while the others wait. Every release takes it. */
const schemaLock = "SELECT pg_advisory_xact_lock(hashtext('tbitems schema'))";

/** While an upgrade waits for its table, as behind a running `pg_dump`, all other servers wait behind the upgrade. */
const upgradeLockTimeoutMs = 1000;

async function hasTable(database: Database, sql: Sql, table: string): Promise<boolean> {
  // Unlike to_regclass, a query of the catalogue sees a table that was made while this session waited for a lock.
  const found = await sql(
    `SELECT 1 FROM pg_tables WHERE tablename = $1
     AND coalesce(schemaname = $2, schemaname = ANY (current_schemas(false)))`,
    [table, database.settings.schema],
  );
  return found.length > 0;
}

/**
 * Whether the tables of version 3 are there. The version does not tell, as a subscriber copies it from its publisher.
 */
export const hasAddedTables = (database: Database): Promise<boolean> =>
  hasTable(database, database.sql, 'tbitems_receipts');

async function versionIn(database: Database, sql: Sql): Promise<number | undefined> {
  if (!(await hasTable(database, sql, 'tbitems_state'))) return undefined;
  return (await sql<{ version: number }>('SELECT version FROM tbitems_state'))[0]?.version;
}

async function create(database: Database, sql: Sql): Promise<number> {
  return (await versionIn(database, sql)) ?? (await sql(tables + addedTables).then(() => schemaVersion));
}

/**
 * Version 2 adds a primary key, without which a table that is published for logical replication refuses updates.
 * Version 3 adds two tables. No column changes, so running servers of an older release are not disturbed.
 */
async function upgrade(database: Database, sql: Sql): Promise<void> {
  await sql(`SET LOCAL lock_timeout = ${upgradeLockTimeoutMs}`);
  if ((await versionIn(database, sql)) === schemaVersion) return;
  // An administrator who needed the key may have added one already.
  const keys = await sql('SELECT 1 FROM pg_index WHERE indrelid = $1::regclass AND indisprimary', [
    database.qualify('tbitems_state'),
  ]);
  if (keys.length === 0) await sql('ALTER TABLE tbitems_state ADD PRIMARY KEY (version)');
  // The tables are there already if the version was set back by hand, to run an older release for a while.
  if (!(await hasTable(database, sql, 'tbitems_receipts'))) await addTables(database, sql);
  await sql(`UPDATE tbitems_state SET version = ${schemaVersion}`);
}

/** Puts the new tables beside the old ones, and gives every user the rights that they have on history. */
async function addTables(database: Database, sql: Sql): Promise<void> {
  const history = [database.qualify('tbitems_snapshots')];
  await sql(
    "SELECT set_config('search_path', relnamespace::regnamespace::text, true) FROM pg_class WHERE oid = $1::regclass",
    history,
  );
  await sql(addedTables);
  // The cast to regrole quotes a name where it must be quoted.
  const grants = await sql<{ privilege: string; role: string }>(
    `SELECT privilege_type AS privilege, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS role
     FROM pg_class, aclexplode(coalesce(relacl, acldefault('r', relowner))) WHERE oid = $1::regclass`,
    history,
  );
  const statements = grants.map(
    ({ privilege, role }) => `GRANT ${privilege} ON tbitems_renames, tbitems_receipts TO ${role};`,
  );
  await sql(statements.join(' '));
}

/** A pooler can be set to drop `options` in silence, and the session would then find another wiki than was meant. */
async function checkSearchPath({ settings, sql }: Database): Promise<void> {
  if (settings.searchPath === undefined || settings.schema !== undefined) return;
  const [session] = await sql<{ path: string }>("SELECT current_setting('search_path') AS path");
  const firstSchema = (path = ''): string | undefined => path.replace(/["\s]/g, '').toLowerCase().split(',')[0];
  if (firstSchema(session?.path) === firstSchema(settings.searchPath)) return;
  throw new WikiError(
    'bad_request',
    `The search_path in options did not reach the database, as happens behind a pooler. ${schemaAdvice}`,
  );
}

/**
 * Makes the tables, or upgrades them. Older ones can be read and written as they are, so a failed upgrade is only
 * reported.
 */
export async function prepareSchema(
  database: Database,
  readOnly: boolean,
  report: (error: Error) => void,
): Promise<void> {
  await checkSearchPath(database);
  let version = await versionIn(database, database.sql);
  if (!readOnly) version ??= await database.transaction((sql) => create(database, sql), schemaLock);
  if (version === undefined) {
    throw new WikiError('not_found', 'This database holds no wiki. Import one, or open it once for writing.');
  }
  if (version < 1 || version > schemaVersion) {
    const detail = `The database's tables have version ${version}, and this tbitems knows version ${schemaVersion}.`;
    throw new WikiError('storage_failed', `${detail} Upgrade tbitems.`);
  }
  if (version === schemaVersion || readOnly) return;
  try {
    await database.transaction((sql) => upgrade(database, sql), schemaLock);
  } catch (error) {
    if (!(error instanceof WikiError)) throw error;
    const outcome = `The database's tables stay at version ${version}, so this server ignores Idempotency-Key and records no renames.`;
    const advice = 'Their owner upgrades them by opening the wiki for writing, while no backup runs.';
    report(new WikiError(error.code, `${outcome} ${advice} ${error.message}`));
  }
}
