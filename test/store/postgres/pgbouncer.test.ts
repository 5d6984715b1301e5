import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { type Cluster, hasPostgres, startCluster } from '../../support/postgres.js';
import { put, reportsOf, soon, textOf } from '../pages.js';
import { open } from './open.js';
import { hasPgBouncer, startPgBouncer } from './pgbouncer.js';
import { halfwayThrough, startRelay } from './relay.js';

describe.runIf(hasPostgres('the tests behind PgBouncer') && hasPgBouncer())('behind PgBouncer', () => {
  let cluster: Cluster;
  beforeAll(async () => {
    cluster = await startCluster();
    await cluster.query('CREATE SCHEMA lab; CREATE SCHEMA office; CREATE SCHEMA followed; CREATE SCHEMA stalled');
  });
  afterAll(() => cluster.remove());

  it('wikis that share sessions stay in their schemas, and their servers follow each other', async () => {
    const { url } = await startPgBouncer(cluster);
    const wikis = ['lab', 'office'].map(async (schema) => {
      const [writer, follower] = await Promise.all([open(`${url}?schema=${schema}`), open(`${url}?schema=${schema}`)]);
      const reported = await reportsOf(follower);
      for (let n = 1; n <= 20; n += 1) expect(await put(writer, schema, String(n))).toBe(n);
      expect(await writer.history.prune(10)).toBe(9);
      await soon(() => [...reported]).toEqual([schema]);
      expect([await follower.list(), await textOf(follower, schema)]).toEqual([[schema], '20']);
      expect(await cluster.query(`SELECT page FROM ${schema}.tbitems_pages`)).toEqual([{ page: schema }]);
    });
    await Promise.all(wikis);
  });

  it('a server leaves no shared session listening', async () => {
    const { url } = await startPgBouncer(cluster, ['default_pool_size = 1']);
    const reported = await reportsOf(await open(`${url}?schema=followed`));
    const writer = await open(`${cluster.url}?schema=followed`);
    for (const page of ['P', 'Q']) {
      await put(writer, page, '1');
      await soon(() => reported.has(page)).toBe(true);
    }
    expect(await cluster.query('SELECT pg_listening_channels()', url)).toEqual([]);
  });

  it.each([
    ['refused', []],
    ['dropped', ['ignore_startup_parameters = options']],
  ])('?options= that is %s gets an error that names ?schema=', async (_, settings) => {
    const { url } = await startPgBouncer(cluster, settings);
    await expect(open(`${url}?options=-c%20search_path%3Dlab`)).rejects.toThrow('?schema=NAME');
    expect(await cluster.query("SELECT 1 FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
  });

  it('a server that stalls in a statement holds up no other writer', async () => {
    const url = `${(await startPgBouncer(cluster)).url}?schema=stalled`;
    const [other, relay] = [await open(url), await startRelay(url)];
    const store = await open(`${relay.url}&query_timeout=2000`);
    relay.freezesAfter = halfwayThrough('the stalled text');
    const refused = expect(put(store, 'P', 'the stalled text')).rejects.toMatchObject({ code: 'unavailable' });
    await soon(relay.frozen).toBe(1);
    expect(await put(other, 'P', 'other')).toBe(1);
    await refused;
  });
});
