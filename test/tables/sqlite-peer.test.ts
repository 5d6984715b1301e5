/* Random queries on random rows give what SQLite gives. */

import fc from 'fast-check';
import Database from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { check } from '../support/properties.js';
import { makeTables } from './tables.js';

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
    return [`${column}${operator}${value}`, `${column} ${operator === '!=' ? 'IS NOT' : operator} ${literal}`];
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
function groupsIn(select, conditions, columns, summaries) {
  const names = columns.map((name) => `"${name}"`);
  const order = names.map((name) => `${name} NULLS LAST`);
  const groups = select(`SELECT ${names} FROM elements WHERE ${where(conditions)} GROUP BY ${names} ORDER BY ${order}`);
  const members = `SELECT DISTINCT id, b, n, day FROM elements
    WHERE ${where(conditions)} AND ${names.map((name) => `${name} IS ?`).join(' AND ')}`;
  const selected = summaries.map((summary) => `(${figures[summary]})`);
  return groups.map((values) => [
    ...values.map((value) => value ?? ''),
    ...select(`WITH members AS (${members}) SELECT ${selected}`, values)[0].map(nearly),
  ]);
}

const nearly = (value) => (typeof value === 'number' ? expect.closeTo(value, 9) : value);
const gridOf = ({ columns, rows }) => rows.map(({ data }) => columns.map(({ name }) => data[name]));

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
  await check(records, filters, groupBy, async (list, conditions, columns) => {
    const { ask, select } = await load(list);
    const summaries = Object.keys(figures);
    const filter = conditions.map(([text]) => text);
    const result = await ask({ filter, group_by: columns.join(), summary: summaries.join(), series_order: 'day' });
    expect(gridOf(result)).toEqual(groupsIn(select, conditions, columns, summaries));
  });
});

test('pivots', async () => {
  const load = await makePeers();
  const axes = fc.shuffledSubarray(keys, { minLength: 2, maxLength: 2 });
  const summaries = fc.constantFrom(...Object.keys(figures));
  await check(records, filters, axes, summaries, async (list, conditions, [group_by, pivot], summary) => {
    const { ask, select } = await load(list);
    const filter = conditions.map(([text]) => text);
    const result = await ask({ filter, group_by, pivot, summary, series_order: 'day' });
    const valuesOf = (column) => groupsIn(select, conditions, [column], ['count']).map(([value]) => value);
    const cells = groupsIn(select, conditions, [group_by, pivot], [summary]);
    const cellAt = (row, column) => cells.find((cell) => cell[0] === row && cell[1] === column)?.[2];
    const across = valuesOf(pivot);
    const names = across.map((value) => String(value) || '(blank)');
    expect(result.columns.map(({ name }) => name)).toEqual([group_by, ...names]);
    expect(gridOf(result)).toEqual(valuesOf(group_by).map((row) => [row, ...across.map((it) => cellAt(row, it))]));
  });
});
