import { expect } from 'vitest';
import type { PageStore } from '../../../src/store/page-store.js';
import { type change, feedOf, put, textOf } from '../pages.js';
import { startScript } from '../processes.js';
import type { scratchFolder } from './scratch.js';

/** A write that edits, makes and deletes pages in several folders. */
export const pages: Parameters<typeof change>[0] = {
  A: ['a', 'A'],
  'sub/B': ['b', 'B'],
  'new/deep/C': [undefined, 'C'],
  Gone: ['g', undefined],
};
export const none = { A: 'a', 'sub/B': 'b', Gone: 'g' };
const all = { A: 'A', 'sub/B': 'B', 'new/deep/C': 'C' };
const feedOfAll = ['write changed A', 'write deleted Gone', 'write created new/deep/C', 'write changed sub/B'];

/**
 * The calls that change what is on disk. A crash between two others leaves what a crash before the next of these does.
 */
export const changing = ['writeFileSync', 'mkdirSync', 'fsync', 'renameSync', 'unlinkSync', 'truncateSync'];

export async function expectAllOrNone(folder: ReturnType<typeof scratchFolder>, store: PageStore) {
  const stored = (await textOf(store, 'A')) === 'A';
  expect(folder.files()).toEqual(stored ? all : none);
  expect(await feedOf(store)).toEqual(stored ? feedOfAll : []);
  expect(await put(store, 'A', 'next')).toBe(stored ? 2 : 1);
  return stored;
}

/** Runs a script in a process that is killed just before the nth of these calls. Answers whether it got that far. */
export async function crash(
  dir: string,
  calls: string[],
  nth: number,
  script = `await (await open()).commit([change(${JSON.stringify(pages)})]);`,
) {
  const { ended, output } = startScript(
    dir,
    `let count = 0;
     for (const name of ${JSON.stringify(calls)}) {
       const real = fs[name];
       fs[name] = (...args) => (++count === ${nth} && process.kill(process.pid, 'SIGKILL'), real(...args));
     }
     ${script}`,
  );
  const end = await ended;
  expect(['SIGKILL', 0], output()).toContain(end);
  return end === 'SIGKILL';
}
