/* This program compiles against the types of the first release, so it must always compile. */

import {
  type Data,
  type DataRecord,
  type Edit,
  openWiki,
  type Plugin,
  type TableAction,
  type TableQuery,
  type TableResult,
  type TableRow,
} from 'tbitems';
import { Client, type TableReply } from 'tbitems/client';

export const columnsOf = (query: TableQuery): string[] | undefined => query.cols?.split(':');
export const dataOfEdit = (edit: Edit): Data | undefined => (edit.op === 'set' ? edit.data : undefined);
export const dataOfAction = (action: TableAction): DataRecord => (action.action === 'add_record' ? action.data : {});
export const idOf = (row: TableRow): Data => row.data.id;
export const firstId = (reply: Awaited<ReturnType<Client['query']>>): Data => reply.rows[0].data.id;
export const mock = (reply: TableReply): Pick<Client, 'query'> => ({ query: async () => reply });

export class LoggingClient extends Client {
  override query(resource: string | undefined, query: TableQuery = {}): Promise<TableReply> {
    console.log(resource);
    return super.query(resource, query);
  }

  override update(resource: string, data: Data) {
    return super.update(resource, data);
  }

  override write(edits: readonly Edit[]) {
    return super.write(edits);
  }

  override act(resource: string | undefined, action: TableAction) {
    return super.act(resource, action);
  }
}

export async function useBoth(client: Client, edits: Edit[], action: TableAction, query: TableQuery, plugin: Plugin) {
  const wiki = await openWiki('content', { plugins: [plugin] });
  await Promise.all([wiki.write(edits), wiki.write(async () => edits), client.write(edits)]);
  await Promise.all([wiki.tables.act('T', action), client.act('T', action)]);
  const result: TableResult = await wiki.tables.query('T', query);
  await client.act('T', { action: 'save_all', rows: result.rows });
  const [{ data }] = (await client.query('T', query)).rows;
  await client.update('T', data);
  return data.id satisfies Data;
}
