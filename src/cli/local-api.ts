import type { WikiApi } from '../client/api.js';
import { defaultListLength, listPages } from '../items/listing.js';
import type { Progress } from '../progress.js';
import type { Services } from '../services.js';

/** A wiki in this process, answering as its server would. */
export function localApi(services: Services, onProgress?: Progress): WikiApi {
  const { wiki, tables, search, close } = services;
  return {
    pages: (options = {}) => listPages(wiki, options),
    get: async (resource, options) => (await wiki.item(resource, options)).describe(options?.part),
    data: async (resource, options) => (await wiki.item(resource, options)).contentToData(),
    html: async (resource, options) => (await wiki.item(resource, options)).toHtml(),
    evaluate: async (resource, options) => (await wiki.item(resource, options)).evaluateContent(),
    outline: async (resource, options) =>
      (await wiki.item(resource, options)).outline({ ...options, limit: options?.limit ?? defaultListLength }),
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
