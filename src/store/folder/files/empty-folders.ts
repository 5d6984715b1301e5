import fs from 'node:fs';
import path from 'node:path';
import type { Folder } from './folder.js';

/** Removes a folder of the wiki and those in it, as far as they hold no files. It follows no link at or below it. */
export async function removeEmptyFolders(folder: Folder, name: string): Promise<void> {
  const location = folder.tryLocate(name);
  if (location?.stats?.isDirectory() && location.entry === location.file) await removeIfEmpty(location.file);
}

/** A folder that cannot be listed or removed just stays, since no page depends on it. */
async function removeIfEmpty(dir: string): Promise<void> {
  for (const entry of await fs.promises.readdir(dir, { withFileTypes: true }).catch(() => [])) {
    if (entry.isDirectory()) await removeIfEmpty(path.join(dir, entry.name));
  }
  await fs.promises.rmdir(dir).catch(() => {});
}
