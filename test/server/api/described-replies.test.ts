import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { makeApp } from '../../support/app.js';

const pages = {
  Lab: '= Boards =\n||id||state||ms||day||\n||a||idle||1.50||2024-01-02||\n||b||busy||3||2024-01-03||\n',
  Rules:
    '{{{#!Table:T\nsource_spec=Lab\nfield=id\nrequired=true\nunique=true\nfield=state\ndefault=idle\ncolors=idle:red\n}}}\n',
  Rig: 'ip=1\n',
  Old: 'Words\n',
  Links: '[[Nowhere]]\n',
  'runs/1.json': '{"board": "a", "cases": [{"name": "boot", "ok": true}]}',
  'broken.json': '{"a": ',
  'large.txt': 'x'.repeat(30_000),
  'long.txt': `${'-'.repeat(9999)}\n`.repeat(120),
  'p.png': Buffer.from('89504e470d0a1a0a0000000d', 'hex'),
};

const append = { op: 'append', resource: 'large.txt', content: 'y' };
const anyVersion = { 'if-match': '*' };
const nested = 'source_spec=runs/*.json%23cases';

/** Requests by operation, in the order in which they are sent. Each is `[status, URL, body, headers]`. */
const requests = {
  getHealth: [[200, '/health']],
  listPages: [
    [200, '/items'],
    [400, '/items?limit=x'],
  ],
  getItem: [
    ...['Lab', 'Lab:Boards?part=outer', 'broken.json', 'p.png', 'p.png?view=raw'].map((it) => [200, `/items/${it}`]),
    ...['raw', 'data', 'html', 'evaluated', 'outline'].map((view) => [200, `/items/runs/1.json?view=${view}`]),
    [302, '/items/Lab', undefined, { accept: 'text/html' }],
    [404, '/items/Lab:Bords'],
    [422, '/items/broken.json?view=data'],
  ],
  setItem: [
    [200, '/items/Rig:ip', { content: '2' }],
    [201, '/items/New', 'text'],
    [428, '/items/New', 'other'],
  ],
  updateItem: [[200, '/items/Rig', { ip: '3' }]],
  addToItem: [
    [201, '/items/Rig', { name: 'user', data: 'pi' }],
    [201, '/items/Rig', 'Words\n'],
  ],
  removeItem: [[204, '/items/New', undefined, anyVersion]],
  getFile: [
    [200, '/files/p.png'],
    [206, '/files/p.png', undefined, { range: 'bytes=0-1' }],
    [416, '/files/p.png', undefined, { range: 'bytes=99-' }],
  ],
  putFile: [
    [201, '/files/q.png', pages['p.png']],
    [200, '/files/q.png', pages['p.png'], anyVersion],
  ],
  write: [
    [200, '/write', { edits: [append, append, append, { op: 'remove', resource: 'q.png' }] }],
    [200, '/write', { edits: [append], dryRun: true }],
    [200, '/write', { edits: [{ op: 'move', resource: 'Old', to: 'Moved' }] }],
    [200, '/write', { edits: [{ op: 'set', resource: 'long.txt', content: 'Short' }] }],
    [412, '/write', { edits: [{ ...append, ifMatch: '0000000000000000' }] }],
    [413, '/write', { edits: [{ ...append, content: 'y'.repeat(200_000) }] }],
  ],
  queryTable: [
    '',
    'compute=twice=ms*2&rev=3',
    'group_by=state&summary=count,ms:avg',
    'group_by=state&summary=count&pivot=id',
    'summary=ms:sum',
    'chart=line&x=day&y=ms',
    'chart=bar&group_by=state&summary=count',
    'chart=line&x=day&y=ms&format=svg',
    'format=csv',
    'format=html',
  ].map((query) => [200, `/tables/Rules:T?${query}`]),
  querySource: [
    [200, `/tables?${nested}&cols=name&cols=page.board`],
    [200, '/tables?source_spec=*.json'],
  ],
  actOnTable: [
    [201, '/tables/Rules:T', { action: 'add_record', data: { id: 'c' } }],
    [422, '/tables/Rules:T', { action: 'add_record', data: { id: 'c' } }],
    [200, '/tables/Rules:T', { action: 'edit_record', id: 0, data: { state: 'off' }, dryRun: true }],
    [200, '/tables/Rules:T', { action: 'save_all', rows: [{ id: '2', remove: true }] }],
    [200, '/tables/Rules:T', 'id,ms\nd,"4,50"\n', { 'content-type': 'text/csv' }],
  ],
  actOnSource: [[200, `/tables?${nested}`, { action: 'edit_record', id: 'runs/1.json#cases/0', data: { ok: false } }]],
  getPageItem: [[200, '/data?action=get_page_item&page=Lab']],
  postPageItem: [[200, '/data', { action: 'put_page_item', page: 'Lab', item: 'id=a/state', content: 'on' }]],
  getHistory: [
    [200, '/history/Lab?limit=2'],
    [200, '/history/long.txt'],
    [200, '/history/Moved'],
    [200, '/history/Old'],
  ],
  listChanges: [
    [200, '/changes'],
    [404, '/changes?since=999'],
  ],
  search: [[200, '/search?q=busy']],
  listLinks: [[200, '/links/Lab']],
  checkWiki: [[200, '/check']],
  fuegoByGet: [
    [200, '/fuego/fserver.py?action=query_boards'],
    [302, '/fuego/fserver.py'],
  ],
  fuegoByPost: [[200, '/fuego/fserver.py', { action: 'query_boards' }]],
  getRevision: [
    [200, '/revisions/latest'],
    [404, '/revisions/999'],
  ],
  diff: [[200, '/diff?from=1&to=12']],
  undo: [
    [200, '/revisions/latest/undo', { dryRun: true }],
    [412, '/revisions/1/undo', {}],
  ],
  pruneHistory: [[200, '/history?before=2']],
};

