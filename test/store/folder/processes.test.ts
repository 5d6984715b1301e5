import fs from 'node:fs';
import { expect, it, vi } from 'vitest';
import { change, put, soon, textOf } from '../pages.js';
import { startScript } from '../processes.js';
import { scratchFolder } from './scratch.js';

const stopInMidWrite = `
  fs.renameSync = () => { fs.writeSync(1, 'stuck'); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); };
  await (await open()).commit([change({ P: ['0', 'never'] })]);`;

it('loses no edit between processes', async () => {
  const folder = scratchFolder({ N: '0' });
  const count = `
    const store = await open();
    for (let done = 0; done < 30; ) {
      const before = String((await store.read('N')).bytes);
      await store.commit([change({ N: [before, String(Number(before) + 1)] })]).then(
        () => (done += 1),
        (error) => { if (error.constructor.name !== 'PageChanged') throw error; },
      );
    }`;
  const runs = [1, 2, 3].map(() => startScript(folder.dir, count));
  for (const { ended, output } of runs) expect([await ended, output()]).toEqual([0, '']);
  expect([folder.files(), await (await folder.open()).history.last()]).toEqual([{ N: '90' }, 90]);
});

it('gets its turns beside a process that never stops writing', async () => {
  const folder = scratchFolder({ Busy: '0' });
  startScript(
    folder.dir,
    `const store = await open();
     for (let n = 0; ; n += 1) await store.commit([change({ Busy: [String(n), String(n + 1)] })]);`,
  );
  const store = await folder.open();
  await soon(() => textOf(store, 'Busy')).not.toBe('0');
  const revisions: number[] = [];
  for (let n = 0; n < 20; n += 1) revisions.push(await put(store, 'Mine', String(n)));
  expect(await textOf(store, 'Mine')).toBe('19');
  expect((revisions.at(-1) as number) - (revisions[0] as number)).toBeGreaterThan(19);
});

it('reads on while it waits for the lock, gives up in time, and writes once the holder is killed', async () => {
  const folder = scratchFolder({ P: '0', Q: '0' });
  const store = await folder.open();
  const holder = startScript(folder.dir, stopInMidWrite);
  await soon(holder.output).toBe('stuck');

  const now = performance.now.bind(performance);
  const hasty = vi.spyOn(performance, 'now').mockImplementation(() => now() * 1000);
  await expect(store.commit([change({ Q: ['0', '1'] })])).rejects.toMatchObject({ code: 'unavailable' });
  hasty.mockRestore();

  const waiting = store.commit([change({ Q: ['0', '1'] })]);
  expect(await textOf(store, 'Q')).toBe('0');
  await holder.kill();
  expect([await waiting, folder.files()]).toEqual([[1], { P: '0', Q: '1' }]);
});

it('loads no SQLite to read', async () => {
  const folder = scratchFolder();
  await put(await folder.open(), 'P', '1');
  const { ended, output } = startScript(
    folder.dir,
    `const { cache } = (await import('node:module')).createRequire('/');
     const loaded = () => Object.keys(cache).some((file) => file.includes('libsql'));
     const store = await open();
     await store.read('P');
     await store.list();
     console.log([loaded(), await store.history.last(), loaded()].join());`,
  );
  expect([await ended, output()]).toEqual([0, 'false,1,true\n']);
});

it.runIf(process.getuid?.() === 0)('gives its history to a user who may only read', async () => {
  const folder = scratchFolder();
  fs.chmodSync(folder.dir, 0o755);
  const store = await folder.open();
  await put(store, 'P', '1');
  await store.close();
  // A copy, as SQLite may still hold the original's log open.
  const copy = scratchFolder({ P: '1' });
  fs.cpSync(folder.at('.tbitems/history.db'), copy.at('.tbitems/history.db'));
  fs.chmodSync(copy.dir, 0o755);
  const { ended, output } = startScript(
    copy.dir,
    `await import('libsql');
     process.setuid(65534);
     const store = await open({ follow: true, onError: console.error });
     const refusal = await store.commit([change({ P: ['1', '2'] })]).catch((error) => error.code);
     console.log([await store.history.readAt('P', 1), refusal].join());`,
  );
  expect([await ended, output()]).toEqual([0, '1,read_only\n']);
});

it('keeps no script alive that forgets to close it', async () => {
  const script = `
    const store = await open({ follow: true });
    await store.watch(() => {});
    await store.commit([change({ P: [null, '1'] })]);`;
  expect(await startScript(scratchFolder().dir, script).ended).toBe(0);
});
