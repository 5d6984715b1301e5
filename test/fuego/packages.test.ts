import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { makeApp } from '../support/app.js';
import { run } from '../support/command.js';
import { type Cluster, hasPostgres, startCluster } from '../support/postgres.js';
import { makeFolder } from '../support/wiki.js';
import { clientOf, runFolder, runId, runJson, runOf, tarOf } from './lab.js';

const stores = hasPostgres("the tests of Fuego's packages on PostgreSQL") ? ['folder', 'PostgreSQL'] : ['folder'];

describe.each(stores)('in a %s store', (store) => {
  let cluster: Cluster | undefined;
  beforeAll(async () => {
    if (store === 'PostgreSQL') cluster = await startCluster();
  });
  afterAll(() => cluster?.remove());

  async function makeServer(options = {}) {
    const location = options.location ?? (cluster ? await cluster.newWiki() : makeFolder().dir);
    const made = await makeApp({}, { ...options, location });
    const bytesOf = async (page) => (await made.wiki.page(page))?.snapshot.bytes;
    return { ...made, ...clientOf(made.send), location, bytesOf };
  }

  test("Python's NaN and Infinity become strings in the record alone", async () => {
    const { putRun, bytesOf } = await makeServer();
    const json = String.raw`{"é": "a \"NaN\" \\", "v": [NaN, -Infinity, Infinity]}`;
    expect(await putRun(await tarOf([['run/run.json', json]]))).toMatch(/^OK\n.*\n.*as strings/);
    const record = JSON.parse(await bytesOf(`runs/${runId}.json`));
    expect(record).toEqual({ é: 'a "NaN" \\', v: ['NaN', '-Infinity', 'Infinity'] });
    expect(String(await bytesOf(`${runFolder}run.json`))).toBe(json);
  });

  test("a log may hold the text of the form's boundary", async () => {
    const { putRun, bytesOf } = await makeServer();
    const log = 'rising edge, then --edge\n';
    expect(
      await putRun(
        await tarOf([
          ['run/run.json', runJson],
          ['run/log', log],
        ]),
      ),
    ).toMatch(/^OK/);
    expect(String(await bytesOf(`${runFolder}log`))).toBe(log);
  });

  test('a run is stored in one write, byte for byte, and removed in another', async () => {
    const { putRun, call, wiki, send, bytesOf, location } = await makeServer();
    const log = Buffer.from('caf\xe9\r\n\x1b[0m\0', 'latin1');
    const names = ['Log', 'log', 'a b', 'deep/er/x#y:z~2F', 'old.bak', 'node_modules/m', 'broken.json'];
    const odd = ['run/.hidden', 'run/a_b', 'run/back\\slash', 'run/new\nline', 'beside'];
    const archive = await runOf(...names.map((name) => [`run/${name}`, log]), ...odd.map((name) => [name, 'x']));
    const reply = await putRun(archive);
    expect(reply).toMatch(/^OK\n.*\nUnpacked 8 files/);
    expect(reply).toContain(`Left 5 files in the archive only: ${odd.map((name) => JSON.stringify(name)).join(', ')}.`);
    for (const name of names) expect(await bytesOf(runFolder + name), name).toEqual(log);
    expect([await wiki.revision(), String(await bytesOf(`runs/${runId}.json`))]).toEqual([1, runJson]);

    const path = (await call('get_run_url', { run_id: runId })).slice(3);
    expect(path).toBe(`/fserver-data/files/runs/${runId}.frp`);
    expect((await send('GET', path)).rawPayload).toEqual(archive);
    expect((await send('GET', `/fserver-data/data/runs/${runId}.json`)).body).toBe(runJson);

    expect(await putRun(await runOf(), `${runId}2`)).toMatch(/^OK/);
    await wiki.write([{ op: 'set', resource: `${runFolder}Notes#`, content: 'Added later\n' }]);
    expect(await call('remove_run', { run_id: runId })).toMatch(/^OK\n.*11 pages/);
    expect([await wiki.revision(), await bytesOf(`${runFolder}old.bak`)]).toEqual([4, undefined]);
    expect((await wiki.pages()).filter((page) => !page.includes('bbb2'))).toEqual([]);
    expect(await wiki.pages()).toHaveLength(3);
    expect(fs.existsSync(`${location}/${runFolder}`)).toBe(false);
    for (const action of ['remove_run', 'get_run_url']) expect(await call(action, { run_id: runId })).toMatch(/^FAIL/);
    expect((await send('GET', path)).statusCode).toBe(404);
    expect(await putRun(archive)).toMatch(/^OK/);
  });

  test('of uploads with one name to two servers at once, exactly one is stored', async () => {
    const first = await makeServer();
    const second = await makeServer({ location: first.location });
    const archives = await Promise.all([0, 1, 2, 3].map((n) => runOf([`run/log${n}`, 'x'])));
    const replies = await Promise.all(archives.map((archive, n) => (n % 2 ? first : second).putRun(archive)));
    const winner = replies.findIndex((reply) => reply.startsWith('OK'));
    expect(replies.filter((reply) => /^FAIL\n.*\.frp is already stored/.test(reply))).toHaveLength(3);
    expect(await first.bytesOf(`files/runs/${runId}.frp`)).toEqual(archives[winner]);
    expect(await first.wiki.revision()).toBe(1);
  });

  test('an upload with an idempotency key is stored once, and gets its first answer again', async () => {
    const { send, wiki } = await makeServer();
    const { putRun } = clientOf((method, url, body, headers) =>
      send(method, url, body, { ...headers, 'idempotency-key': 'k' }),
    );
    const archive = await runOf(['run/log', 'x']);
    const [first, twin] = await Promise.all([putRun(archive), putRun(archive)]);
    expect(first).toMatch(/^OK\n/);
    expect([twin, await putRun(archive), await wiki.revision()]).toEqual([first, first, 1]);
  });

  test('a refused upload names its cause and stores nothing', async () => {
    const { putRun, upload, call, wiki } = await makeServer();
    await wiki.write([{ op: 'set', resource: 'runs/run-old-on-a:b.json#', content: '{}' }]);
    const good = await runOf();
    const refusals = [
      [putRun(good, 'run-old-on-a:b'), /runs\/run-old-on-a:b.json is already stored/],
      [putRun(await tarOf([['run/log', 'x']])), /does not hold run\/run.json/],
      [putRun(await runOf(['run/run.json', '{\n"a": '])), /"run\/run.json" is no record.*line 2/],
      [putRun(await runOf(['run/run.json', '[]'])), /is no record/],
      [putRun(await runOf(['run/run.json', ''])), /is no record/],
      [putRun(await runOf(['run/run.json', 'a: b\n'])), /is no record/],
      [putRun(await runOf(['run/run.json', '\0\x01\x02'])), /is no record/],
      [putRun(await runOf(['run/a/b', 'x'], ['run/a', 'x'])), /"run\/a" as a file and a folder/],
      [putRun(await runOf(['run/../../x', 'x'])), /leaves its folder/],
      [putRun(good.subarray(0, -20)), /no whole tar archive/],
      ...['../run-a-on-b:c', 'run-a/b-on-c:d', 'run-a#-on-b:c', 'run-a b-on-c:d', `run-${'a'.repeat(250)}-on-b:c`].map(
        (id) => [putRun(good, id), /cannot name a package/],
      ),
      ...['run-a', 'run-..-on-a:b', 'a-on-b:c'].map((id) => [putRun(good, id), /must have the form run-ID/]),
      [upload('put_test', 'Functional.a-1-1.ftp', await tarOf([['Other/test.yaml', 'a: b']])), /NAME\/test.yaml/],
      [call('put_run', { file1: 'text' }), /multipart form/],
      [call('remove_run', { run_id: 'run-' }), /no run/],
      [call('remove_run', { run_id: 'run-../..' }), /no run/],
    ];
    for (const [reply, cause] of refusals) {
      expect(await reply).toMatch(/^FAIL\n/);
      expect(await reply).toMatch(cause);
    }
    expect(await wiki.revision()).toBe(1);
  });

  test('tests and binary packages keep their archive and their record', async () => {
    const { upload, call, wiki } = await makeServer();
    const source = await tarOf([
      ['Functional.a-b/docs/test.yaml', 'name: other\n'],
      ['Functional.a-b/test.yaml', 'name: Functional.a-b\n'],
    ]);
    const binary = await tarOf([
      ['./binary-package.json', '{}'],
      ['./bc', 'x'],
    ]);
    expect(await upload('put_test', 'Functional.a-b-1.0-rc1-2.ftp', source)).toMatch(/^OK/);
    expect(await upload('put_binary_package', 'poky-arm-Benchmark.x-y-binary-package.ftbp', binary)).toMatch(/^OK/);
    expect(await wiki.pages()).toEqual([
      'binary-packages/poky-arm-Benchmark.x-y.json',
      'files/binary-packages/poky-arm-Benchmark.x-y-binary-package.ftbp',
      'files/tests/Functional.a-b-1.0-rc1-2.ftp',
      'tests/Functional.a-b-1.0-rc1-2.yaml',
    ]);
    expect(await call('query_tests', { version: '1.0-rc1' })).toBe('OK\nFunctional.a-b-1.0-rc1-2\n');
    const found = await call('query_binary_tests', { toolchain: 'poky-arm', name: 'Benchmark.x-y' });
    expect([found, await call('query_binary_tests', { toolchain: 'poky' })]).toEqual([
      'OK\npoky-arm-Benchmark.x-y\n',
      'OK\n',
    ]);
  });

  test('a lab in Python goes from a request to an uploaded run, and finds the result in a table', async () => {
    const { listen } = await makeServer({ tokens: ['write:lab:s3cret'] });
    const result = await run('python3', ['test/fuego/lab.py', await listen(), 's3cret'], { env: { no_proxy: '*' } });
    expect(result).toEqual({ code: 0, stdout: 'bbb Functional.bc PASS\nbbb Functional.zlib FAIL\n', stderr: '' });
  });
});

