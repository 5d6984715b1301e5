import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { type Cluster, hasPostgres, startCluster } from '../../support/postgres.js';
import { storeContract } from '../contract.js';
import { put, textOf } from '../pages.js';
import { open } from './open.js';

describe.runIf(hasPostgres('the tests of database settings'))("whatever the database's settings", () => {
  let cluster: Cluster;
  beforeAll(async () => {
    const settings = [
      "DateStyle = 'SQL, DMY'",
      "TimeZone = 'Asia/Kathmandu'",
      'IntervalStyle = sql_standard',
      'bytea_output = escape',
      'client_encoding = LATIN1',
      'standard_conforming_strings = off',
      'array_nulls = off',
      'transform_null_equals = on',
      'extra_float_digits = -15',
      'default_transaction_isolation = serializable',
    ];
    cluster = await startCluster({ settings });
  });
  afterAll(() => cluster.remove());

  let schemas = 0;
  storeContract(async () => {
    schemas += 1;
    const schema = `Lab "${schemas}" $& $1 tbitems_pages é`;
    await cluster.query(`CREATE SCHEMA "${schema.replaceAll('"', '""')}"`);
    return (options) => open(`${cluster.url}?schema=${encodeURIComponent(schema)}`, options);
  });

  it.each(['ISO', 'SQL,DMY', 'SQL,MDY', 'German', 'Postgres,DMY'])(
    'times are right with DateStyle %s',
    async (style) => {
      const url = `${await cluster.newWiki()}%20-c%20DateStyle%3D${style}`;
      const store = await open(url);
      await put(store, 'P', '1');
      await cluster.query("UPDATE tbitems_revisions SET time = '2025-03-04T22:06:07.089Z'", url);
      const expected = { time: '2025-03-04T22:06:07.089Z', author: null, message: null };
      expect(await store.history.changesSince(0, 1)).toMatchObject([expected]);
      expect((await store.history.revisions('P')[Symbol.asyncIterator]().next()).value).toMatchObject(expected);
    },
  );

  it('every byte and name reads back', async () => {
    const store = await open(await cluster.newWiki());
    const bytes = Buffer.concat([Buffer.from('\\x41\\\\101\\'), Buffer.from(Array.from({ length: 256 }, (_, n) => n))]);
    for (const page of ['NULL', '日本 é']) {
      const rev = await put(store, page, bytes);
      expect([(await store.read(page))?.bytes, await store.history.readAt(page, rev)]).toEqual([bytes, bytes]);
    }
  });

  it('?schema= wins over the search path, and must name a schema that exists', async () => {
    const url = await cluster.newWiki();
    await put(await open(url), 'P', '1');
    await expect(open(`${url}&schema=lab`)).rejects.toThrow(/"lab" does not exist.*Create the schema/);
    await cluster.query('CREATE SCHEMA lab');
    expect(await textOf(await open(`${url}&schema=lab`), 'P')).toBeUndefined();
  });

  it.each(['schema=', 'schema=a%00', `schema=${'é'.repeat(32)}`, 'query_timeout=soon', 'query_timeout=0'])(
    '?%s is refused',
    async (parameter) => {
      await expect(open(`${cluster.url}?${parameter}`)).rejects.toThrow(`${parameter.split('=')[0]} must be`);
    },
  );
});
