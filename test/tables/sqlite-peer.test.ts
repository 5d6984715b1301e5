/* Random queries on random rows give what SQLite gives. */

import fc from 'fast-check';
import Database from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { check } from '../support/properties.js';
import { block, makeTables } from './tables.js';

const orNull = (values) => fc.option(values, { freq: 6 });
const word = fc.constantFrom('arm', 'mips', 'x86');
const number = fc.integer({ min: -8, max: 40 }).map((quarters) => quarters / 4);
const day = fc.constantFrom('2025-12-31', '2026-01-02', '2026-01-10', '2026-02-01');
const tags = fc.array(fc.constantFrom('usb', 'net', 'gpu'), { maxLength: 3 });
const record = fc.record({ a: orNull(word), b: orNull(word), n: orNull(number), day, tags });
const records = fc.array(record, { minLength: 1, maxLength: 30, size: 'max' });

/** A filter, and the same condition in SQL. Unlike SQL's, the operator `!=` holds for a blank. */
const comparison = (column, values) =>
  fc.tuple(fc.constantFrom('=', '!=', '<', '<=', '>', '>='), values).map(([operator, value]) => {
    const literal = typeof value === 'string' ? `'${value}'` : value;
    return [`${column}${operator}${value}`, `"${column}" ${operator === '!=' ? 'IS NOT' : operator} ${literal}`];
  });
const filter = fc.oneof(
  comparison('a', word),
  comparison('n', number),
  comparison('day', day),
  fc.constantFrom(
    ['b=', 'b IS NULL'],
    ['b~M', "b LIKE '%m%'"],
    ['tags=usb', "'usb' IN (SELECT value FROM json_each(tags))"],
    ['(n * 2 > 5 and a == "arm")', "n * 2 > 5 AND a = 'arm'"],
  ),
);
const filters = fc.array(filter, { maxLength: 2 });
const where = (conditions) => ['1', ...conditions.map(([, sql]) => `(${sql})`)].join(' AND ');

/** Each is a query over `members`, the rows of one group. */
const percentile = (fraction) => `
  SELECT sum(n * max(0, 1 - abs(place - (size - 1) * ${fraction}))) FROM
  (SELECT n, row_number() OVER (ORDER BY n) - 1 AS place, count(*) OVER () AS size FROM members WHERE n NOT NULL)`;
const figures = {
  count: 'SELECT count(*) FROM members',
  'n:count': 'SELECT count(n) FROM members',
  'n:sum': 'SELECT total(n) FROM members',
  'n:avg': 'SELECT avg(n) FROM members',
  'n:min': 'SELECT min(n) FROM members',
  'day:max': 'SELECT max(day) FROM members',
  'n:distinct': 'SELECT count(DISTINCT n) FROM members',
  'n:median': percentile(0.5),
  'n:p95': percentile(0.95),
  'n:stddev': `SELECT sqrt(sum((n - mean) * (n - mean)) / (count(n) - 1))
    FROM members, (SELECT avg(n) AS mean FROM members)`,
  'n:first': 'SELECT n FROM members WHERE n NOT NULL ORDER BY day, id LIMIT 1',
  'b:last': 'SELECT b FROM members WHERE b NOT NULL ORDER BY day DESC, id DESC LIMIT 1',
};
const keys = ['a', 'b', 'n', 'day', 'tags.*'];

/** Gives a function that puts the same records in a wiki and in SQLite. */
async function makePeers() {
  const { wiki, query } = await makeTables();
  const database = new Database(':memory:');
  onTestFinished(() => void database.close());
  database.exec(`CREATE TABLE records (id INTEGER, a TEXT, b TEXT, n REAL, day TEXT, tags TEXT);
    CREATE VIEW elements AS SELECT records.*, value AS "tags.*" FROM records LEFT JOIN json_each(tags)`);
  let pages = 0;
  return async (list) => {
    const resource = `${pages++}.json`;
    await wiki.write([{ op: 'set', resource, content: JSON.stringify(list) }]);
    database.exec('DELETE FROM records');
    const insert = database.prepare('INSERT INTO records VALUES (?, ?, ?, ?, ?, ?)');
    for (const [id, { a, b, n, day, tags }] of list.entries()) insert.run([id, a, b, n, day, JSON.stringify(tags)]);
    const select = (sql, values = []) => database.prepare(sql).raw().all(values);
    return { ask: (settings) => query(resource, settings), select };
  };
}

