import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Client } from '../../src/client/index.js';
import { makeApp } from '../support/app.js';
import { tbitems } from '../support/command.js';
import { type Cluster, hasPostgres, startCluster } from '../support/postgres.js';
import { makeFolder } from '../support/wiki.js';
import { connect } from './connect.js';

const flags = hasPostgres('the tests of MCP on PostgreSQL') ? ['--content', '--store'] : ['--content'];
const issues = '{{{#!Table:All\nsource_spec=Issue_.*\nmatch_spec=<tbwikidb>\nfield=Summary\nrequired=true\n}}}\n';

describe.each(flags)('with %s', { timeout: 60_000 }, (flag) => {
  let cluster: Cluster | undefined;
  beforeAll(async () => {
    if (flag === '--store') cluster = await startCluster();
  }, 60_000);
  afterAll(() => cluster?.remove());

  test('an agent files an issue and makes missing parents, and every way in finds the issue by its title', async () => {
    const location = cluster ? await cluster.newWiki() : makeFolder().dir;
    const { call } = await connect(['mcp', flag, location]);
    const edits = [
      { op: 'set', resource: 'Issues', content: issues },
      { op: 'set', resource: 'Issue_0001', content: '; Summary: No power\n' },
      { op: 'set', resource: 'ci.yaml#jobs/test/image', content: 'debian', parents: true },
    ];
    expect(await call('write', { edits })).toMatchObject({ stored: true });
    expect((await call('get', { resource: 'ci.yaml' })).data).toEqual({ jobs: { test: { image: 'debian' } } });

    const add = (data) => call('act', { resource: 'Issues#All', action: 'add_record', data });
    expect(await add({})).toMatchObject({ code: 'invalid', field: 'Summary' });
    expect(await add({ Summary: 'The fan rattles' })).toMatchObject({ stored: true, id: 'Issue_0002' });

    const found = { hits: [{ pageTitle: 'The fan rattles', title: expect.stringMatching(/\w/) }] };
    const byAgent = await call('search', { q: 'rattle' });
    expect(byAgent).toMatchObject(found);
    expect(JSON.parse((await tbitems(['search', 'rattle', '--json', flag, location])).stdout).hits).toEqual(
      byAgent.hits,
    );
    const client = new Client(await (await makeApp({}, { location })).listen());
    expect((await client.search('rattle')).hits).toEqual(byAgent.hits);
    await client.close();
  });
});
