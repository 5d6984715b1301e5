import { setImmediate as nextTurn } from 'node:timers/promises';
import { hasCode } from '../../../errors.js';
import { type HistoryDatabase, SqlHistory } from '../../history/sql-history.js';
import type { DiskEdits } from '../commit/disk-edits.js';
import { explainFileError } from '../files/file-errors.js';
import { retryWhileBusy, type Sqlite } from '../state/sqlite.js';
import type { WikiState } from '../state/wiki-state.js';

/** Gives a few megabytes of unused space back to the file system, and answers whether there were any. */
function freeSomeSpace(database: Sqlite): boolean {
  const unused = (): unknown => database.all<{ freelist_count: number }>('PRAGMA freelist_count')[0]?.freelist_count;
  const before = unused();
  database.all('PRAGMA incremental_vacuum(1000)');
  return unused() !== before;
}

/** A folder's history, which is empty for as long as there is no database. */
export function folderHistory(
  state: WikiState,
  diskEdits: DiskEdits,
  isWatched: () => boolean,
  onError: (error: unknown) => void,
): SqlHistory {
  const database: HistoryDatabase = {
    async read<Row>(text: string, values?: readonly unknown[]) {
      // Whoever watches and reads history follows the feed, so from here on disk edits must be recorded.
      const ledger =
        (await state.readableLedger()) ??
        (isWatched() ? await state.withWriteLockIfWritable(async (created) => created) : undefined);
      try {
        return await retryWhileBusy(() => ledger?.database.all<Row>(text, values) ?? []);
      } catch (error) {
        throw explainFileError(error, 'read');
      }
    },
    async write(text, values) {
      await state.withWriteLock((ledger) => ledger.atomically(() => ledger.database.run(text, values)));
      return nextTurn([]);
    },
    async catchUp(pages) {
      try {
        await diskEdits.record(pages);
      } catch (error) {
        // On a full disk, the history so far can still be read.
        if (!hasCode(explainFileError(error, 'write'), 'storage_failed')) throw error;
        onError(explainFileError(error, 'write'));
      }
    },
    hasRenames: () => state.hasAddedTables(),
    async compact() {
      while (await state.withWriteLock(({ database }) => database.transaction(() => freeSomeSpace(database))))
        await nextTurn();
      await state.withWriteLock(async (ledger) => ledger.database.exec('PRAGMA wal_checkpoint(TRUNCATE)'));
    },
  };
  return new SqlHistory(database);
}
