import type { DataRecord } from '../formats/core/data.js';
import type { Wiki } from '../items/index.js';
import type { Html } from '../render/core/html.js';
import type { Plugin } from '../render/core/plugin-registry.js';
import type { TableResult, Tables } from '../tables/index.js';

// Every wiki that is opened loads this file, so the rest is imported only when it is used.

async function toHtml(result: TableResult, wiki: Wiki): Promise<Html> {
  const { tableHtml } = await import('./table-html.js');
  return tableHtml(result, wiki);
}

/** The `Table` processor and macro, and `WebSed`. */
export const tablePlugin = (tables: Tables): Plugin => ({
  processors: {
    Table: {
      render: async ({ item, wiki }) => toHtml(await tables.query(item), wiki),
      async evaluate({ item }) {
        const { view: _view, ...reply } = await tables.query(item);
        return reply as object as DataRecord;
      },
    },
    WebSed: {
      async render({ item }) {
        const { webSedHtml } = await import('./web-sed.js');
        return webSedHtml(await tables.webSed(item));
      },
      async evaluate({ item }) {
        const { webSedText } = await import('./web-sed.js');
        return webSedText(await tables.webSed(item));
      },
    },
  },
  macros: {
    Table: {
      async render({ args, item, wiki }) {
        const { tableCall } = await import('./table-call.js');
        const { resource, query } = tableCall(args, item.pageName);
        return toHtml(await tables.query(resource, query), wiki);
      },
    },
  },
});
