import { createRequire } from 'node:module';
import path from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { buildApp } from '../../../src/server/app.js';
import { Access, parseToken } from '../../../src/server/auth/access.js';
import { openServices } from '../../../src/services.js';
import { type Cluster, hasPostgres, startCluster } from '../../support/postgres.js';
import { startServer } from '../../support/server.js';
import { makeFolder } from '../../support/wiki.js';

const Database = createRequire(import.meta.url)('libsql');

const pages = {
  List: '||id||n||\n||a||1||\n',
  Log: 'one\n',
  Gone: 'x\n',
  View: '{{{#!Table\nsource_spec=List\nfield=twice\nformula=n * 2\n}}}\n',
  'boards/board-lab:bbb.json': '{"host": "lab", "board": "bbb"}\n',
};
const addRow = ['POST', '/items/List', { data: { id: 'b', n: '2' } }] as const;
const answerOf = ({ statusCode, body, headers }) => [
  statusCode,
  body,
  headers.etag,
  headers.location,
  headers['content-type'],
];

const withPostgres = hasPostgres('the tests of retries in a database');
let cluster: Cluster;
beforeAll(async () => {
  if (withPostgres) cluster = await startCluster();
});
afterAll(() => cluster?.remove());
afterEach(() => void vi.useRealTimers());

async function serverOn(location, tokens: string[] = []) {
  const services = await openServices(location);
  const app = await buildApp(services, { access: new Access(tokens.map((token) => parseToken(token, 'A token'))) });
  const stop = () => app.close().then(services.close);
  let stopping: Promise<void> | undefined;
  onTestFinished(() => stopping ?? stop());
  return {
    wiki: services.wiki,
    stop: () => (stopping = stop()),
    send: (key, method, url, payload?, headers = {}) =>
      app.inject({ method, url, payload, headers: { 'idempotency-key': key, ...headers } }),
  };
}

