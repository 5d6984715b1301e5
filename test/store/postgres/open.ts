import { onTestFinished } from 'vitest';
import { defaultLimits } from '../../../src/limits.js';
import { openPostgresStore, type PostgresStoreOptions } from '../../../src/store/postgres/postgres-store.js';

/** Opens a store that lasts for one test. */
export async function open(url: string, options: Partial<PostgresStoreOptions> = {}) {
  const store = await openPostgresStore(url, { limits: defaultLimits, ...options });
  onTestFinished(() => store.close());
  return store;
}