/** SQLite's groups in order, each as its values followed by its figures. */
function groupsIn(select, conditions, columns, queries) {
  const names = columns.map((name) => `"${name}"`);
  const order = names.map((name) => `${name} NULLS LAST`);
  const groups = select(`SELECT ${names} FROM elements WHERE ${where(conditions)} GROUP BY ${names} ORDER BY ${order}`);
  const members = `SELECT * FROM elements
    WHERE ${where(conditions)} AND ${names.map((name) => `${name} IS ?`).join(' AND ')} GROUP BY id`;
  const selected = queries.map((sql) => `(${sql})`);
  return groups.map((values) => [
    ...values.map((value) => value ?? ''),
    ...select(`WITH members AS (${members}) SELECT ${selected}`, values)[0].map(nearly),
  ]);
}

const nearly = (value) => (typeof value === 'number' ? expect.closeTo(value, 9) : value);
const gridOf = ({ columns, rows }) => rows.map(({ data }) => columns.map(({ name }) => data[name]));

async function expectSameGroups({ ask, select }, conditions, columns, sqlBySummary) {
  const filter = conditions.map(([text]) => text);
  const summary = Object.keys(sqlBySummary).join();
  const result = await ask({ filter, group_by: columns.join(), summary, series_order: 'day' });
  expect(gridOf(result)).toEqual(groupsIn(select, conditions, columns, Object.values(sqlBySummary)));
}

async function expectSamePivot({ ask, select }, conditions, [group_by, pivot], [summary, sql]) {
  const filter = conditions.map(([text]) => text);
  const result = await ask({ filter, group_by, pivot, summary, series_order: 'day' });
  const valuesOf = (column) => groupsIn(select, conditions, [column], [figures.count]).map(([value]) => value);
  const cells = groupsIn(select, conditions, [group_by, pivot], [sql]);
  const cellAt = (row, column) => cells.find((cell) => cell[0] === row && cell[1] === column)?.[2];
  const across = valuesOf(pivot);
  const names = across.map((value) => String(value) || '(blank)');
  expect(result.columns.map(({ name }) => name)).toEqual([group_by, ...names]);
  expect(gridOf(result)).toEqual(valuesOf(group_by).map((row) => [row, ...across.map((it) => cellAt(row, it))]));
}

test('filters and sorts', async () => {
  const load = await makePeers();
  await check(records, filters, async (list, conditions) => {
    const { ask, select } = await load(list);
    const { rows } = await ask({ filter: conditions.map(([text]) => text), sortby: 'n:rev,a:asc' });
    const sql = `SELECT id FROM records WHERE ${where(conditions)} ORDER BY n DESC NULLS LAST, a NULLS LAST, id`;
    expect(rows.map(({ id }) => Number(id))).toEqual(select(sql).flat());
  });
});

test('groups with every figure', async () => {
  const load = await makePeers();
  const groupBy = fc.shuffledSubarray(keys, { minLength: 1, maxLength: 2 });
  await check(records, filters, groupBy, async (list, conditions, columns) =>
    expectSameGroups(await load(list), conditions, columns, figures),
  );
});

test('pivots', async () => {
  const load = await makePeers();
  const axes = fc.shuffledSubarray(keys, { minLength: 2, maxLength: 2 });
  const figure = fc.constantFrom(...Object.entries(figures));
  await check(records, filters, axes, figure, async (list, conditions, columns, chosen) =>
    expectSamePivot(await load(list), conditions, columns, chosen),
  );
});

/* Joins. A run names a board, a board names a room, and either name may be blank or name no row. */

const boardNames = ['bbb', 'rpi', 'nuc', 'vf2'];
const roomNames = ['east', 'west', 'attic'];
const board = fc.record({
  id: fc.constantFrom(...boardNames),
  arch: orNull(word),
  ram: orNull(number),
  room: orNull(fc.constantFrom(...roomNames)),
});
const room = fc.record({ id: fc.constantFrom(...roomNames), floor: orNull(fc.integer({ min: 0, max: 12 })) });
const run = fc.record({ Board: orNull(fc.constantFrom(...boardNames)), b: orNull(word), n: orNull(number), day });
const labs = fc.record({
  runs: fc.array(run, { minLength: 1, maxLength: 30, size: 'max' }),
  boards: fc.uniqueArray(board, { minLength: 2, selector: ({ id }) => id }),
  rooms: fc.uniqueArray(room, { minLength: 1, selector: ({ id }) => id }),
});

