import type { WikiApi } from '../client/api.js';
import { defaultListLength, type Item, type ItemDescription, listPages } from '../items/index.js';
import type { Progress } from '../progress.js';
import { pageResource } from '../resource/resource.js';
import type { Services } from '../services.js';

/** Many edits of one large item share its description, which would otherwise be made once for each of them. */
function describeEach(items: readonly (Item | null)[]): (ItemDescription | null)[] {
  const made = new Map<string, ItemDescription>();
  return items.map((item) => {
    if (!item) return null;
    const key = `${item.format} ${item.version} ${item.resource}`;
    const description = made.get(key) ?? item.describe();
    made.set(key, description);
    return description;
  });
}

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
    getFile: async (name, options) => (await wiki.item(pageResource(name), options)).snapshot.bytes,
    async write(edits, options) {
      const { revision, items, diff, formatChanges, linkProblems } = await wiki.write(edits, options);
      return {
        revision,
        items: describeEach(items),
        diff,
        ...(formatChanges && { formatChanges }),
        ...(linkProblems && { linkProblems }),
      };
    },
    async query(resource, query) {
      const { view: _view, ...reply } = await tables.query(resource, query);
      return reply;
    },
    act: (resource, action, { ifMatch, ...options } = {}) =>
      tables.act(resource, action, { ...options, ifMatch: ifMatch === undefined ? undefined : [ifMatch] }),
    history: (resource, options) => wiki.history(resource, options),
    getRevision: (rev) => wiki.getRevision(rev),
    undo: (rev, options) => wiki.undo(rev, options),
    diff: (from, to, options) => wiki.diff(from, to, options),
    follow: (options) => wiki.follow(options),
    search: (text, options) => search.find(text, options, onProgress),
    links: (resource, options) => services.links.to(resource, options),
    check: async (glob) => (await import('../lint/check-wiki.js')).checkWiki(services, glob, onProgress),
    close,
  };
}
