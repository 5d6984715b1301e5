import { type OpenWiki, openWiki } from 'tbitems';
import type { Client } from 'tbitems/client';

interface Board {
  id: string;
  tags: readonly string[];
  owner?: { name: string };
}

export async function writeInterfaces(client: Client, wiki: OpenWiki, board: Board) {
  await client.set('R', { data: board });
  await client.update('R', { nested: [board] });
  await client.patch('R', [{ op: 'add', path: '/-', value: board }]);
  await client.add('R', { data: board });
  await client.add('R', { rows: [board] });
  await client.modify<Board>('R', () => board);
  for (const writer of [client, wiki]) {
    await writer.write([
      { op: 'set', resource: 'R', data: board },
      { op: 'set', resource: 'R', bytes: Buffer.alloc(1) },
      { op: 'update', resource: 'R', data: board },
      { op: 'add', resource: 'R', rows: [board] },
      { op: 'patch', resource: 'R', operations: [{ op: 'test', path: '', value: board }] },
    ]);
  }
  await wiki.write(async () => [{ op: 'set', resource: 'R', data: board }]);
  for (const tables of [client, wiki.tables]) {
    await tables.act('T', { action: 'add_record', data: board });
    await tables.act('T', { action: 'edit_record', id: '0', data: board });
    await tables.act('T', { action: 'edit_where', filter: ['id=a'], data: board });
    await tables.act('T', { action: 'save_all', rows: [board] });
    await tables.act('T', { action: 'save_all', rows: [{ id: '0', data: board }] });
    await tables.act('T', { action: 'add_column', name: 'board', value: board });
  }
  const item = await wiki.item('R');
  item.update(board);
  item.update('board', board);
  item.dataToContent(board);
  await openWiki('content', { plugins: [{ processors: { Board: { render: () => '', evaluate: () => board } } }] });
}

export async function readTypedRows(client: Client, wiki: OpenWiki): Promise<Board[]> {
  const lists = { cols: ['id', 'tags'], sortby: ['id'], group_by: ['id'], summary: ['count'], y: ['count'] } as const;
  await client.queryAs('csv', 'T', { ...lists, series_by: ['id'], series_order: ['id'] });
  const results = [await client.query<Board>('T', lists), await wiki.tables.query<Board>('T', lists)];
  await client.act('T', { action: 'save_all', rows: results[0].rows });
  return [results[0].rows[0].data, results[1].rows[0].data, (await wiki.tables.row<Board>('T', '0')).data];
}

export async function slipsAreStillErrors(client: Client, wiki: OpenWiki) {
  // @ts-expect-error A board has no such key.
  (await client.query<Board>('T')).rows[0].data.colour;
  // @ts-expect-error A board has no such key.
  (await wiki.tables.query<Board>('T')).rows[0].data.colour;
  // @ts-expect-error An update needs its data.
  await client.write([{ op: 'update', resource: 'R' }]);
  // @ts-expect-error Content is text.
  await wiki.write([{ op: 'set', resource: 'R', content: {} }]);
  // @ts-expect-error A row's data is a record.
  await client.act('T', { action: 'add_record', data: 'text' });
  // @ts-expect-error There is no such setting.
  await client.query('T', { columns: ['id'] });
}
