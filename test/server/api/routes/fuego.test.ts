import { expect, test, vi } from 'vitest';
import { makeApp } from '../../../support/app.js';

const board = { host: 'lab-1', board: 'bbb' };

async function makeFuego(pages = {}, options = {}) {
  const made = await makeApp(pages, options);
  async function call(action, fields, script = '/fuego/fserver.py/') {
    const type = fields && { 'content-type': 'application/x-www-form-urlencoded' };
    const reply = await made.send(
      'POST',
      `${script}?action=${action}`,
      fields && String(new URLSearchParams(fields)),
      type,
    );
    expect(reply.statusCode).toBe(200);
    return reply.body;
  }
  const request = async (fields) =>
    /^OK\nrequest_id=(.*)\n$/.exec(await call('put_request', { ...board, ...fields }))[1];
  return { ...made, call, request };
}

test('a board is stored with sorted keys, and an update touches only its own', async () => {
  const { call, text, save } = await makeFuego();
  const page = 'boards/board-lab-1:bbb.json';
  expect(await call('update_board', board)).toMatch(/^FAIL\n.*not registered/);
  expect(
    await call('put_board', [...Object.entries(board), ['9', 'a'], ['10', 'é'], ['__proto__', 'p'], ['blank', '']]),
  ).toBe('OK\n');
  expect(text(page)).toBe(
    '{\n    "10": "é",\n    "9": "a",\n    "__proto__": "p",\n    "board": "bbb",\n    "host": "lab-1"\n}\n',
  );
  save(page, '{"board": "bbb", "host": "lab-1", "n": 1.50}');
  expect(await call('update_board', { ...board, cpu: 'arm', state: 'up' })).toBe('OK\n');
  expect(await call('get_board', board)).toBe(
    'OK\n{"board": "bbb", "cpu": "arm", "host": "lab-1", "n": 1.50, "state": "up"}',
  );
  expect(await call('query_boards')).toBe('OK\nlab-1:bbb\n');
});

test('a request from start to end', async () => {
  const { call, request, text, tables } = await makeFuego();
  await call('put_board', board);
  const id = await request({ state: 'done', test_name: 'Functional.bc' });
  const [, time] = /^request-(\d{4}-\d\d-\d\d_\d\d:\d\d:\d\d\.\d\d)-lab-1:bbb$/.exec(id);
  expect((await tables.query(undefined, { source_spec: 'requests/*.json' })).rows).toMatchObject([
    { data: { state: 'pending' } },
  ]);
  expect(await call('update_request', { request_id: id, state: 'x', host: 'y' })).toMatch(/^FAIL\n/);

  const updated = await call('update_request', { request_id: id, state: 'error', reason: 'r', done_time: 'd' });
  const record = {
    board: 'bbb',
    done_time: 'd',
    host: 'lab-1',
    reason: 'r',
    request_time: time,
    state: 'error',
    test_name: 'Functional.bc',
  };
  expect(text(`requests/${id}.json`)).toBe(`${JSON.stringify(record, null, 4)}\n`);
  expect([updated, await call('get_request', { request_id: id })]).toEqual(
    Array(2).fill(`OK\n${text(`requests/${id}.json`)}`),
  );
  expect(await call('remove_request', { request_id: id })).toMatch(/^OK\n./);
  expect(await call('get_request', { request_id: id })).toMatch(/^FAIL\n/);
});

test('requests at the same moment each get an id of their own', async () => {
  const { call, request, save } = await makeFuego();
  await call('put_board', board);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.parse('2100-01-01T00:00:00Z') });
  const taken = 'request-2100-01-01_00:00:00.01-lab-1:bbb';
  save(`requests/${taken}.json`, '{}');
  const ids = await Promise.all(Array.from({ length: 20 }, () => request({}))).finally(() => vi.useRealTimers());
  expect(await call('query_requests')).toBe(`OK\n${[taken, ...ids].sort().join('\n')}\n`);
});

