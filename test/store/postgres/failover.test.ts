import { describe, expect, it, onTestFinished } from 'vitest';
import { hasPostgres, startCluster } from '../../support/postgres.js';
import { put, reportsOf, soon, textOf } from '../pages.js';
import { open } from './open.js';
import { startRelay } from './relay.js';

/** A primary with the page P, and its standby. The relay stands for the host name, which leads to the primary. */
async function startPair() {
  const primary = await startCluster();
  onTestFinished(primary.remove);
  await put(await open(primary.url), 'P', '1');
  const standby = await startCluster({ standbyOf: primary.url });
  onTestFinished(standby.remove);
  return { primary, standby, host: await startRelay(primary.url) };
}

const sessionsOf = (name: string) => `SELECT query FROM pg_stat_activity WHERE application_name = '${name}'`;

describe.runIf(hasPostgres('the tests of failover'))('a failover', () => {
  it('is followed by writers and by readers that were left on the old primary', async () => {
    const { primary, standby, host } = await startPair();
    await primary.stop();
    await standby.query('SELECT pg_promote()');
    await primary.startAsStandby();
    const errors: Error[] = [];
    const writer = await open(host.url);
    const reader = await open(host.url, { readOnly: true, onError: (error) => errors.push(error) });
    const reported = await reportsOf(reader);
    await expect(put(writer, 'P', '2')).rejects.toMatchObject({ code: 'read_only' });
    expect(await textOf(writer, 'P')).toBe('1');

    host.port = standby.port;
    expect(await put(writer, 'P', '2')).toBe(2);
    await soon(() => textOf(reader, 'P')).toBe('2');
    await soon(() => [...reported]).toEqual(['P']);
    expect(errors).toEqual([]);
  });

  it('that keeps the connections open moves the pool and the listener, and forgets what the new primary lacks', async () => {
    const { primary, standby, host } = await startPair();
    const store = await open(`${host.url}?application_name=moving`);
    await reportsOf(store);
    const listener = `${sessionsOf('moving')} AND query IN ('SELECT 1', 'LISTEN tbitems')`;
    await soon(() => primary.query(listener)).toHaveLength(1);
    await standby.query('SELECT pg_promote()');
    await put(store, 'OnOld', '1');
    await put(await open(standby.url), 'OnNew', '1');
    expect(await store.list()).toEqual(['OnOld', 'P']);
    await primary.query('ALTER SYSTEM SET default_transaction_read_only = on');
    await primary.query('SELECT pg_reload_conf()');
    await soon(() => primary.query('SHOW transaction_read_only')).toEqual([{ transaction_read_only: 'on' }]);

    host.port = standby.port;
    expect(await put(store, 'P', '2')).toBe(3);
    expect(await store.list()).toEqual(['OnNew', 'P']);
    await soon(() => standby.query(listener)).toHaveLength(1);
    await soon(() => primary.query(sessionsOf('moving'))).toEqual([]);
  });
});
