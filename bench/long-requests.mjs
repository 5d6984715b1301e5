// Requests that go through a whole large page: how long they hold up a small read, and how much memory they take.
// Each has a new server, so that it meets no cache and its memory is its own.
import { folderOf, smallPage, smallRead } from './data.mjs';
import { printFigures, printTarget, timed } from './figures.mjs';
import { largePages } from './formats.mjs';
import { alongside, Connection } from './load.mjs';
import { startTbitems } from './servers.mjs';

/** About 16 MB. */
const importedRows = 630_000;

const get = (path) => ({ path });

/** A request on one of the large pages. */
function onPage(title, request, count = largePages[title].count) {
  const { name, text } = largePages[title];
  return () => ({ pages: [[name, text(count)]], request: request(name) });
}

function importInto(name, header) {
  return () => {
    const body = largePages.CSV.text(importedRows);
    return {
      pages: [[name, header]],
      request: { method: 'POST', path: `/tables/${name}?action=import`, body, type: 'text/csv' },
    };
  };
}

const post = (path, body) => ({ method: 'POST', path, body: JSON.stringify(body), type: 'application/json' });

/** A request that follows two writes to different records of a large page. */
const afterTwoEdits = (title, request) => () => {
  const { name, status } = largePages[title];
  const earlier = [5, 15_000].map((n) =>
    post('/write', { edits: [{ op: 'set', resource: `${name}#${status(n)}`, data: 'x' }] }),
  );
  return { ...onPage(title, () => request)(), earlier };
};

const everyFormat = (request) => () => ({
  pages: Object.values(largePages).map(({ name, count, text }) => [name, text(count)]),
  request,
});

const requests = {
  'Import CSV into a wiki table': importInto('Table', '||id||status||board||ms||\n'),
  'Import CSV into a CSV file': importInto('records.csv', 'id,status,board,ms\n'),
  'Import CSV into a JSON list': importInto('records.json', '[]\n'),
  'Export a CSV file as CSV': onPage('CSV', (name) => get(`/tables/${name}?format=csv`), importedRows),
  'Export a JSON list as CSV': onPage('JSON', (name) => get(`/tables/${name}?format=csv`), 270_000),
  'Read a whole wiki table': onPage('wiki table', (name) => get(`/items/${name}`), 480_000),
  'Read a whole JSON list': onPage('JSON', (name) => get(`/items/${name}`), 270_000),
  'Query a wiki table': onPage('wiki table', (name) => get(`/tables/${name}?sortby=ms&limit=50`), 480_000),
  'Query a JSON list': onPage('JSON', (name) => get(`/tables/${name}?sortby=ms&limit=50`), 270_000),
  'Read a whole YAML page': onPage('YAML', (name) => get(`/items/${name}`)),
  'Render wiki sections': onPage('wiki sections', (name) => get(`/wiki/${name}`)),
  'Render Markdown sections': onPage('Markdown sections', (name) => get(`/wiki/${name}`)),
  'Render a wiki table': onPage('wiki table', (name) => get(`/items/${name}?view=html`)),
  'Outline wiki sections': onPage('wiki sections', (name) => get(`/items/${name}?view=outline`)),
  'Show all rows as HTML': onPage('wiki table', (name) => get(`/tables/${name}?format=html&limit=100000`)),
  'Undo with a merge': afterTwoEdits('wiki table', post('/revisions/1/undo', {})),
  'Diff two revisions': afterTwoEdits('wiki table', get('/diff?from=0&to=2')),
  'Rename a column of a JSON list': onPage('JSON', (name) =>
    post(`/tables/${name}`, { action: 'edit_column', name: 'ms', to: 'time' }),
  ),
  'Store a whole YAML page': () => ({
    pages: [],
    request: { method: 'PUT', path: '/items/new.yaml', body: largePages.YAML.text(largePages.YAML.count) },
  }),
  'Search a page of each format': everyFormat(get('/search?q=minnow')),
  'Check a page of each format': everyFormat(get('/check')),
};

export async function benchLongRequests({ only = '' }) {
  for (const [title, prepare] of Object.entries(requests)) {
    if (!title.toLowerCase().includes(only.toLowerCase())) continue;
    const { pages, request, earlier = [] } = prepare();
    const megabytes =
      [request.body ?? '', ...pages.map(([, text]) => text)].reduce((sum, text) => sum + text.length, 0) / 1e6;
    const server = await startTbitems('--content', folderOf([smallPage, ...pages]));
    await server.settle();
    const connection = await Connection.open(server.port);
    for (const write of earlier) await connection.send(write);
    const { result, latencies } = await alongside(server.port, smallRead, 5, () =>
      timed(() => connection.send(request)),
    );
    printFigures(`${title}, ${megabytes.toFixed(1)} MB`, 'ms', { takes: result });
    printTarget('longest wait of a small read', Math.max(...latencies), { atMost: 250 });
    const isBounded = /^(Import|Export|Read a whole (wiki|JSON)|Query)/.test(title);
    if (isBounded) printTarget('peak resident memory, MB', server.peakMegabytes(), { atMost: 100 + 10 * megabytes });
    connection.close();
    await server.stop();
  }
}
