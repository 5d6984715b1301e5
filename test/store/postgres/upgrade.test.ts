import fs from 'node:fs';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { type Cluster, hasPostgres, startCluster } from '../../support/postgres.js';
import { change, feedOf, put, soon, storyOf, textOf } from '../pages.js';
import { open } from './open.js';

const layout1 = fs.readFileSync(new URL('../released/postgres-1.sql', import.meta.url), 'utf8');

describe.runIf(hasPostgres('the tests of upgrades'))('tables of version 1', () => {
  let cluster: Cluster;
  beforeAll(async () => {
    cluster = await startCluster({ settings: ['wal_level = logical'] });
  });
  afterAll(() => cluster.remove());

  async function oldWiki() {
    const url = await cluster.newWiki();
    await cluster.query(layout1, url);
    return url;
  }

  const stateOf = async (url: string) => {
    const keys = "SELECT count(*)::int FROM pg_index WHERE indrelid = 'tbitems_state'::regclass AND indisprimary";
    return (await cluster.query(`SELECT version, (${keys}) AS keys FROM tbitems_state`, url))[0];
  };

  it('are upgraded once when many start together', async () => {
    const url = await oldWiki();
    const running = await open(url, { readOnly: true });
    const errors: Error[] = [];
    const writes = Array.from({ length: 8 }, async (_, n) =>
      put(await open(url, { onError: (error) => errors.push(error) }), `P${n}`, '1'),
    );
    expect(new Set(await Promise.all(writes)).size).toBe(8);
    expect([await stateOf(url), await running.history.last(), errors]).toEqual([{ version: 3, keys: 1 }, 11, []]);
  });

  it('keep a key that their administrator added', async () => {
    const url = await oldWiki();
    await cluster.query('ALTER TABLE tbitems_state ADD id serial PRIMARY KEY', url);
    expect([await put(await open(url), 'P', '1'), await stateOf(url)]).toEqual([4, { version: 3, keys: 1 }]);
  });

  it('are used as they are by users who may not change them', async () => {
    const url = await oldWiki();
    const [{ schema }] = await cluster.query('SELECT current_schema AS schema', url);
    await cluster.query(`
      CREATE USER reader PASSWORD '${cluster.password}'; CREATE USER writer PASSWORD '${cluster.password}';
      GRANT USAGE ON SCHEMA ${schema} TO reader, writer; GRANT SELECT ON ALL TABLES IN SCHEMA ${schema} TO reader;
      GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA ${schema} TO writer`);
    const errors: string[] = [];
    const openAs = (user: string, readOnly = false) =>
      open(url.replace('//wiki:', `//${user}:`), { readOnly, onError: ({ message }) => errors.push(message) });
    for (const user of ['wiki', 'reader']) expect(await (await openAs(user, true)).list()).toEqual(['Board']);
    expect(errors).toEqual([]);
    expect(await put(await openAs('writer'), 'P', '1')).toBe(4);
    const reader = await openAs('reader');
    expect(await textOf(reader, 'P')).toBe('1');
    await expect(put(reader, 'P', '2')).rejects.toMatchObject({ code: 'read_only' });
    expect(errors).toEqual(Array(2).fill(expect.stringMatching(/stay at version 1.*must be owner/)));
    expect(await stateOf(url)).toEqual({ version: 1, keys: 0 });
  });

  it('give the new tables to the users who had rights on the old ones', async () => {
    const url = await oldWiki();
    const [{ schema }] = await cluster.query('SELECT current_schema AS schema', url);
    await cluster.query(`
      CREATE USER "Odd name" PASSWORD '${cluster.password}'; GRANT USAGE ON SCHEMA ${schema} TO "Odd name";
      GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA ${schema} TO "Odd name"`);
    const asUser = () => open(url.replace('//wiki:', '//Odd%20name:'));
    expect((await asUser()).receipts.areKept).toBe(false);
    await open(url);
    const store = await asUser();
    await store.commit([change({ P: [undefined, '1'] }, { request: { key: 'k', fingerprint: 'f', notes: '{}' } })]);
    expect([await store.receipts.find('k'), await store.history.renames(0)]).toMatchObject([{ rev: 4 }, []]);
  });

  it('are upgraded again after the version was set back', async () => {
    const url = await oldWiki();
    await open(url);
    await cluster.query('UPDATE tbitems_state SET version = 1', url);
    await open(url);
    expect(await stateOf(url)).toEqual({ version: 3, keys: 1 });
  });

  it('are left for the next start while a backup reads them', async () => {
    const url = await oldWiki();
    const backup = new pg.Client(url);
    await backup.connect();
    await backup.query('BEGIN; LOCK tbitems_state IN ACCESS SHARE MODE');
    expect([await put(await open(url), 'P', '1'), await stateOf(url)]).toEqual([4, { version: 1, keys: 0 }]);
    await backup.end();
    await open(url);
    expect(await stateOf(url)).toEqual({ version: 3, keys: 1 });
  });

  it('once upgraded, reach a subscriber through logical replication', async () => {
    const subscriber = await startCluster();
    onTestFinished(subscriber.remove);
    await open(subscriber.url);
    await subscriber.query('DELETE FROM tbitems_state');
    await cluster.query(layout1);
    await cluster.query(
      'CREATE PUBLICATION wiki FOR TABLE tbitems_state, tbitems_pages, tbitems_revisions, tbitems_snapshots',
    );
    await expect(cluster.query('UPDATE tbitems_state SET last = last')).rejects.toThrow(/replica identity/);

    const store = await open(cluster.url);
    await subscriber.query(`CREATE SUBSCRIPTION wiki CONNECTION '${cluster.url}' PUBLICATION wiki`);
    await soon(() => subscriber.query("SELECT 1 FROM pg_subscription_rel WHERE srsubstate = 'r'")).toHaveLength(4);
    const copy = await open(subscriber.url, { readOnly: true });
    await store.commit([change({ P: [undefined, '1'], Gone: [undefined, '1'] })]);
    await store.commit([change({ P: ['1', '2'], Gone: ['1', undefined] })]);
    await store.history.prune(5);
    await put(store, 'P', '3');
    await soon(() => textOf(copy, 'P')).toBe('3');
    expect([await copy.list(), await storyOf(copy, 'P'), await feedOf(copy, 4)]).toEqual([
      ['Board', 'P'],
      ['write: 2 -> 3', 'write: 1 -> 2'],
      await feedOf(store, 4),
    ]);
  });
});
