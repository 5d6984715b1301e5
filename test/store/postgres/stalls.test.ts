import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { Database } from '../../../src/store/postgres/database.js';
import { type Cluster, hasPostgres, startCluster } from '../../support/postgres.js';
import { startServer } from '../../support/server.js';
import { change, feedOf, put, soon, textOf } from '../pages.js';
import { open } from './open.js';
import { halfwayThrough, startRelay } from './relay.js';

const impatient = (url: string) => `${url}&query_timeout=2000`;
const codeOf = (call: Promise<unknown>) =>
  call.then(
    () => 'acknowledged',
    (error) => error.code,
  );

describe.runIf(hasPostgres('the tests of stalled servers'))('a server that stalls', () => {
  let cluster: Cluster;
  beforeAll(async () => {
    cluster = await startCluster({ settings: ['max_connections = 200'] });
  });
  afterAll(() => cluster.remove());

  /** Starts a write of the page P, and freezes it while it holds the lock and sends the page. */
  async function stallWrite(url: string) {
    const relay = await startRelay(url);
    const store = await open(relay.url);
    relay.freezesAfter = halfwayThrough('the stalled text');
    const outcome = codeOf(put(store, 'P', 'the stalled text'));
    await soon(relay.frozen).toBe(1);
    return { relay, outcome };
  }

  it('in any message of a commit holds up no other writer, and its write is neither acknowledged nor stored', async () => {
    const write = () => [change({ P: [undefined, 'stalled'] })];
    const counter = await startRelay(await cluster.newWiki());
    const counted = await open(counter.url);
    const sent: Buffer[] = [];
    counter.freezesAfter = (message) => void sent.push(message);
    await counted.commit(write());
    const messages = sent.length - sent.findIndex((message) => message.includes('BEGIN'));
    expect(messages).toBeGreaterThan(20);

    const wikis = [];
    for (let position = 0; position < messages; position += 1) {
      const url = await cluster.newWiki();
      const [other, relay] = [await open(url), await startRelay(url)];
      wikis.push({ position, other, relay, store: await open(impatient(relay.url)) });
    }
    const checks = wikis.map(async ({ position, other, relay, store }) => {
      let seen = 0;
      relay.freezesAfter = (message) => {
        if (seen > 0 || message.includes('BEGIN')) seen += 1;
        return seen === position + 1 ? message.length >> 1 : undefined;
      };
      const outcome = codeOf(store.commit(write()));
      while (!relay.frozen()) await new Promise((resolve) => setTimeout(resolve, 20));
      expect(await put(other, 'Q', '1')).toBe(1);
      expect(await outcome).toBe('unavailable');
      relay.thaw();
      expect(await put(other, 'Q', '2')).toBe(2);
      expect(await feedOf(other)).toEqual(['write created Q', 'write changed Q']);
    });
    await Promise.all(checks);
  });

  it('without reading a reply holds up no other writer', async () => {
    const url = await cluster.newWiki();
    const [other, relay] = [await open(url), await startRelay(url)];
    const database = new Database(relay.url, 2000);
    relay.freezesAfter = (message) => (message.includes('repeat') ? message.length : undefined);
    const outcome = codeOf(
      database.transaction(async (sql) => {
        await sql('UPDATE tbitems_state SET last = 100');
        await sql("SELECT repeat('x', 1000) FROM generate_series(1, 100000)");
      }),
    );
    await soon(() => cluster.query("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'ClientWrite'")).toHaveLength(1);
    expect([await put(other, 'Q', '1'), await outcome]).toEqual([1, 'unavailable']);
  });

  it('while it prunes holds up no other writer', async () => {
    const url = await cluster.newWiki();
    const [other, relay] = [await open(url), await startRelay(url)];
    for (const text of ['1', '2']) await put(other, 'P', text);
    const store = await open(impatient(relay.url));
    let pruning = false;
    relay.freezesAfter = (message) => {
      pruning ||= message.includes('SET pruned');
      const isSync = message.toString('latin1', 0, 1) === 'S';
      return pruning && isSync ? 0 : undefined;
    };
    const outcome = codeOf(store.history.prune(2));
    await soon(relay.frozen).toBe(1);
    expect([await put(other, 'P', '3'), await outcome, await other.history.pruned()]).toEqual([3, 'unavailable', 0]);
  });

  it('while it makes the tables keeps no other from starting', async () => {
    const url = await cluster.newWiki();
    const relay = await startRelay(url);
    let locked = false;
    relay.freezesAfter = (message) => {
      locked ||= message.includes('advisory');
      return locked && message.toString('latin1', 0, 1) === 'B' ? 1 : undefined;
    };
    const outcome = codeOf(open(impatient(relay.url)));
    await soon(relay.frozen).toBe(1);
    expect([await put(await open(url), 'P', '1'), await outcome]).toEqual([1, 'unavailable']);
  });

  it('as a stopped process answers 503 once it goes on, and then works', async () => {
    const url = impatient(await cluster.newWiki());
    const [other, relay] = [await open(url), await startRelay(url)];
    const server = await startServer(['--store', relay.url]);
    const write = async (page: string, body: string) =>
      (await fetch(`${server.url}/items/${page}`, { method: 'PUT', body })).status;
    relay.freezesAfter = halfwayThrough('the stalled text');
    const status = write('P', 'the stalled text');
    await soon(relay.frozen).toBe(1);
    process.kill(server.pid, 'SIGSTOP');
    await put(other, 'P', 'other');
    relay.thaw();
    process.kill(server.pid, 'SIGCONT');
    expect([await status, await textOf(other, 'P'), await write('Q', '1')]).toEqual([503, 'other', 201]);
  });

  it('within its own, longer timeout is left to finish', async () => {
    const url = await cluster.newWiki();
    const other = await open(impatient(url));
    const { relay, outcome } = await stallWrite(`${url}&query_timeout=50000`);
    await expect(put(other, 'Q', '1')).rejects.toThrow(/held this wiki's lock for over 2 s/);
    relay.thaw();
    expect([await outcome, await textOf(other, 'P')]).toEqual(['acknowledged', 'the stalled text']);
  });

  it.each([
    ['tbitems', 'acknowledged'],
    ['psql', 'unavailable'],
  ])('and sends no label, with the name %s, leaves a write %s', async (name, expected) => {
    const url = await cluster.newWiki();
    const other = await open(impatient(url));
    const session = new pg.Client(`${url}&application_name=${name}`).on('error', () => {});
    await session.connect();
    onTestFinished(() => session.end());
    await session.query('BEGIN; UPDATE tbitems_state SET last = last + 1');
    expect(await codeOf(put(other, 'P', '1'))).toBe(expected);
  });

  it('as another user is ended once the rights that the error names are granted', async () => {
    const url = await cluster.newWiki();
    await open(url);
    const [{ schema }] = await cluster.query('SELECT current_schema AS schema', url);
    await cluster.query(`CREATE USER one PASSWORD '${cluster.password}'; CREATE USER two PASSWORD '${cluster.password}';
      GRANT USAGE ON SCHEMA ${schema} TO one, two; GRANT ALL ON ALL TABLES IN SCHEMA ${schema} TO one, two`);
    const other = await open(impatient(url.replace('//wiki:', '//two:')));
    await stallWrite(impatient(url.replace('//wiki:', '//one:')));
    for (const right of ['pg_read_all_stats', 'pg_signal_backend']) {
      await expect(put(other, 'Q', '1')).rejects.toThrow(right);
      await cluster.query(`GRANT ${right} TO two`);
    }
    expect(await put(other, 'Q', '1')).toBe(1);
  });
});