test('a run as fserver left it, with a link for its record and a damaged archive, is removed', async () => {
  const pages = { [`${runFolder}run.json`]: runJson, [`files/runs/${runId}.frp`]: 'damaged', 'runs/Notes': '' };
  const { dir, send, wiki } = await makeApp(pages);
  fs.symlinkSync(`../${runFolder}run.json`, `${dir}/runs/${runId}.json`);
  expect(await clientOf(send).call('remove_run', { run_id: runId })).toMatch(/^OK/);
  expect([await wiki.pages(), fs.readdirSync(`${dir}/runs`)]).toEqual([['runs/Notes'], ['Notes']]);
});

test('a run with more logs than one write should hold is stored, and says which it did not unpack', async () => {
  const { send, exists } = await makeApp({}, { limits: { bodyBytes: 10_000, pageBytes: 10_000 } });
  const archive = await runOf(['run/a', 'a'.repeat(6000)], ['run/b', 'b'.repeat(6000)], ['run/c', 'c']);
  expect(await clientOf(send).putRun(archive)).toMatch(/^OK\n.*Left 1 file in the archive only: "run\/b"/s);
  expect(['a', 'b', 'c'].map((name) => exists(runFolder + name))).toEqual([true, false, true]);
});

test('downloads obey tokens, reach no other page, and run no script', async () => {
  const { send } = await makeApp({ Secret: 'x' }, { tokens: ['read:viewer:r/s3cret?', 'write:lab:w'] });
  await clientOf(send, '/fuego/w').putRun(await runOf(['run/report.html', '<script>alert(1)</script>']));
  const prefix = '/fuego/r%2Fs3cret%3F';
  const urlWith = (headers) => clientOf(send, prefix).call('get_run_url', { run_id: runId }, headers);
  const archive = `/fserver-data/files/runs/${runId}.frp`;
  expect(await urlWith({})).toBe(`OK\n${prefix}${archive}`);
  expect(await urlWith({ 'x-forwarded-prefix': '/lab/' })).toBe(`OK\n/lab${prefix}${archive}`);
  expect(await urlWith({ 'x-forwarded-prefix': '//example.org' })).toBe(`OK\n${prefix}${archive}`);

  const statuses = {
    [prefix + archive]: 200,
    [archive]: 401,
    [`/fuego${archive}`]: 401,
    [`/fuego/s3cret${archive}`]: 401,
    [`${prefix}/fserver-data/data/Secret`]: 404,
    [`${prefix}/fserver-data/files/..%2FSecret`]: 404,
    [`${prefix}/fserver-data/${runFolder}`]: 302,
  };
  for (const [url, status] of Object.entries(statuses)) {
    const reply = await send('GET', url);
    expect([reply.statusCode, reply.body.includes('s3cret')], url).toEqual([status, false]);
  }
  const report = await send('GET', `/fserver-data/${runFolder}report.html`, undefined, { authorization: 'Bearer w' });
  expect([report.statusCode, report.headers['content-security-policy']]).toEqual([
    200,
    expect.stringMatching(/^sandbox;/),
  ]);
});

