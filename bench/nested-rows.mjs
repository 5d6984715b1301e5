// Failures by test, over 500,000 cases nested in 10,000 run files, beside DuckDB.
import assert from 'node:assert/strict';
import { folderOf, smallPage, smallRead } from './data.mjs';
import { medians, medianTime, printFigures, printTarget, timed } from './figures.mjs';
import { alongside, nextNumber } from './load.mjs';
import { startTbitems } from './servers.mjs';

const runs = 10_000;
const casesPerRun = 50;

function runOf(run) {
  const cases = Array.from({ length: casesPerRun }, (_, at) => {
    const scatter = ((run * casesPerRun + at) * 618_033) % 1_000_003;
    return { name: `test_${(run + 4 * at) % 200}`, status: scatter % 7 === 0 ? 'FAIL' : 'PASS', ms: scatter % 10_000 };
  });
  return JSON.stringify({ board: `board${run % 20}`, kernel: `6.${run % 12}`, cases }, undefined, 2);
}

/** Both answer with `[name, count, mean]` for each test, over the failures that took at least `floor` ms. */
async function askTbitems(server, floor) {
  const query = new URLSearchParams([
    ['source_spec', 'runs/*.json#cases'],
    ['filter', 'status=FAIL'],
    ['filter', `ms>=${floor}`],
    ['group_by', 'name'],
    ['summary', 'count,avg:ms'],
  ]);
  const { rows } = await server.json({ path: `/tables?${query}` });
  return rows.map(({ data }) => Object.values(data));
}

async function askDuckDb(connection, cases, floor) {
  const failures = `from ${cases} where status = 'FAIL' and ms >= ${floor}`;
  return (
    await connection.runAndReadAll(`select name, count(*), avg(ms) ${failures} group by name order by name`)
  ).getRows();
}

const comparable = (rows) => rows.map(([name, count, mean]) => `${name} ${count} ${mean.toFixed(6)}`).sort();

export async function benchNestedRows({ rounds }) {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const dir = folderOf([smallPage, ...Array.from({ length: runs }, (_, run) => [`runs/run${run}.json`, runOf(run)])]);
  const inFiles = `(select unnest(cases, recursive := true) from read_json('${dir}/runs/*.json'))`;
  const duckDb = await (await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })).connect();

  let server;
  let longestWait = 0;
  const first = await medians(rounds, {
    async tbitems() {
      await server?.stop();
      server = await startTbitems('--content', dir);
      await server.settle();
      const { result, latencies } = await alongside(server.port, smallRead, 5, () =>
        timed(() => askTbitems(server, 0)),
      );
      longestWait = Math.max(longestWait, ...latencies);
      return result;
    },
    'DuckDB, reading the files': () => timed(() => askDuckDb(duckDb, inFiles, 0)),
  });
  printFigures('Count and mean of failures by test: the first query', 'ms', first);
  printTarget('tbitems / DuckDB', first.tbitems / first['DuckDB, reading the files'], { atMost: 3 });
  printTarget('longest wait of a small read', longestWait, { atMost: 250 });

  await duckDb.run(`create table cases as select * from ${inFiles}`);
  const answer = comparable(await askTbitems(server, 1234));
  assert.equal(answer.length, 200);
  assert.deepEqual(answer, comparable(await askDuckDb(duckDb, 'cases', 1234)));
  const floor = () => (nextNumber() * 7907) % 2000;
  const later = await medians(rounds, {
    tbitems: () => medianTime(9, () => askTbitems(server, floor())),
    'DuckDB, on its own copy in memory': () => medianTime(9, () => askDuckDb(duckDb, 'cases', floor())),
  });
  printFigures('Later queries, each with another filter', 'ms', later);
  printTarget('tbitems / DuckDB', later.tbitems / later['DuckDB, on its own copy in memory'], { atMost: 3 });
  printFigures('The server', 'MB', { 'peak resident memory': server.peakMegabytes() });
  duckDb.closeSync();
  await server.stop();
}
