// 10,000 records, one a page: get, query and update, beside the peers.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { idOf, jsonServerDataOf, pageOf, recordOf, statuses, tiddlyWikiOf, wikiOf } from './data.mjs';
import { rewriteRate } from './disk.mjs';
import { medians, printFigures, printTarget } from './figures.mjs';
import { alongside } from './load.mjs';
import { startBareFastify, startJsonServer, startTbitems, startTiddlyWiki, tbitemsBin } from './servers.mjs';
import { connections, rate } from './wrk.mjs';

const count = 10_000;
const id = (n) => idOf((n * 7919) % count);
const floor = (n) => (n * 7907) % 900_000;
const status = (n) => statuses[n % 4];

/** Each server's way to ask for the same thing, and to read its answer. */
const dialects = {
  tbitems: {
    get: (n) => ({ path: `/items/${id(n)}` }),
    field: (n) => ({ path: `/items/${id(n)}:status` }),
    query: (n) => ({
      path: `/tables/Tracker%23Issues?filter=status=${status(n)}&filter=ms%3E=${floor(n)}&sortby=ms&limit=50`,
    }),
    update: (n) => ({ method: 'PUT', path: `/items/${id(n)}%23team`, body: `team-${n}x` }),
    record: (reply) => reply.data,
    ids: (reply) => reply.rows.map((row) => row.id),
  },
  'json-server': {
    get: (n) => ({ path: `/issues/${id(n)}` }),
    query: (n) => ({ path: `/issues?status=${status(n)}&ms_gte=${floor(n)}&_sort=ms&_limit=50` }),
    update: (n) => ({
      method: 'PATCH',
      path: `/issues/${id(n)}`,
      body: `{"team": "team-${n}x"}`,
      type: 'application/json',
    }),
    record: (reply) => reply,
    ids: (reply) => reply.map((row) => row.id),
  },
  TiddlyWiki: {
    get: (n) => ({ path: `/recipes/default/tiddlers/${id(n)}` }),
    query(n) {
      const filter = `[field:status[${status(n)}]] :filter[get[ms]compare:number:gteq[${floor(n)}]] +[nsort[ms]limit[50]]`;
      return { path: `/recipes/default/tiddlers.json?exclude=none&filter=${encodeURIComponent(filter)}` };
    },
    record: (reply) => ({ ...reply.fields, notes: reply.text }),
    ids: (reply) => reply.map((row) => row.title),
  },
};
dialects['tbitems on PostgreSQL'] = dialects.tbitems;

async function checkAnswers(name, server) {
  const { get, query, record, ids } = dialects[name];
  const all = Array.from({ length: count }, (_, n) => ({ id: idOf(n), ...recordOf(n) }));
  for (const n of [0, 1, 42, 99]) {
    const found = record(await server.json(get(n)));
    for (const [key, value] of Object.entries(recordOf((n * 7919) % count)))
      assert.equal(String(found[key]), String(value), name);
    const wanted = all.filter((it) => it.status === status(n) && it.ms >= floor(n)).sort((a, b) => a.ms - b.ms);
    assert.deepEqual(
      ids(await server.json(query(n))),
      wanted.slice(0, 50).map((it) => it.id),
      name,
    );
  }
}

async function checkUpdate(name, server) {
  const { get, update, record } = dialects[name];
  await server.json(update(7));
  assert.equal(record(await server.json(get(7))).team, 'team-7x', name);
}

export async function benchRecords({ rounds, seconds, postgres }) {
  const dir = wikiOf(count);
  const servers = {
    tbitems: await startTbitems('--content', dir),
    'json-server': await startJsonServer(jsonServerDataOf(count)),
    TiddlyWiki: await startTiddlyWiki(tiddlyWikiOf(count)),
  };
  if (postgres) {
    execFileSync(process.execPath, [tbitemsBin, 'import', '--content', dir, '--store', postgres], { stdio: 'inherit' });
    servers['tbitems on PostgreSQL'] = await startTbitems('--store', postgres);
  }
  const bare = await startBareFastify();
  for (const [name, server] of Object.entries(servers)) await checkAnswers(name, server).then(server.settle);

  const able = (work) => Object.entries(servers).filter(([name]) => dialects[name][work]);
  const compare = async (work, others) => {
    const measurements = Object.fromEntries(
      able(work).map(([name, { port }]) => [name, () => rate(port, dialects[name][work], seconds)]),
    );
    // Long enough for a server to meet every record, and for its code to be compiled.
    for (const [name, { port }] of able(work)) await rate(port, dialects[name][work], 5);
    await medians(1, others);
    return medians(rounds, { ...measurements, ...others });
  };
  const { port } = servers.tbitems;

  const constant = { 'Fastify sending a constant': () => rate(bare.port, dialects.tbitems.get, seconds) };
  const gets = await compare('get', constant);
  printFigures('Get a record', 'requests a second', gets);
  printTarget('tbitems / bare Fastify', gets.tbitems / gets['Fastify sending a constant'], { atLeast: 0.7 });
  printTarget('tbitems / TiddlyWiki', gets.tbitems / gets.TiddlyWiki, { atLeast: 1.25 });

  assert.equal((await servers.tbitems.json(dialects.tbitems.field(0))).data, recordOf(0).status);
  const fields = await compare('field', constant);
  printFigures('Get one field', 'requests a second', fields);
  printTarget('tbitems / bare Fastify', fields.tbitems / fields['Fastify sending a constant'], { atLeast: 0.7 });

  const busy = 'tbitems, under 100 writes a second';
  const queries = await compare('query', {
    [busy]: async () =>
      (await alongside(port, dialects.tbitems.update, 10, () => rate(port, dialects.tbitems.query, seconds))).result,
  });
  printFigures('Filter, sort, first 50', 'requests a second', queries);
  printTarget('tbitems / the faster peer', queries.tbitems / Math.max(queries['json-server'], queries.TiddlyWiki), {
    atLeast: 40,
  });
  printTarget('under writes / without', queries[busy] / queries.tbitems, { atLeast: 0.5 });

  const spare = wikiOf(count);
  const updates = await compare('update', {
    'the disk alone': () => rewriteRate(spare, pageOf(0), seconds, connections),
  });
  for (const [name, server] of able('update')) await checkUpdate(name, server);
  printFigures('Update one field', 'requests a second', updates);
  printTarget('tbitems / the disk alone', updates.tbitems / updates['the disk alone'], { atLeast: 0.6 });
  await Promise.all([bare, ...Object.values(servers)].map((server) => server.stop()));
}
