import { hasCode, quote, WikiError } from '../../../errors.js';
import { isListName, type ListName, listUrl, type RecordList, recordLists } from '../../../fuego/record-lists.js';
import { expireRequests } from '../../../fuego/request-times.js';
import { attributes, type Html, html } from '../../../render/core/html.js';
import type { TableQuery, Tables } from '../../../tables/index.js';
import { pageExistsIn } from '../page-exists.js';
import { TableState } from '../table/view/table-state.js';
import { tableView } from '../table/view/table-view.js';
import type { Action, Visit } from '../visit.js';

/** Shows Fuego's records of one kind as a table, for which no page need be written. */
export const fuegoList: Action = {
  needs: 'read',
  async get(visit) {
    const name = visit.url.searchParams.get('list') ?? 'runs';
    if (!isListName(name)) {
      const known = Object.keys(recordLists).join(', ');
      throw new WikiError('not_found', `Fuego has no list ${quote(name)}. It has: ${known}.`);
    }
    if (name === 'requests' && !visit.readOnly) await expireRequests(visit.wiki);
    const revision = await visit.wiki.revision();
    const links = Object.entries(recordLists).map(([other, { title }]) => {
      const isShown = other === name;
      const marks = attributes({ class: isShown ? 'button primary' : 'button', 'aria-current': isShown && 'page' });
      return html`<a${marks} href="${listUrl(other as ListName)}">${title}</a>`;
    });
    const { title } = recordLists[name];
    const body = html`<header class="head"><div><p class="crumbs">Fuego</p><h1>${title}</h1></div>
        <nav class="buttons" aria-label="Fuego's lists">${links}</nav>
      </header>
      <article class="content">${await listTable(visit, name)}</article>`;
    return { title: `Fuego: ${title}`, body, revision };
  },
};

async function listTable(visit: Visit, name: ListName): Promise<Html> {
  const { wiki, tables, url } = visit;
  const list: RecordList = recordLists[name];
  if ((await wiki.pages(list.pages)).length === 0) {
    return html`<p class="empty">There are no ${list.title.toLowerCase()} yet.</p>`;
  }
  const columns = await presentColumns(tables, list, list.columns ?? []);
  const [time] = await presentColumns(tables, list, list.timeColumn ? [list.timeColumn] : []);
  const query: TableQuery = {
    source_spec: list.pages,
    ...(columns.length > 0 && { cols: columns.join(',') }),
    ...(time && { sortby: `${time}:rev` }),
  };
  return tableView(visit, {
    address: { resource: `${name}/`, query },
    state: new TableState(url, 'Table'),
    item: undefined,
    exists: pageExistsIn(await wiki.pages()),
  });
}

/** Labs choose the fields of their records, and a query refuses a column that no record has. */
async function presentColumns(tables: Tables, list: RecordList, columns: readonly string[]): Promise<string[]> {
  const present: string[] = [];
  for (const cols of columns) {
    try {
      await tables.query(undefined, { source_spec: list.pages, cols, limit: 0 });
      present.push(cols);
    } catch (error) {
      if (!hasCode(error, 'bad_request')) throw error;
    }
  }
  return present;
}
