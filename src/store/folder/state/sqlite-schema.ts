import { WikiError } from '../../../errors.js';
import { stateFolderName } from '../files/file-errors.js';
import { retryWhileBusy, type Sqlite } from './sqlite.js';

const schemaVersion = 1;

// docs/durability.md describes these tables.
const tables = `
  CREATE TABLE tbitems_state (
    last INTEGER NOT NULL, journaled INTEGER NOT NULL, pruned INTEGER NOT NULL, surveyed INTEGER NOT NULL
  );
  INSERT INTO tbitems_state VALUES (0, 0, 0, 0);
  CREATE TABLE tbitems_revisions (
    rev INTEGER PRIMARY KEY, time TEXT NOT NULL, author TEXT, message TEXT, origin TEXT NOT NULL
  );
  CREATE TABLE tbitems_snapshots (
    page TEXT NOT NULL, rev INTEGER NOT NULL, action TEXT NOT NULL, cost INTEGER NOT NULL, resources TEXT, data BLOB,
    PRIMARY KEY (page, rev)
  );
  CREATE INDEX tbitems_snapshots_by_rev ON tbitems_snapshots (rev);
  CREATE TABLE tbitems_files (page TEXT PRIMARY KEY, stamp INTEGER) WITHOUT ROWID;
  CREATE TABLE tbitems_journal (plan TEXT);
  INSERT INTO tbitems_journal VALUES (NULL);
  PRAGMA user_version = ${schemaVersion};
`;

/**
 * The tables that the first release did not have. It ignores them, so the version stays 1 and that release can share
 * the folder. The trigger also fires when that release takes back a write that was cut short, and so nothing here
 * outlives its revision to be mistaken for part of the next one of that number.
 */
const addedTables = `
  CREATE TABLE tbitems_renames (
    rev INTEGER NOT NULL, page TEXT NOT NULL, old_page TEXT NOT NULL, PRIMARY KEY (rev, page)
  ) WITHOUT ROWID;
  CREATE INDEX tbitems_renames_by_page ON tbitems_renames (page);
  CREATE INDEX tbitems_renames_by_old_page ON tbitems_renames (old_page);
  CREATE TABLE tbitems_receipts (
    key TEXT PRIMARY KEY, fingerprint TEXT NOT NULL, notes TEXT NOT NULL, rev INTEGER, time INTEGER NOT NULL, data BLOB
  );
  CREATE INDEX tbitems_receipts_by_time ON tbitems_receipts (time);
  CREATE INDEX tbitems_receipts_answered ON tbitems_receipts (time) WHERE data IS NOT NULL;
  CREATE TRIGGER tbitems_discard AFTER UPDATE OF journaled ON tbitems_state WHEN new.journaled < old.journaled BEGIN
    DELETE FROM tbitems_renames WHERE rev > new.last;
    DELETE FROM tbitems_receipts WHERE rev > new.last;
  END;
`;

export const hasAddedTables = (database: Sqlite): boolean =>
  database.get("SELECT name FROM sqlite_schema WHERE name = 'tbitems_receipts'") !== undefined;

/** Call it under the write lock. */
export async function addTables(database: Sqlite): Promise<void> {
  if (await retryWhileBusy(() => hasAddedTables(database))) return;
  await database.transaction(() => database.exec(addedTables));
}

/** Whether the tables are there. */
export function hasSchema(database: Sqlite): boolean {
  // This throws if a table's definition is not UTF-8. A query of that table would make libsql abort the process.
  database.all('SELECT sql FROM sqlite_schema');
  const version = database.all<{ user_version: number }>('PRAGMA user_version')[0]?.user_version ?? 0;
  if (version === 0 || version === schemaVersion) return version === schemaVersion;
  throw new WikiError(
    'storage_failed',
    `The history database has version ${version}, and this tbitems knows version ${schemaVersion}. Upgrade tbitems, ` +
      `or delete the wiki's ${stateFolderName} folder, which loses only history.`,
  );
}

/** Call it under the write lock. */
export async function createSchema(database: Sqlite): Promise<void> {
  await retryWhileBusy(() => database.exec('PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL'));
  await database.transaction(() => database.exec(tables + addedTables));
}
