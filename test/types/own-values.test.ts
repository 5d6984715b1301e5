import { describe, expect, onTestFinished, test } from 'vitest';
import { Client } from '../../src/client/index.js';
import { makeApp } from '../support/app.js';

const pages = {
  T: '{{{#!Table:Short\nsource_spec=rows.json\ncols=a\n}}}\n',
  'rows.json': '[{"a": 1, "b": 2, "c": "x"}, {"a": 1, "b": 3, "c": "y"}]',
};

describe.each(['library', 'client'])('in the %s', (wayIn) => {
  async function open() {
    const app = await makeApp(pages);
    if (wayIn === 'library') return { ...app, writer: app.wiki };
    const client = new Client(await app.listen());
    onTestFinished(() => client.close());
    return { ...app, tables: client, writer: client };
  }

  test('an array says what the same list says as text', async () => {
    const { tables } = await open();
    const ask = async (query) => {
      const { rows, chart } = await tables.query('T#Short', query);
      return { rows: rows.map(({ data }) => Object.entries(data)), chart };
    };
    expect((await ask({ cols: ['c', 'a'], sortby: ['a', 'b:rev'] })).rows[0].flat()).toEqual(['c', 'y', 'a', 1]);
    expect(await ask({ cols: [] })).toEqual(await ask({}));
    for (const query of [
      { group_by: ['a', 'c'], summary: ['count', 'b:sum'], cols: ['*'] },
      { chart: 'line', x: 'b', y: ['a', 'b'], series_by: ['a', 'c'], series_order: ['a', 'b'] },
    ]) {
      const asText = Object.fromEntries(Object.entries(query).map(([name, list]) => [name, String(list)]));
      expect(await ask(query)).toEqual(await ask(asText));
    }
  });

  test('a key that is undefined is left out, and what is no data is refused', async () => {
    const { tables, writer, text } = await open();
    const edit = (data) => tables.act('rows.json', { action: 'edit_record', id: '0', data });
    for (const data of [{ a: Number.NaN }, { a: new Set([1]) }, new Map([['a', 5]])]) {
      await expect(edit(data)).rejects.toMatchObject({ code: 'unrepresentable' });
      const update = writer.write([{ op: 'update', resource: 'rows.json#0', data }]);
      await expect(update).rejects.toMatchObject({ code: 'unrepresentable' });
    }
    await edit({ a: undefined, b: 7n, c: new Date(0) });
    expect(text('rows.json')).toContain('{"a": 1, "b": 7, "c": "1970-01-01T00:00:00.000Z"}');
  });
});
