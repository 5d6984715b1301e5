import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, WikiError } from '../errors.js';
import { decodeImport } from '../formats/core/charsets/sent-text.js';
import type { Data, DataInput, DataRecord, Loosened } from '../formats/core/data.js';
import type { Format } from '../formats/registry.js';
import type {
  Addition,
  Change,
  ChangeOptions,
  ChangesReply,
  Difference,
  Edit,
  HistoryOptions,
  ItemDescription,
  Outline,
  OutlineOptions,
  PatchOperation,
  Revision,
  SetEdit,
  UndoResult,
  WikiRevision,
} from '../items/index.js';
import type { LinkList, LinkOptions } from '../links/link-list.js';
import type { CheckResult } from '../lint/check-result.js';
import type { SearchOptions, SearchResult } from '../search/search-result.js';
import type { ActionResult, TableAction, TableQueryInput, TableReply } from '../tables/index.js';
import type {
  ActOptions,
  ApiWriteOptions,
  FollowOptions,
  PageList,
  PageListOptions,
  ReadOptions,
  StoredItem,
  WikiApi,
  WriteReply,
} from './api.js';
import { type ClientOptions, Connection, type RequestOptions, resourcePath } from './connection.js';
import { follow } from './follow.js';
import { requireSendable } from './require-sendable.js';

export interface EditOptions {
  /** Write only if the item has this version; `*` stands for any. Replacing or deleting a whole page needs it. */
  ifMatch?: string;
  as?: Format;
  /** Kept in history. */
  message?: string;
}

export type SetOptions = EditOptions & Pick<SetEdit, 'part' | 'createOnly' | 'parents'>;

export type PutFileOptions = ApiWriteOptions & Pick<SetOptions, 'ifMatch' | 'createOnly'>;

export type NewValue = { content: string } | { data: DataInput };

export interface ModifyOptions extends Omit<EditOptions, 'ifMatch'> {
  /** How often to try before the `stale` error is thrown; 100 by default. */
  attempts?: number;
}

const longestBackoffMs = 250;

/** A tbitems server. Whatever fails throws a `WikiError`, and no write is ever stored twice. */
export class Client implements WikiApi {
  readonly #connection: Connection;
  readonly #closing = new AbortController();

  /** @param url such as `http://127.0.0.1:8080`, with the path under which a proxy serves it, if any */
  constructor(url: string | URL, options: ClientOptions = {}) {
    this.#connection = new Connection(url, options);
  }

  health(): Promise<{ status: 'ok' }> {
    return this.#connection.json('/health');
  }

  pages(options: PageListOptions = {}): Promise<PageList> {
    return this.#connection.json('/items', { query: options });
  }

  get(resource: string, options: ReadOptions = {}): Promise<ItemDescription> {
    return this.#connection.json(resourcePath('/items', resource), { query: options });
  }

