import fs from 'node:fs';
import { expect, it, vi } from 'vitest';
import { Sqlite } from '../../../src/store/folder/state/sqlite.js';
import { change, put, soon, storyOf, textOf } from '../pages.js';
import { startNode, startScript } from '../processes.js';
import { scratchFolder } from './scratch.js';

async function holdDatabase(folder) {
  const hold = `const database = new (require('libsql'))(process.argv[1]);
    database.exec('PRAGMA busy_timeout = 5000; BEGIN IMMEDIATE'); console.log('held'); setInterval(() => database, 1000);`;
  const holder = startNode(['--eval', hold, folder.at('.tbitems/history.db')]);
  await soon(holder.output).toBe('held\n');
  return holder;
}

it('waits for another program to let go of the database, and reads meanwhile', async () => {
  const folder = scratchFolder();
  const store = await folder.open();
  await put(store, 'P', '1');
  const holder = await holdDatabase(folder);
  const attempts = vi.spyOn(Sqlite.prototype, 'exec');
  const writing = put(store, 'P', '2');
  await soon(() => attempts.mock.calls.filter(([text]) => text === 'BEGIN IMMEDIATE').length).toBeGreaterThan(1);
  attempts.mockRestore();
  expect(await store.history.last()).toBe(1);
  await holder.kill();
  expect(await writing).toBe(2);
});

it('writes and prunes again after it has had to give up on a busy database', async () => {
  const folder = scratchFolder();
  const store = await folder.open();
  for (const text of '123') await put(store, 'P', text);
  const holder = await holdDatabase(folder);
  const refusal = { code: 'unavailable', message: expect.stringMatching(/another program keeps .*history.db locked/) };
  await expect(put(store, 'P', '4')).rejects.toMatchObject(refusal);
  await expect(store.history.prune(2)).rejects.toMatchObject(refusal);
  await holder.kill();
  folder.save('P', 'by hand');
  expect([await put(store, 'P', '5'), await store.history.prune(2), await textOf(store, 'P')]).toEqual([5, 1, '5']);
});

it.each([
  ['a message', 'MESSAGE', '\uFFFDESSAGE'],
  ['a time', '2024-01-02', 'storage_failed'],
  ["a table's definition", 'TEXT NOT NULL, rev', 'storage_failed'],
  ['a list of resources', 'RESOURCE', 'storage_failed'],
])('outlives a byte that is not UTF-8 in %s', async (_, text, outcome) => {
  const folder = scratchFolder();
  const store = await folder.open();
  const clock = vi.spyOn(Date.prototype, 'toISOString').mockReturnValue('2024-01-02T03:04:05.000Z');
  const changes = [{ page: 'P', before: undefined, after: Buffer.from('1'), resources: ['RESOURCE'] }];
  await store.commit([change({}, { changes, message: 'MESSAGE' })]);
  clock.mockRestore();
  await store.close();
  const bytes = fs.readFileSync(folder.at('.tbitems/history.db'));
  bytes[bytes.indexOf(text)] = 0xff;
  const copy = scratchFolder({ P: '1', '.tbitems/history.db': bytes });
  const { ended, output } = startScript(
    copy.dir,
    `const { history } = await open();
     console.log(await history.changesSince(0, 9).then(([{ message }]) => message, (error) => error.code));`,
  );
  expect([await ended, output()]).toEqual([0, `${outcome}\n`]);
});

it('asks for full flushes at checkpoints, as macOS needs', async () => {
  const store = await scratchFolder().open();
  const transactions = vi.spyOn(Sqlite.prototype, 'transaction');
  await put(store, 'P', '1');
  const [database] = transactions.mock.contexts;
  transactions.mockRestore();
  expect(database.get('PRAGMA checkpoint_fullfsync')).toEqual({ checkpoint_fullfsync: 1 });
  expect(await storyOf(store, 'P')).toEqual(['write: none -> 1']);
});