describe.each(withPostgres ? ['folder', 'database'] : ['folder'])('a write with a key, to a %s', (kind) => {
  async function started(tokens?: string[]) {
    const location = kind === 'folder' ? makeFolder().dir : await cluster.newWiki();
    const server = await serverOn(location, tokens);
    await server.wiki.write(
      Object.entries(pages).map(([page, content]) => ({ op: 'set', resource: `${page}#`, content })),
    );
    async function sql(text) {
      if (kind !== 'folder') return cluster.query(text, location);
      const database = new Database(path.join(location, '.tbitems/history.db'));
      database.exec('PRAGMA busy_timeout = 5000');
      const rows = text.startsWith('SELECT') ? database.prepare(text).all() : database.exec(text);
      database.close();
      return rows;
    }
    return { ...server, location, sql };
  }

  it('gets its first answer again on every route: at once, from another server, and if the answer was lost', async () => {
    const first = await started();
    const text = { 'content-type': 'text/plain' };
    const writes = [
      addRow,
      ['POST', '/items/Log', 'two\n', text],
      ['PUT', '/items/List:id=a/n', { content: '5' }],
      ['PATCH', '/items/List:id=a', { n: '6' }],
      ['DELETE', '/items/Gone', undefined, { 'if-match': '*' }],
      ['PUT', '/files/logo.bin', Buffer.from([0, 1, 2]), { 'content-type': 'application/octet-stream' }],
      ['POST', '/tables/View', { action: 'add_record', data: { id: 'c', n: '3' } }],
      ['POST', '/data', { action: 'put_page_item', page: 'List', item: 'id=c/n', content: '4' }],
      ['POST', '/write', { edits: [{ op: 'revert', resource: 'List#id=a', rev: 1 }] }],
      ['POST', '/write', { edits: [{ op: 'rename', resource: 'Log#', name: 'Diary' }] }],
      ['POST', '/write', { edits: [{ op: 'rename', resource: 'List#', name: 'Rows', updateLinks: true }] }],
      ['POST', '/revisions/3/undo', {}],
      [
        'POST',
        '/fuego/fserver.py',
        { action: 'put_request', host: 'lab', board: 'bbb', test_name: 't', requestor: 'ci' },
      ],
    ];
    const sendAll = async ({ send }) => {
      const answers = [];
      for (const [index, write] of writes.entries()) answers.push(answerOf(await send(`"k${index}"`, ...write)));
      return answers;
    };
    const answers = await sendAll(first);
    expect(await first.wiki.revision(), JSON.stringify(answers)).toBe(1 + writes.length);
    expect(JSON.parse(answers[6][1]).data).toHaveProperty('twice');
    expect(await sendAll(first)).toEqual(answers);
    await first.stop();

    const second = await serverOn(first.location);
    expect(await sendAll(second)).toEqual(answers);
    await first.sql('UPDATE tbitems_receipts SET data = NULL, time = time - 5000');
    expect(await sendAll(second)).toEqual(answers);
    expect(await second.wiki.revision()).toBe(1 + writes.length);
  }, 120_000);

  it('is stored once when its twins race, on one server and on two', async () => {
    const one = await started();
    const other = await serverOn(one.location);
    const append = ['POST', '/items/Log', 'two\n', { 'content-type': 'text/plain' }];
    const remove = ['DELETE', '/items/List:id=a'];
    const set = ['PUT', '/items/Gone', { content: 'y\n' }, { 'if-match': '*' }];
    for (const [key, write] of Object.entries({ append, remove, set })) {
      const replies = await Promise.all([one, other, one, other, one].map(({ send }) => send(key, ...write)));
      expect(replies.map(answerOf)).toEqual(Array(5).fill(answerOf(replies[0])));
      expect(replies.filter(({ headers }) => !headers['idempotent-replayed'])).toHaveLength(1);
    }
    expect([await one.wiki.revision(), (await one.wiki.item('Log')).getContent()]).toEqual([4, 'one\ntwo\n']);
  });

  it('has its key to itself for a day, among the writes of its token', async () => {
    const { send, wiki, stop, sql } = await started(['write:ci:one', 'write:ci:two']);
    const append = (key, text, secret = 'one') =>
      send(key, 'POST', '/items/Log', text, { 'content-type': 'text/plain', authorization: `Bearer ${secret}` });
    await append('"k"', 'a\n');
    expect((await append('k', 'a\n')).headers['idempotent-replayed']).toBe('true');
    expect((await append('k', 'b\n')).json()).toMatchObject({
      status: 422,
      detail: expect.stringContaining('another'),
    });
    expect((await append('k', 'a\n', 'wrong')).statusCode).toBe(401);
    for (const key of ['', '""', '"a", "b"', 'k'.repeat(256)]) expect((await append(key, 'b\n')).statusCode).toBe(400);
    await append('k', 'c\n', 'two');
    await expect.poll(() => sql('SELECT rev FROM tbitems_receipts WHERE data IS NOT NULL')).toHaveLength(2);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 24 * 3_600_000 + 60_000, shouldAdvanceTime: true });
    await append('k', 'd\n');
    expect((await wiki.item('Log')).getContent()).toBe('one\na\nc\nd\n');
    await stop();
    expect(await sql('SELECT rev FROM tbitems_receipts')).toHaveLength(1);
  });

  it('leaves its key free if it is refused or a dry run, but not if it changes nothing', async () => {
    const { send, wiki } = await started();
    const set = (content) => ({ edits: [{ op: 'set', resource: 'List#id=a/n', content }] });
    expect((await send('k', 'PUT', '/items/List:id=z/n', { content: '2' })).statusCode).toBe(404);
    expect((await send('k', 'POST', '/write', { ...set('2'), dryRun: true })).statusCode).toBe(200);
    expect((await send('k', 'POST', '/write', set('1'))).json().revision).toBe(null);
    await wiki.write(set('3').edits);
    expect((await send('k', 'POST', '/write', set('1'))).json().revision).toBe(null);
    expect((await wiki.item('List#id=a/n')).getContent()).toBe('3');
  });

  it('does not keep a long answer, and says what happened if pruning has taken the means to give it', async () => {
    const { send, wiki, sql } = await started();
    const long = ['long', 'PUT', '/items/Long', { content: 'line\n'.repeat(20_000) }];
    const [first, short] = [await send(...long), await send('short', ...addRow)];
    expect(answerOf(await send(...long))).toEqual(answerOf(first));
    expect(await sql('SELECT key FROM tbitems_receipts WHERE data IS NULL')).toHaveLength(1);
    await wiki.pruneHistory(4);
    expect(answerOf(await send('short', ...addRow))).toEqual(answerOf(short));
    expect((await send(...long)).json()).toMatchObject({ status: 422, detail: expect.stringContaining('revision 2') });
    expect(await wiki.revision()).toBe(3);
  });

  it('keeps only the newest answers', async () => {
    const { send, stop, sql } = await started();
    await send('first', ...addRow);
    const old = Array.from({ length: 5000 }, (_, n) => `('old${n}', '', '{}', 1, ${Date.now() - 10_000 - n}, 'x')`);
    await expect.poll(() => sql('SELECT rev FROM tbitems_receipts WHERE data IS NOT NULL')).toHaveLength(1);
    await new Promise((resolve) => setTimeout(resolve, 100));
    await sql(`INSERT INTO tbitems_receipts VALUES ${old}`);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 60_000, shouldAdvanceTime: true });
    await send('second', 'DELETE', '/items/List:id=a');
    await stop();
    const [counts] = await sql('SELECT count(*) AS receipts, count(data) AS answers FROM tbitems_receipts');
    expect([Number(counts.receipts), Number(counts.answers)]).toEqual([5002, 4096]);
  });
});

it('takes a form with another boundary for the same request', async () => {
  const { send, wiki } = await serverOn(makeFolder(pages).dir);
  const fields = { action: 'put_request', host: 'lab', board: 'bbb', test_name: 't', requestor: 'ci' };
  const post = (boundary) => {
    const parts = Object.entries(fields).map(
      ([name, value]) => `--${boundary}\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`,
    );
    const headers = { 'content-type': `multipart/form-data; boundary=${boundary}` };
    return send('k', 'POST', '/fuego/fserver.py', `${parts.join('')}--${boundary}--\r\n`, headers);
  };
  const { body } = await post('one');
  expect([body.slice(0, 3), (await post('another')).body, await wiki.revision()]).toEqual(['OK\n', body, 1]);
});

it('applies each write once, though the server is killed while it works', async () => {
  const folder = makeFolder({ Log: 'start\n' });
  const lines = Array.from({ length: 30 }, (_, n) => `line ${n}\n`);
  const append = (url, line) =>
    fetch(`${url}/items/Log`, { method: 'POST', body: line, headers: { 'idempotency-key': line.trim() } }).then(
      async (reply) => [reply.status, await reply.text()],
    );
  const killed = await startServer(['--content', folder.dir]);
  const sent = lines.map((line) => append(killed.url, line).catch(() => undefined));
  await Promise.race(sent);
  await killed.stop('SIGKILL');
  const before = await Promise.all(sent);

  const { url } = await startServer(['--content', folder.dir]);
  const after = await Promise.all(lines.map((line) => append(url, line)));
  expect(after).toEqual(before.map((answer) => answer ?? [201, expect.any(String)]));
  expect(
    folder
      .text('Log')
      .split(/(?<=\n)/)
      .sort(),
  ).toEqual(['start\n', ...lines].sort());
}, 120_000);
