import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { type Cluster, hasPostgres, startCluster } from '../../support/postgres.js';
import { startServer } from '../../support/server.js';

const put = (url: string, resource: string, body: string) =>
  fetch(`${url}/items/${encodeURIComponent(resource)}`, { method: 'PUT', body }).then(({ status }) => status);

const textAt = async (url: string, resource: string) =>
  (await fetch(`${url}/items/${encodeURIComponent(resource)}?view=raw`)).text();

describe.runIf(hasPostgres('the tests of servers on PostgreSQL'))('servers on PostgreSQL', () => {
  let cluster: Cluster;
  beforeAll(async () => {
    cluster = await startCluster();
  });
  afterAll(() => cluster.remove());

  it('start together, lose no edit to one page, and lose no acknowledged write when killed', async () => {
    const flags = ['--store', await cluster.newWiki()];
    const [one, two] = await Promise.all([startServer(flags), startServer(flags)]);
    const fields = Array.from({ length: 40 }, (_, n) => `f${n}`);
    const pageWith = (value: number) => fields.map((field) => `; ${field}: ${value}\n`).join('');
    expect(await put(one.url, 'P', pageWith(0))).toBe(201);
    const statuses = await Promise.all(fields.map((field, n) => put((n % 2 ? one : two).url, `P#${field}`, '1')));
    expect([new Set(statuses), await textAt(one.url, 'P')]).toEqual([new Set([200]), pageWith(1)]);

    const writes = fields.map((field) => put(one.url, `P#${field}`, '2').catch(() => undefined));
    await Promise.race(writes);
    await one.stop('SIGKILL');
    const answers = await Promise.all(writes);
    expect(answers).toContain(200);
    for (const field of fields.filter((_, n) => answers[n] === 200))
      expect(await textAt(two.url, `P#${field}`)).toBe('2');
    expect(await put(two.url, 'P#f0', '3')).toBe(200);
  });

  it('answer 503 while the database is down, and go on by themselves', async () => {
    const server = await startServer(['--store', await cluster.newWiki()]);
    expect(await put(server.url, 'P', '; a: 1\n')).toBe(201);
    await cluster.crash();
    const reply = await fetch(`${server.url}/items/P`);
    expect([reply.status, await reply.json()]).toMatchObject([503, { code: 'unavailable' }]);
    expect(await put(server.url, 'P#a', '2')).toBe(503);
    await cluster.start();
    expect([await textAt(server.url, 'P#a'), await put(server.url, 'P#a', '2')]).toEqual(['1', 200]);
    expect([await server.stop(), server.output().includes(cluster.password)]).toEqual([0, false]);
  });
});