  /** An item's exact text. Throws `invalid` for a binary page, which has none. */
  async content(resource: string, options: ReadOptions = {}): Promise<string> {
    const query = { ...options, view: 'raw' };
    const { headers, body } = await this.#connection.open(resourcePath('/items', resource), { query });
    const bytes = Buffer.from(await body.arrayBuffer().catch(this.#connection.lost));
    if (String(headers['content-type']).startsWith('text/')) return bytes.toString();
    throw new WikiError('invalid', `${resource} is binary, so it has no text. Read it with getFile.`, { resource });
  }

  /** The exact bytes of a page, text or binary. */
  getFile(name: string, options: Pick<ReadOptions, 'rev'> = {}): Promise<Buffer> {
    return this.#connection.bytes(resourcePath('/files', name), { query: options });
  }

  /** Stores bytes as a page. Replacing one needs `ifMatch`. */
  putFile(name: string, bytes: Uint8Array, options: PutFileOptions = {}): Promise<ItemDescription> {
    const { ifMatch, createOnly, ...query } = options;
    const headers = {
      'content-type': 'application/octet-stream',
      'if-match': ifMatch,
      'if-none-match': createOnly ? '*' : undefined,
    };
    return this.#connection.json(resourcePath('/files', name), { method: 'PUT', body: bytes, query, headers });
  }

  data(resource: string, options: ReadOptions = {}): Promise<Data> {
    return this.#connection.json(resourcePath('/items', resource), { query: { ...options, view: 'data' } });
  }

  html(resource: string, options: ReadOptions = {}): Promise<string> {
    return this.#connection.text(resourcePath('/items', resource), { query: { ...options, view: 'html' } });
  }

  evaluate(resource: string, options: ReadOptions = {}): Promise<Data> {
    return this.#connection.json(resourcePath('/items', resource), { query: { ...options, view: 'evaluated' } });
  }

  outline(resource: string, options: ReadOptions & OutlineOptions = {}): Promise<Outline> {
    return this.#connection.json(resourcePath('/items', resource), { query: { ...options, view: 'outline' } });
  }

  /** Replaces an item's content or data, or creates a page. */
  set(resource: string, value: NewValue, { createOnly, ...options }: SetOptions = {}): Promise<StoredItem> {
    const headers = { 'if-none-match': createOnly ? '*' : undefined };
    return this.#edit(resource, { method: 'PUT', json: value, headers }, options);
  }

  /** Applies a JSON Merge Patch to an item's data. */
  update(resource: string, data: DataInput, options: EditOptions = {}): Promise<StoredItem> {
    return this.#edit(resource, { method: 'PATCH', json: data }, options);
  }

  /** Applies a JSON Patch to an item's data. */
  patch(
    resource: string,
    operations: readonly Loosened<PatchOperation>[],
    options: EditOptions = {},
  ): Promise<StoredItem> {
    const headers = { 'content-type': 'application/json-patch+json' };
    return this.#edit(resource, { method: 'PATCH', json: operations, headers }, options);
  }

  /** Answers with the new child. */
  add(resource: string, addition: Loosened<Addition>, options: EditOptions = {}): Promise<StoredItem> {
    return this.#edit(resource, { method: 'POST', json: addition }, options);
  }

  append(resource: string, text: string, options: EditOptions = {}): Promise<StoredItem> {
    const headers = { 'content-type': 'text/plain; charset=utf-8' };
    return this.#edit(resource, { method: 'POST', body: text, headers }, options);
  }

  async remove(resource: string, { ifMatch, ...query }: EditOptions = {}): Promise<void> {
    const call = { method: 'DELETE', query, headers: { 'if-match': ifMatch } } as const;
    await this.#connection.text(resourcePath('/items', resource), call);
  }

  /**
   * Reads an item, and stores the data that `change` makes of it. If someone else wrote in between, `change` is called
   * again with what they left. Where it answers undefined, nothing is written.
   */
  async modify<T = Data>(
    resource: string,
    change: (data: T, item: ItemDescription) => T | undefined | Promise<T | undefined>,
    { attempts = 100, as, message }: ModifyOptions = {},
  ): Promise<StoredItem> {
    for (let attempt = 1; ; attempt += 1) {
      const item = await this.get(resource, { as });
      // Content that does not parse is described with null data. `data` throws the error for that.
      if (item.data === null && item.problems.length > 0) await this.data(resource, { as });
      const data = (await change(item.data as T, item)) as Data | undefined;
      if (data === undefined) return item;
      try {
        return await this.set(resource, { data }, { ifMatch: item.version, as, message });
      } catch (error) {
        if (!hasCode(error, 'stale') || attempt >= attempts) throw error;
      }
      await sleep(Math.random() * Math.min(2 ** attempt, longestBackoffMs));
    }
  }

  async write(edits: readonly Loosened<Edit>[], options: ApiWriteOptions = {}): Promise<WriteReply> {
    const json = { edits: edits.map(withBase64), ...options };
    requireSendable(json);
    return this.#connection.json('/write', { method: 'POST', json });
  }

  /** @typeParam T what each row's `data` is expected to be; nothing checks it */
  query<T = DataRecord>(resource: string | undefined, query?: TableQueryInput): Promise<TableReply<NoInfer<T>>>;
  /** This signature is the one that `ReturnType`, a subclass or a mock goes by. */
  query(resource: string | undefined, query?: TableQueryInput): Promise<TableReply>;
  query(resource: string | undefined, query: TableQueryInput = {}): Promise<TableReply> {
    return this.#connection.json(tablePath(resource), { query });
  }

  /** A query's answer as CSV or HTML, or its chart as SVG. */
  queryAs(format: 'csv' | 'html' | 'svg', resource: string | undefined, query: TableQueryInput = {}): Promise<string> {
    return this.#connection.text(tablePath(resource), { query: { ...query, format } });
  }

  async act(
    resource: string | undefined,
    action: Loosened<TableAction>,
    options: ActOptions = {},
  ): Promise<ActionResult> {
    const { ifMatch, source, ...rest } = options;
    const isFile = action.action === 'import' && typeof action.csv !== 'string';
    const text = isFile ? { csv: decodeImport(action.csv as Uint8Array, action.encoding) } : undefined;
    const message = options.message ?? action.message;
    const dryRun = options.dryRun || action.dryRun;
    const json = { ...action, ...text, encoding: undefined, ...rest, message, dryRun };
    requireSendable(json);
    const call = { method: 'POST', query: source, json, headers: { 'if-match': ifMatch } } as const;
    return this.#connection.json(tablePath(resource), call);
  }

  async history(resource: string, options: HistoryOptions = {}): Promise<Revision[]> {
    const path = resourcePath('/history', resource);
    return (await this.#connection.json<{ revisions: Revision[] }>(path, { query: options })).revisions;
  }

  /** One revision with a diff of each page. Without `rev`, it is the write that `undo` would take back. */
  getRevision(rev?: number): Promise<WikiRevision> {
    return this.#connection.json(resourcePath('/revisions', String(rev ?? 'latest')));
  }

  /** Takes back a revision, by default the newest write under this token's name, and keeps later edits. */
  undo(rev?: number, options: ApiWriteOptions = {}): Promise<UndoResult> {
    const path = `${resourcePath('/revisions', String(rev ?? 'latest'))}/undo`;
    return this.#connection.json(path, { method: 'POST', json: options });
  }

  /** What differs, by item, between the wiki as of two revisions. */
  async diff(from: number, to: number, options: { glob?: string } = {}): Promise<Difference[]> {
    const query = { ...options, from, to };
    return (await this.#connection.json<{ differences: Difference[] }>('/diff', { query })).differences;
  }

  /** Forgets the revisions below `before`, and answers with how many those were. */
  async pruneHistory(before: number): Promise<number> {
    const call = { method: 'DELETE', query: { before } } as const;
    return (await this.#connection.json<{ pruned: number }>('/history', call)).pruned;
  }

  /** What changed after a revision, oldest first. Throws `not_found` for one that is pruned, or ahead of history. */
  changes(since: number, options: ChangeOptions = {}): Promise<ChangesReply> {
    return this.#connection.json('/changes', { query: { ...options, since } });
  }

  /** Changes as they happen. It reconnects by itself, and neither loses nor repeats a change. */
  follow(options: FollowOptions = {}): AsyncGenerator<Change> {
    const signal = AbortSignal.any([this.#closing.signal, ...(options.signal ? [options.signal] : [])]);
    return follow(this.#connection, { ...options, signal });
  }

  search(text: string, options: SearchOptions = {}): Promise<SearchResult> {
    return this.#connection.json('/search', { query: { ...options, q: text } });
  }

  /** What refers to an item, or to anything in it. */
  links(resource: string, options: LinkOptions = {}): Promise<LinkList> {
    return this.#connection.json(resourcePath('/links', resource), { query: options });
  }

  check(glob?: string): Promise<CheckResult> {
    return this.#connection.json('/check', { query: { glob } });
  }

  /** The data handler's `get_page_item`. */
  getPageItem(page: string, item?: string): Promise<ItemDescription> {
    return this.#connection.json('/data', { query: { action: 'get_page_item', page, item } });
  }

  /** The data handler's `put_page_item`. */
  putPageItem(page: string, item: string, content: string, options: EditOptions = {}): Promise<StoredItem> {
    const { ifMatch: version, ...rest } = options;
    const json = { action: 'put_page_item', page, item, content, version, ...rest };
    return this.#connection.json('/data', { method: 'POST', json });
  }

  /** Runs one of Fuego's actions, and answers with its payload. `FAIL` has no code, so it throws `invalid`. */
  async fuego(action: string, fields: Record<string, string> = {}): Promise<string> {
    const reply = await this.#connection.text('/fuego/fserver.py', { method: 'POST', json: { ...fields, action } });
    const payload = reply.slice(reply.indexOf('\n') + 1);
    if (!reply.startsWith('OK\n')) throw new WikiError('invalid', payload.replace(/^Error: /, '').trim());
    return payload;
  }

  /** Ends every `follow`, waits for the other requests, and closes the connections. */
  close(): Promise<void> {
    this.#closing.abort();
    return this.#connection.close();
  }

  async #edit(resource: string, call: RequestOptions, { ifMatch, ...query }: SetOptions): Promise<StoredItem> {
    requireSendable(call.json);
    const headers = { ...call.headers, 'if-match': ifMatch };
    return this.#connection.json(resourcePath('/items', resource), { ...call, query, headers });
  }
}

/** JSON has no bytes, so they travel as base64. */
const withBase64 = (edit: Loosened<Edit>): Loosened<Edit> =>
  edit.op === 'set' && edit.bytes instanceof Uint8Array
    ? { ...edit, bytes: Buffer.from(edit.bytes).toString('base64') }
    : edit;

const tablePath = (resource: string | undefined): string =>
  resource === undefined ? '/tables' : resourcePath('/tables', resource);
