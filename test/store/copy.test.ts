import { expect, it } from 'vitest';
import { type CopyProgress, copyPages } from '../../src/store/copy-pages.js';
import { scratchFolder } from './folder/scratch.js';

it('copies in batches, tells its progress, and passes over what is there already', async () => {
  const pages = Object.fromEntries(Array.from({ length: 520 }, (_, n) => [`P${n}`, `${n}`]));
  const { P0, P99, ...present } = pages;
  const destination = scratchFolder({ ...present, Own: 'stays' });
  const progress: CopyProgress[] = [];
  await copyPages(await scratchFolder(pages).open(), await destination.open(), {
    onProgress: (now) => progress.push(now),
  });
  expect(destination.files()).toEqual({ ...present, P0, P99, Own: 'stays' });
  expect(progress).toEqual([
    { done: 500, total: 520, copied: 1 },
    { done: 520, total: 520, copied: 2 },
  ]);
});

it('copies nothing if a page would be overwritten, unless that is asked for', async () => {
  const destination = scratchFolder({ B: 'old' });
  const [from, to] = [await scratchFolder({ A: 'a', B: 'b' }).open(), await destination.open()];
  await expect(copyPages(from, to)).rejects.toThrow(/"B".*--overwrite/);
  expect(destination.files()).toEqual({ B: 'old' });
  await copyPages(from, to, { overwrite: true });
  expect(destination.files()).toEqual({ A: 'a', B: 'b' });
});
