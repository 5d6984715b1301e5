import type { DataRecord } from '../formats/core/data.js';
import type { Html } from '../render/core/html.js';
import type { Plugin } from '../render/core/plugin-registry.js';
import type { TableResult, Tables } from '../tables/index.js';

// Every wiki that is opened loads this file, so the rest is imported only when it is used.

const toHtml = async (result: TableResult): Promise<Html> => (await import('./table-html.js')).tableHtml(result);

/** The `Table` processor and macro, and `WebSed`. */
export const tablePlugin = (tables: Tables): Plugin => ({
  processors: {
    Table: {
      render: async ({ item }) => toHtml(await tables.query(item)),
      async evaluate({ item }) {
        const { view: _view, ...reply } = await tables.query(item);
        return reply as object as DataRecord;
      },
    },
    WebSed: {
      render: async ({ item }) => (await import('./web-sed.js')).webSedHtml(await tables.webSed(item)),
      evaluate: async ({ item }) => (await import('./web-sed.js')).webSedText(await tables.webSed(item)),
    },
  },
  macros: {
    Table: {
      async render({ args, item }) {
        const { resource, query } = (await import('./table-call.js')).tableCall(args, item.pageName);
        return toHtml(await tables.query(resource, query));
      },
    },
  },
});
