import { createRequire } from 'node:module';
import { expect, it } from 'vitest';
import { change } from '../pages.js';
import { scratchFolder } from './scratch.js';

const Database = createRequire(import.meta.url)('libsql');

it('loses the receipt and the renames of a write that the first release takes back', async () => {
  const folder = scratchFolder({ A: 'a' });
  const store = await folder.open();
  const request = { key: 'k', fingerprint: 'f', notes: '{}' };
  const { changes } = change({ A: ['a', undefined], B: [undefined, 'b'] });
  await store.commit([change({}, { changes: [changes[0], { ...changes[1], renamedFrom: 'A' }], request })]);
  await expect(store.commit([change({ C: [undefined, 'c'] }, { request })])).rejects.toThrow(/stored already/);

  const database = new Database(folder.at('.tbitems/history.db'));
  const kept = () =>
    database.prepare('SELECT rev FROM tbitems_receipts UNION ALL SELECT rev FROM tbitems_renames').all();
  // This is how a write looks that was killed before it finished.
  database.exec('UPDATE tbitems_state SET last = 0');
  expect([await store.receipts.find('k'), kept().length]).toEqual([undefined, 2]);
  // These are the statements with which that release discards it.
  database.exec(`
    DELETE FROM tbitems_snapshots WHERE rev > (SELECT last FROM tbitems_state);
    DELETE FROM tbitems_revisions WHERE rev > (SELECT last FROM tbitems_state);
    UPDATE tbitems_state SET journaled = last`);
  expect([kept(), database.prepare('PRAGMA user_version').all()]).toEqual([[], [{ user_version: 1 }]]);
  database.close();
});
