import { type ReceiptDatabase, SqlReceipts } from '../../history/sql-receipts.js';
import { explainFileError } from '../files/file-errors.js';
import { retryWhileBusy } from '../state/sqlite.js';
import type { WikiState } from '../state/wiki-state.js';

/** A folder's receipts, which are in its history database. */
export function folderReceipts(state: WikiState, readOnly: boolean, onError: (error: unknown) => void): SqlReceipts {
  const database: ReceiptDatabase = {
    keepsReceipts: !readOnly,
    hasTable: () => state.hasAddedTables(),
    async read<Row>(text: string, values?: readonly unknown[]) {
      const ledger = await state.readableLedger();
      try {
        return await retryWhileBusy(() => ledger?.database.all<Row>(text, values) ?? []);
      } catch (error) {
        throw explainFileError(error, 'read');
      }
    },
    async writeUnflushed(text, values) {
      await state.withWriteLockIfWritable((ledger) => ledger.atomically(() => ledger.database.run(text, values)));
      return [];
    },
  };
  return new SqlReceipts(database, onError);
}
