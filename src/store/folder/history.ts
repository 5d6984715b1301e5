import { setImmediate as nextTurn } from 'node:timers/promises';
import { hasCode } from '../../errors.js';
import { type HistoryDatabase, SqlHistory } from '../sql-history.js';
import type { DiskEdits } from './disk-edits.js';
import { explain } from './faults.js';
import type { State } from './state.js';

/** A folder's history, which is empty for as long as there is no database. */
export function folderHistory(
  state: State,
  diskEdits: DiskEdits,
  isWatched: () => boolean,
  onError: (error: unknown) => void,
): SqlHistory {
  const database: HistoryDatabase = {
    async read<Row>(text: string, values?: readonly unknown[]) {
      // Whoever watches and reads history follows the feed, so from here on disk edits must be recorded.
      const ledger = state.peek() ?? (isWatched() ? await state.ifWritable(async (created) => created) : undefined);
      try {
        return ledger?.database.all<Row>(text, values) ?? [];
      } catch (error) {
        throw explain(error, 'read');
      }
    },
    async write(text, values) {
      await state.exclusive(async (ledger) => ledger.database.run(text, values));
      return nextTurn([]);
    },
    async catchUp(page) {
      try {
        await diskEdits.record([page]);
      } catch (error) {
        // On a full disk, the history so far can still be read.
        if (!hasCode(explain(error, 'write'), 'storage_failed')) throw error;
        onError(explain(error, 'write'));
      }
    },
    async compact() {
      for (let free = 1; free > 0; await nextTurn()) {
        free = await state.exclusive(async ({ database: sqlite }) => {
          sqlite.all('PRAGMA incremental_vacuum(1000)');
          return sqlite.all<{ freelist_count: number }>('PRAGMA freelist_count')[0]?.freelist_count ?? 0;
        });
      }
      await state.exclusive(async (ledger) => ledger.database.exec('PRAGMA wal_checkpoint(TRUNCATE)'));
    },
  };
  return new SqlHistory(database);
}
