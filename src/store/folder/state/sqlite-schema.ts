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
  await database.transaction(() => database.exec(tables));
}
