import type { WikiApi } from '../client/api.js';
import type { Progress } from '../progress.js';
import { printResource } from '../resource/resource.js';
import type { Services } from '../services.js';

const defaultLimit = 1000;

/** A wiki in this process, answering as its server would. */
export function localApi(services: Services, onProgress?: Progress): WikiApi {
  const { wiki, tables, search, close } = services;
  return {
    async pages({ glob, limit = defaultLimit, offset = 0 } = {}) {
      const names = await wiki.pages(glob);
      const entryOf = (name: string) => ({ resource: printResource({ page: name, path: [] }), name });
      return { pages: names.slice(offset, offset + limit).map(entryOf), total: names.length };
    },
    get: async (resource, options) => (await wiki.item(resource, options)).describe(options?.part),
    data: async (resource, options) => (await wiki.item(resource, options)).contentToData(),
    html: async (resource, options) => (await wiki.item(resource, options)).toHtml(),
    evaluate: async (resource, options) => (await wiki.item(resource, options)).evaluateContent(),
    outline: async (resource, options) =>
      (await wiki.item(resource, options)).outline({ ...options, limit: options?.limit ?? defaultLimit }),
    async write(edits, options) {
      const { revision, items, diff } = await wiki.write(edits, options);
      return { revision, items: items.map((item) => item?.describe() ?? null), diff };
    },
    async query(resource, query) {
      const { view: _view, ...reply } = await tables.query(resource, query);
      return reply;
    },
    act: (resource, action, { ifMatch, ...options } = {}) =>
      tables.act(resource, action, { ...options, ifMatch: ifMatch === undefined ? undefined : [ifMatch] }),
    history: (resource, options) => wiki.history(resource, options),
    follow: (options) => wiki.follow(options),
    search: (text, options) => search.find(text, options, onProgress),
    check: async (glob) => (await import('../check/check.js')).checkWiki(services, glob, onProgress),
    close,
  };
}