test('queries match by name and by content, and pass over a damaged record', async () => {
  const run = (metadata) => JSON.stringify({ metadata });
  const { call } = await makeFuego({
    'runs/run-a-on-lab-1:pi-3.json': run({ test_name: 'Functional.bc', build: 12 }),
    'runs/run-b-on-lab-on-mars:bbb.json': run({ test_name: 'Benchmark.bc', host_name: 'lab-on-mars' }),
    'runs/run-c-on-lab-1:bbb.json': '{"metadata": ',
    'tests/Functional.a-b-1.0-2.yaml': 'name: Functional.a-b\n',
    'tests/Functional.c-1.0-rc1-1.yaml': 'name: Functional.c\n',
    'tests/Benchmark.d-1.10-1.yaml': 'version: 1.10\n',
  });
  const letters = async (action, fields) => (await call(action, fields)).match(/(?<=^run-|^\w+\.)\w/gm)?.join('') ?? '';
  const runs = [
    [{}, 'abc'],
    [{ host: 'lab-1' }, 'ac'],
    [{ host: 'lab-on*' }, 'b'],
    [{ board: '*-3' }, 'a'],
    [{ test_name: '*.b*' }, 'ab'],
    [{ test_name: '*.BC' }, ''],
    [{ test_name: '*bc', build: '12' }, 'a'],
    [{ other: '*', board: '' }, 'abc'],
  ];
  for (const [fields, found] of runs) expect(await letters('query_runs', fields), JSON.stringify(fields)).toBe(found);
  expect(await call('query_tests', { name: 'Functional.a-b' })).toBe('OK\nFunctional.a-b-1.0-2\n');
  expect(await letters('query_tests', { version: '1.0-rc1' })).toBe('c');
  expect(await letters('query_tests', { version: '1.10', fuego_release: '1' })).toBe('d');
});

test('hostile names, other actions and writes by GET fail, and store nothing', async () => {
  const { call, send, wiki } = await makeFuego({ 'secret.json': '{"a": 1}' }, { limits: { bodyBytes: 2000 } });
  for (const host of ['../x', 'a/b', 'a:b', 'a#b', 'a\nb', '.a', '*', 'a b', 'a'.repeat(101), 'a'.repeat(3000), '']) {
    expect(await call('put_board', { ...board, host })).toMatch(/^FAIL\n./);
  }
  expect(await call('remove_request', { request_id: '../secret' })).toMatch(/^FAIL\n/);
  for (const action of ['get_test', 'constructor', '']) expect(await call(action)).toMatch(/^FAIL\n.*action/);
  expect((await send('GET', '/fuego/fserver.py?action=put_board&host=a&board=b')).body).toMatch(/^FAIL\n.*POST/);
  const foreign = await send('POST', '/fuego/fserver.py?action=put_board', board, { origin: 'https://example.org' });
  expect(foreign.statusCode).toBe(403);
  expect(await wiki.pages()).toEqual(['secret.json']);
});

test.each(['/fuego/fserver.py', '/fuego//fserver.py//', '//fuego/fserver.py/', '/fuegofserver.py'])(
  'the script is found at %s',
  async (script) => {
    const url = await (await makeFuego()).listen();
    expect(await (await fetch(`${url}${script}?action=query_boards`, { method: 'POST' })).text()).toBe('OK\n');
  },
);

test('a token in the prefix gives its role and its name, and is never repeated', async () => {
  const { call, send, wiki } = await makeFuego({}, { tokens: ['read:viewer:r-s3cret', 'write:lab:w/s3cret'] });
  const refused = [
    await call('query_boards'),
    await call('query_boards', {}, '/fuego/x-s3cret/fserver.py'),
    await call('put_board', board, '/fuego/r-s3cret/fserver.py'),
    await call('put_board', board, '/fuego/w/s3cret/other.py'),
    (await send('DELETE', '/fuego/w/s3cret/fserver.py')).body,
  ];
  for (const reply of refused) expect([reply.slice(0, 5), reply.includes('s3cret')]).toEqual(['FAIL\n', false]);
  expect(await call('put_board', board, '/fuego/w/s3cret//fserver.py/')).toBe('OK\n');
  expect(await call('query_boards', {}, '/fuego/r-s3cret/fserver.py')).toBe('OK\nlab-1:bbb\n');
  expect((await wiki.changes(0)).changes).toMatchObject([{ author: 'lab' }]);
});
