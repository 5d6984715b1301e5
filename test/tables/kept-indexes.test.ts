import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeTables, moin } from './tables.js';

test('nested rows have the versions of their items, in short pages and in long ones', async () => {
  const run = (note) =>
    JSON.stringify({ note, sets: [{ cases: [{ n: 1 }, 'no row', { n: 2 }] }, { cases: [{ n: 1 }] }] });
  const { query, wiki } = await makeTables({ 'runs/short.json': run(''), 'runs/long.json': run('x'.repeat(40_000)) });
  const source_spec = 'runs/*.json#sets/*/cases';
  await query(undefined, { source_spec, group_by: 'n' });
  await wiki.write([{ op: 'set', resource: 'runs/short.json#sets/0/cases/2/n', data: 3 }]);
  const { rows } = await query(undefined, { source_spec });
  expect(rows).toHaveLength(6);
  for (const { resource, version } of rows) expect(version).toBe((await wiki.item(resource)).version);
});

test('a filter for one value, and the JSON of rows, follow every kind of edit', async () => {
  const { tables, wiki } = await makeTables({ T: moin('id|state|n', 'r0|a|5') });
  const model = [{ id: 'r0', state: 'a', n: '5' }];
  const step = fc.record({ op: fc.nat(3), at: fc.nat(20), state: fc.constantFrom('a', 'b', 'c'), n: fc.nat(9) });
  for (const [count, { op, at, state, n }] of fc.sample(step, { seed: 1, numRuns: 60 }).entries()) {
    const index = at % model.length;
    const { id } = model[index];
    if (op === 0 && model.length > 1) {
      model.splice(index, 1);
      await wiki.write([{ op: 'remove', resource: `T#id=${id}` }]);
    } else if (op === 1) {
      model[index] = { id, state, n: String(n) };
      await wiki.write([{ op: 'update', resource: `T#id=${id}`, data: model[index] }]);
    } else {
      model.splice(index, 0, { id: `r${count + 1}`, state, n: String(n) });
      await wiki.write([{ op: 'add', resource: 'T#', data: model[index], before: `id=${id}` }]);
    }
    const reply = JSON.parse(await tables.queryJson('T', { filter: `state=${state}`, sortby: 'n' }));
    const wanted = model.filter((row) => row.state === state).sort((a, b) => a.n - b.n);
    expect(reply.rows.map(({ data }) => data)).toEqual(wanted);
  }
});