const joinedFilters = fc.array(
  fc.oneof(
    comparison('Board.arch', word),
    comparison('Board.ram', number),
    comparison('Board.room.floor', fc.integer({ min: 0, max: 12 })),
    comparison('n', number),
    fc.constantFrom(
      ['Board.arch=', '"Board.arch" IS NULL'],
      ['(Board.ram > n and Board.arch == "arm")', `"Board.ram" > n AND "Board.arch" = 'arm'`],
    ),
  ),
  { maxLength: 2 },
);
const joinedKeys = ['Board', 'Board.arch', 'Board.ram', 'Board.room.floor', 'b'];
const joinedFigures = {
  count: figures.count,
  'n:sum': figures['n:sum'],
  'Board.ram:sum': 'SELECT total("Board.ram") FROM members',
  'Board.room.floor:max': 'SELECT max("Board.room.floor") FROM members',
  'Board.arch:distinct': 'SELECT count(DISTINCT "Board.arch") FROM members',
  'Board.arch:last': 'SELECT "Board.arch" FROM members WHERE "Board.arch" NOT NULL ORDER BY day DESC, id DESC LIMIT 1',
};

/** Gives a function that puts the same lab in a wiki and in SQLite. Each lab replaces the one before it. */
async function makeJoinedPeers() {
  const { wiki, query } = await makeTables({
    Runs: block('source_spec=runs.json\nfield=Board\nrefers_to=Boards:T'),
    Boards: block('source_spec=boards.json\nfield=room\nrefers_to=rooms.json'),
  });
  const database = new Database(':memory:');
  onTestFinished(() => void database.close());
  database.exec(`CREATE TABLE runs (id INTEGER, Board TEXT, b TEXT, n REAL, day TEXT);
    CREATE TABLE boards (id TEXT, arch TEXT, ram REAL, room TEXT);
    CREATE TABLE rooms (id TEXT, floor INTEGER);
    CREATE VIEW elements AS SELECT runs.*, arch AS "Board.arch", ram AS "Board.ram", floor AS "Board.room.floor"
      FROM runs LEFT JOIN boards ON boards.id = runs.Board LEFT JOIN rooms ON rooms.id = boards.room`);
  return async ({ runs, boards, rooms }) => {
    const pages = Object.entries({ 'runs.json': runs, 'boards.json': boards, 'rooms.json': rooms });
    await wiki.write(pages.map(([resource, list]) => ({ op: 'set', resource, content: JSON.stringify(list) })));
    database.exec('DELETE FROM runs; DELETE FROM boards; DELETE FROM rooms');
    const insert = (table, values) =>
      database.prepare(`INSERT INTO ${table} VALUES (${values.map(() => '?')})`).run(values);
    for (const [id, { Board, b, n, day }] of runs.entries()) insert('runs', [id, Board, b, n, day]);
    for (const { id, arch, ram, room } of boards) insert('boards', [id, arch, ram, room]);
    for (const { id, floor } of rooms) insert('rooms', [id, floor]);
    const select = (sql, values = []) => database.prepare(sql).raw().all(values);
    return { ask: (settings) => query('Runs:T', settings), select };
  };
}

test('filters and sorts over joins', async () => {
  const load = await makeJoinedPeers();
  await check(labs, joinedFilters, async (lab, conditions) => {
    const { ask, select } = await load(lab);
    const filter = conditions.map(([text]) => text);
    const { rows } = await ask({ filter, cols: 'Board.arch,Board.room.floor', sortby: 'Board.ram:rev,Board.arch' });
    const sql = `SELECT id, "Board.arch", "Board.room.floor" FROM elements WHERE ${where(conditions)}
      ORDER BY "Board.ram" DESC NULLS LAST, "Board.arch" NULLS LAST, id`;
    const found = rows.map(({ id, data }) => [
      Number(id),
      data['Board.arch'] ?? null,
      data['Board.room.floor'] ?? null,
    ]);
    expect(found).toEqual(select(sql));
  });
});

test('groups over joins', async () => {
  const load = await makeJoinedPeers();
  const groupBy = fc.shuffledSubarray(joinedKeys, { minLength: 1, maxLength: 2 });
  await check(labs, joinedFilters, groupBy, async (lab, conditions, columns) =>
    expectSameGroups(await load(lab), conditions, columns, joinedFigures),
  );
});

test('pivots over joins', async () => {
  const load = await makeJoinedPeers();
  const axes = fc.shuffledSubarray(joinedKeys, { minLength: 2, maxLength: 2 });
  const figure = fc.constantFrom(...Object.entries(joinedFigures));
  await check(labs, joinedFilters, axes, figure, async (lab, conditions, columns, chosen) =>
    expectSamePivot(await load(lab), conditions, columns, chosen),
  );
});
