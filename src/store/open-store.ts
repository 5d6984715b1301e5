import type { FolderStoreOptions } from './folder/folder-store.js';
import type { PageStore } from './page-store.js';

export const isDatabaseUrl = (location: string): boolean => /^postgres(?:ql)?:\/\//.test(location);

/** Opens a folder, or a database given by its `postgres://` URL. Only the code of that store is loaded. */
export async function openStore(location: string, options: FolderStoreOptions): Promise<PageStore> {
  if (isDatabaseUrl(location))
    return (await import('./postgres/postgres-store.js')).openPostgresStore(location, options);
  return (await import('./folder/folder-store.js')).openFolderStore(location, options);
}
