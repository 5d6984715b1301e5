import createClient from 'openapi-fetch';
import type { components, operations, paths } from './tbitems-api.js';

type Json = 'application/json' | 'application/problem+json';

/** Uses a server whose page `Lab` is a table of boards, and answers with what it saw. */
export async function useGeneratedClient(baseUrl: string) {
  const api = createClient<paths, Json>({ baseUrl });
  const path = { resource: 'Lab#id=a/state' };

  const read = await api.GET('/items/{resource}', { params: { path } });
  if (!read.data) throw new Error(read.error.detail);
  const item: components['schemas']['Item'] = read.data;
  const etag = read.response.headers.get('etag') ?? '';
  const cached = await api.GET('/items/{resource}', { params: { path, header: { 'if-none-match': etag } } });

  const params = { path, header: { 'if-match': item.version } };
  const stored = await api.PUT('/items/{resource}', { params, body: { content: 'busy' } });
  const stale = await api.PUT('/items/{resource}', { params, body: { content: 'gone' } });
  const existing = await api.PUT('/items/{resource}', {
    params: { path: { resource: 'Lab' }, header: { 'if-none-match': '*' } },
    body: { content: '' },
  });
  await api.PATCH('/items/{resource}', { params: { path: { resource: 'Lab#id=a' } }, body: { state: 'off' } });
  await api.POST('/write', {
    body: { edits: [{ op: 'add', resource: 'Lab#__table1', data: { id: 'c', state: 'new' } }] },
  });

  const table = { resource: 'Lab' };
  const queried = await api.GET('/tables/{resource}', {
    params: { path: table, query: { cols: ['state', 'id'], filter: ['id=b'] } },
  });
  const rows = (queried.data?.rows ?? []).map(({ id, version }) => ({ id, version, remove: true }));
  const saved = await api.POST('/tables/{resource}', {
    params: { path: table },
    body: { action: 'save_all', rows: [...rows, { data: { id: 'd', state: 'new' } }] },
  });

  return {
    contents: [item.content, stored.data?.content, stale.error?.current?.content],
    statuses: [cached, stale, existing].map(({ response }) => response.status),
    columns: queried.data?.columns.map(({ name }) => name),
    counts: [saved.data?.added, saved.data?.removed],
  };
}

type ItemReplies = operations['getItem']['responses'];
export const sizeOf = (outline: ItemReplies[200]['content']['application/json; view=outline']): number => outline.total;
export const etagOf = (headers: ItemReplies[304]['headers']): string | undefined => headers.etag;

type Action = operations['actOnTable']['requestBody']['content']['application/json'];
type WithNamedKeys<Row> = Row extends unknown ? (string extends keyof Row ? never : Row) : never;
type SavedRow = WithNamedKeys<Extract<Action, { action: 'save_all' }>['rows'][number]>;
export const isRemoval = (row: SavedRow): boolean | undefined => row.remove;

// @ts-expect-error An item has no such key.
export const colourOf = (item: ItemReplies[200]['content']['application/json']) => item.colour;
// @ts-expect-error An edit of a record needs its id.
export const slip: Action = { action: 'edit_record', data: {} };
