import { inspect } from 'node:util';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { copyPages } from '../../../src/store/copy-pages.js';
import { type Cluster, hasPostgres, startCluster } from '../../support/postgres.js';
import { storeContract } from '../contract.js';
import { scratchFolder } from '../folder/scratch.js';
import { change, feedOf, put, reportsOf, soon, textOf } from '../pages.js';
import { open } from './open.js';
import { startRelay } from './relay.js';

const unavailable = { code: 'unavailable' };

describe.runIf(hasPostgres('the tests of the PostgreSQL store'))('the PostgreSQL store', () => {
  let cluster: Cluster;
  beforeAll(async () => {
    cluster = await startCluster();
  });
  afterAll(() => cluster.remove());

  storeContract(async () => {
    const url = await cluster.newWiki();
    return (options) => open(url, options);
  });

  it('makes its tables once when many start together', async () => {
    const url = await cluster.newWiki();
    const stores = await Promise.all(Array.from({ length: 8 }, () => open(url)));
    const revisions = await Promise.all(stores.map((store, n) => put(store, `P${n}`, '1')));
    expect(revisions.sort()).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  });

  it('refuses tables of a newer version, and makes none when read-only', async () => {
    const url = await cluster.newWiki();
    await expect(open(url, { readOnly: true })).rejects.toMatchObject({ code: 'not_found' });
    await open(url);
    await cluster.query('UPDATE tbitems_state SET version = 4', url);
    await expect(open(url)).rejects.toThrow(/version 4.*Upgrade/);
  });

  it('keeps the password out of its errors', async () => {
    const at = `127.0.0.1:${cluster.port}`;
    for (const [password, mend] of [
      ['hushed', /Check the user, password/],
      ['hushed/x', /escaped/],
      ['hushed#', /escaped/],
      ['hushed?x', /escaped/],
    ] as const) {
      const error = await open(`postgres://wiki:${password}@${at}/postgres`).catch((thrown) => thrown);
      expect(error.message).toMatch(mend);
      expect(inspect(error)).not.toContain('hushed');
    }
  });

  it('skips no revision in the feed while many write', async () => {
    const url = await cluster.newWiki();
    const [reader, ...writers] = await Promise.all([open(url), open(url), open(url), open(url)]);
    const writing = writers.map(async (store, writer) => {
      for (let n = 0; n < 20; n += 1) await put(store, `P${writer}`, String(n));
    });
    const seen: number[] = [];
    while (seen.at(-1) !== 60) {
      for (const { rev } of await reader.history.changesSince(seen.at(-1) ?? 0, 100)) seen.push(rev);
    }
    await Promise.all(writing);
    expect(seen).toEqual(Array.from({ length: 60 }, (_, n) => n + 1));
  });

  it('is unavailable while the database is down, then goes on with nothing lost', async () => {
    const url = await cluster.newWiki();
    const store = await open(url);
    const reported = await reportsOf(store);
    await put(store, 'P', '1');
    await cluster.crash();
    for (const call of [() => store.read('P'), store.list, () => store.commit([change({ P: ['1', '2'] })])]) {
      await expect(call()).rejects.toMatchObject(unavailable);
    }
    await cluster.start();
    await put(await open(url), 'Q', '1');
    await soon(() => [...reported]).toEqual(['P', 'Q']);
    expect([await textOf(store, 'P'), await put(store, 'P', '2')]).toEqual(['1', 3]);
  });

  it('listens again after losing the connection that it listens on', async () => {
    const url = `${await cluster.newWiki()}&application_name=listener`;
    await reportsOf(await open(url));
    const listening =
      "FROM pg_stat_activity WHERE application_name = 'listener' AND query IN ('SELECT 1', 'LISTEN tbitems')";
    await soon(() => cluster.query(`SELECT pid ${listening}`)).toHaveLength(1);
    const [{ pid }] = await cluster.query(`SELECT pid, pg_terminate_backend(pid) ${listening}`);
    await soon(() => cluster.query(`SELECT pid ${listening} AND pid <> ${pid}`)).toHaveLength(1);
  });

  it('is unavailable while the connection hangs, then catches up, even past pruning', async () => {
    const url = await cluster.newWiki();
    const relay = await startRelay(url);
    const other = await open(url);
    await put(other, 'Gone', '1');
    const store = await open(relay.url, { timeoutMs: 1500 });
    const reported = await reportsOf(store);
    relay.swallows = () => true;
    await other.commit([change({ Gone: ['1', undefined], New: [undefined, '1'] })]);
    await other.history.prune(3);
    const calls = [store.read('New'), store.commit([change({ New: ['1', '2'] })]), store.history.last()];
    await Promise.all(calls.map((call) => expect(call).rejects.toMatchObject(unavailable)));
    relay.swallows = () => false;
    await soon(() => [...reported]).toEqual(['Gone', 'New']);
    await soon(() => store.list()).toEqual(['New']);
  });

  it('says so when it cannot know whether a write was stored', async () => {
    const url = await cluster.newWiki();
    const other = await open(url);
    const relay = await startRelay(url);
    const store = await open(relay.url, { timeoutMs: 1500 });
    relay.swallows = (bytes) => bytes.includes('C\0\0\0\vCOMMIT');
    await expect(put(store, 'P', '1')).rejects.toThrow(/may or may not/);
    expect(await feedOf(other)).toEqual(['write created P']);
  });

  it('takes a folder in and gives it back byte for byte', async () => {
    const pages = { 'a/b c.json': '\uFEFF{}\r\n', Empty: '', Long: 'é\0'.repeat(200_000) };
    const [source, destination] = [scratchFolder(pages), scratchFolder()];
    const database = await open(await cluster.newWiki());
    await copyPages(await source.open(), database);
    await copyPages(database, await destination.open());
    expect(destination.files()).toEqual(pages);
  });
});
