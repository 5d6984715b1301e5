import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { defaultLimits } from '../../../src/limits.js';
import { type FolderStoreOptions, openFolderStore } from '../../../src/store/folder/folder-store.js';
import type { PageStore } from '../../../src/store/page-store.js';
import { saveEarlier } from '../../support/wiki.js';

/** A folder of pages that lasts for one test, as do the stores opened on it. */
export function scratchFolder(pages: Record<string, string> = {}) {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'tbitems-store-')));
  const stores: PageStore[] = [];
  const errors: Error[] = [];
  const at = (name: string) => path.join(dir, name);
  const save = (name: string, text: string) => {
    fs.mkdirSync(path.dirname(at(name)), { recursive: true });
    fs.writeFileSync(at(name), text);
  };
  for (const [name, text] of Object.entries(pages)) saveEarlier(at(name), text);
  onTestFinished(async () => {
    for (const store of stores) await store.close();
    fs.chmodSync(dir, 0o700);
    fs.rmSync(dir, { recursive: true });
  });

  const describe = (name: string): [string, string][] => {
    const stats = fs.lstatSync(at(name));
    if (stats.isSymbolicLink()) return [[name, `-> ${fs.readlinkSync(at(name))}`]];
    if (!stats.isDirectory()) return [[name, fs.readFileSync(at(name), 'utf8')]];
    const entries = fs.readdirSync(at(name)).filter((entry) => entry !== '.tbitems');
    if (entries.length === 0 && name !== '') return [[name, 'an empty folder']];
    return entries.flatMap((entry) => describe(path.join(name, entry)));
  };

  return {
    dir,
    at,
    save,
    /** What the stores passed to `onError`. */
    errors,
    link: (name: string, target: string) => fs.symlinkSync(target, at(name)),
    /** Everything outside `.tbitems`, dot files too. */
    files: () => Object.fromEntries(describe('')),
    async open(options: Partial<FolderStoreOptions> = {}) {
      const store = await openFolderStore(dir, {
        limits: defaultLimits,
        onError: (error) => errors.push(error),
        ...options,
      });
      stores.push(store);
      return store;
    },
  };
}