test('where anyone may read, the address of a run holds no token', async () => {
  const { send } = await makeApp({}, { tokens: ['write:lab:w'], anonymousRead: true });
  const { putRun, call } = clientOf(send, '/fuego/w');
  await putRun(await runOf());
  expect(await call('get_run_url', { run_id: runId })).toBe(`OK\n/fserver-data/files/runs/${runId}.frp`);
});

test.each([
  ['/fuego', { readOnly: true }, /read-only/],
  ['/fuego', { tokens: ['write:lab:w'], anonymousRead: true }, /needs a valid token/],
  ['/fuego/wrong', { tokens: ['write:lab:w'] }, /needs a valid token/],
  ['/fuego/r', { tokens: ['read:viewer:r'] }, /needs the role write/],
])('an upload to %s with %j is refused before its body is sent', async (prefix, options, cause) => {
  const url = `${await (await makeApp({}, options)).listen()}${prefix}/fserver.py?action=put_run`;
  const headers = { 'content-type': 'multipart/form-data; boundary=edge', 'content-length': 1_000_000 };
  const request = http.request(url, { method: 'POST', headers }).on('error', () => {});
  onTestFinished(() => void request.destroy());
  request.flushHeaders();
  const [reply] = await once(request, 'response');
  const answer = String(await once(reply, 'data'));
  expect([reply.statusCode, answer.slice(0, 5), answer]).toEqual([200, 'FAIL\n', expect.stringMatching(cause)]);
});
