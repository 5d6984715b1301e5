import { expect, test } from 'vitest';
import { block, makeTables, moin } from './tables.js';

const lab = (settings) => ({
  People: moin('id|name', 'al|Alice'),
  Rigs: block(`field=owner\nrefers_to=People\n${moin('id|arch|owner', 'bbb|arm|al', 'nuc|x86|al')}`),
  'runs/1.json': '{"id": "r1", "board": "bbb", "cases": [{"n": "a"}, {"n": "b"}]}',
  'runs/2.json': '{"id": "r2", "board": "nuc", "cases": [{"n": "c"}]}',
  T: block(`source_spec=runs/*.json#cases\n${settings}`),
});

test.each(['page.board', 'parent.board', '__page.board'])('the columns behind %s are shown', async (field) => {
  const { query, html } = await makeTables(
    lab(`cols=n:${field}.arch:${field}.owner.name\nfield=${field}\nrefers_to=Rigs#T`),
  );
  const [row] = (await query('T')).rows;
  expect(row.data).toEqual({ n: 'a', [`${field}.arch`]: 'arm', [`${field}.owner.name`]: 'Alice' });
  expect(row.cells[`${field}.arch`].resource).toMatch(/^Rigs#.*arch$/);
  expect(await html('T')).toContain('x86');
});