async function describedApp() {
  const app = await makeApp(pages, { limits: { bodyBytes: 100_000 } });
  // With each object closed, a key that the description lacks is a fault too.
  const closeObjects = (_key, value) =>
    value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value;
  const { paths, components } = JSON.parse((await app.send('GET', '/openapi.json')).body, closeObjects);
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, method: method.toUpperCase(), path })),
  );
  return { ...app, operations, components };
}

/** The key of `content` that describes a reply. A JSON view is listed with the `view` that asks for it. */
function mediaKey(content, contentType, url) {
  const [type] = contentType.split(';');
  return [`${type}; ${/view=\w+/.exec(url)}`, type, '*/*'].find((key) => key in content);
}

test('each operation has an operationId of its own, and a request in this file', async () => {
  const { operations } = await describedApp();
  const names = operations.map(
    ({ operationId, method, path }) => operationId ?? `${method} ${path} has no operationId`,
  );
  expect(names.sort()).toEqual(Object.keys(requests).sort());
});

test('real replies fit their schemas, and the headers that count are described', async () => {
  const { send, operations, components } = await describedApp();
  const ajv = new Ajv2020({ strict: false, validateSchema: false });
  const bodies = [];

  function expectDescribed({ responses }, reply, where) {
    const described = responses[reply.statusCode] ?? (reply.statusCode >= 400 ? responses.default : undefined);
    expect.soft(described, `${where} answers ${reply.statusCode}`).toBeDefined();
    if (!described) return;
    const sent = ['etag', 'location', 'content-range', 'tbitems-format-change'].filter((name) => name in reply.headers);
    expect.soft(Object.keys(described.headers ?? {}), where).toEqual(expect.arrayContaining(sent));
    if (reply.body === '') return;
    const key = mediaKey(described.content ?? {}, reply.headers['content-type'], where);
    expect.soft(key, `${where} answers ${reply.headers['content-type']}`).toBeDefined();
    if (!key?.includes('json')) return;
    ajv.validate({ ...described.content[key].schema, components }, reply.json());
    expect.soft(ajv.errors, where).toBeNull();
    bodies.push(reply.json());
  }

  for (const [name, list] of Object.entries(requests)) {
    const operation = operations.find(({ operationId }) => operationId === name);
    const { method, parameters = [] } = operation;
    const takes = (header) => parameters.some((parameter) => parameter.in === 'header' && parameter.name === header);
    for (const [status, url, body, headers = {}] of list) {
      const where = `${method} ${url}`;
      const sendWith = async (more) => {
        const reply = await send(method, url, body, { ...headers, ...more });
        expectDescribed(operation, reply, where);
        return reply;
      };
      const isWrite = method !== 'GET' && status < 300;
      if (isWrite && takes('if-match')) {
        expect.soft((await sendWith({ 'if-match': '0000000000000000' })).statusCode, where).toBe(412);
      }
      const reply = await sendWith({});
      expect.soft(reply.statusCode, `${where}: ${reply.body.slice(0, 200)}`).toBe(status);
      if (isWrite && !takes('if-match')) {
        expect.soft((await sendWith({ 'if-match': '0000000000000000' })).statusCode, where).not.toBe(412);
      }
      if (method === 'GET' && status === 200) {
        const again = await sendWith({ 'if-none-match': reply.headers.etag ?? '*' });
        expect.soft(again.statusCode === 304, where).toBe(takes('if-none-match'));
      }
    }
  }

  // The requests must go on reaching the rarer shapes.
  const keys = new Set(
    bodies.flatMap((body) => [body, body.rows?.[0], body.revisions?.[0]]).flatMap((it) => Object.keys(it ?? {})),
  );
  expect([...keys]).toEqual(
    expect.arrayContaining([
      'chart',
      'summary',
      'current',
      'formatChanges',
      'cells',
      'next',
      'shortened',
      'renamedFrom',
      'conflicts',
    ]),
  );
  expect(bodies.some(({ diff, items }) => diff && items?.some((item) => item && !('content' in item)))).toBe(true);
});
