import { expect, test } from 'vitest';
import { makeApp } from '../../../support/app.js';
import { block, moin } from '../../../tables/tables.js';

const P = block(`field=s\npossible_values="""open\ndone"""\n${moin('n|s', '1|open', '2|done', '3|open')}`);
const url = '/tables/P%23T';

test('a query answers as JSON, CSV or HTML', async () => {
  const { send } = await makeApp({ P });
  const get = (more) => send('GET', `${url}?filter=s=open&row_filter=n>1&col_list=n&${more}`);
  expect((await get('')).json()).toEqual({
    columns: [{ name: 'n', label: 'n', type: 'Number', possible_values: [] }],
    rows: [{ id: '2', resource: expect.any(String), version: expect.any(String), data: { n: '3' }, colors: {} }],
    total: 1,
    writable: true,
    problems: [],
  });
  expect(await get('format=csv')).toMatchObject({
    body: 'n\r\n3\r\n',
    headers: { 'content-type': 'text/csv; charset=utf-8' },
  });
  expect((await get('format=csv&bom=true')).rawPayload.toString()).toBe('\uFEFFn\r\n3\r\n');
  expect((await get('format=csv&summary=count,n:max')).body).toBe('count,max_n\r\n1,3\r\n');
  expect((await get('format=csv&group_by=s')).body).toBe('s,count\r\nopen,1\r\n');
  expect((await get('format=html')).body).toContain('<td class="number">3</td>');
});

test("the JSON is the library's result, also for records that another table has shown", async () => {
  const colored = block('source_spec=l.json\nsummary=count\nfield=s\ncolors=a"b:red');
  const { send, tables } = await makeApp({ 'l.json': '[{"s": "a\\"b", "m": {"n": [1]}}, {}, 1]', P: colored });
  for (const resource of ['l.json', 'P:T', 'l.json']) {
    const { view: _view, ...result } = await tables.query(resource);
    expect((await send('GET', `/tables/${resource}`)).json()).toEqual(result);
  }
});

test('CSV has every row unless a limit is given', async () => {
  const { send } = await makeApp({ Big: moin('n', ...Array.from({ length: 1500 }, () => '1')) });
  expect((await send('GET', '/tables/Big?format=csv')).body.split('\r\n')).toHaveLength(1502);
});

test('long numbers cross whole, both ways, without a block', async () => {
  const { send, text } = await makeApp({ 'r/1.json': '{"id": 9007199254740993}' });
  expect((await send('GET', '/tables?source_spec=r/*')).body).toContain('{"id":9007199254740993}');
  await send(
    'POST',
    '/tables?source_spec=r/*',
    '{"action": "edit_record", "id": "r/1.json", "data": {"id": 9007199254740995}}',
  );
  expect(text('r/1.json')).toBe('{"id": 9007199254740995}');
});

test('a new record answers 201 with its address, and history has the author', async () => {
  const { send } = await makeApp({ P }, { tokens: ['write:ci:writer-secret-0123456789'] });
  const headers = { authorization: 'Bearer writer-secret-0123456789' };
  const reply = await send('POST', url, { action: 'add_record', data: { n: 4 }, message: 'nightly' }, headers);
  expect([reply.statusCode, reply.json().id]).toEqual([201, '3']);
  const item = await send('GET', reply.headers.location, undefined, headers);
  expect([item.json().data, `"${item.json().version}"`]).toEqual([{ n: '4', s: '' }, reply.headers.etag]);
  expect((await send('GET', '/history/P', undefined, headers)).json().revisions[0]).toMatchObject({
    author: 'ci',
    message: 'nightly',
  });
});

test('a body of CSV is imported, in its own encoding', async () => {
  const { send, text } = await makeApp({ C: moin('id|city', '1|Bonn') });
  const reply = await send('POST', '/tables/C?key=id', Buffer.from('ID;City\n1;Köln\n', 'latin1'), {
    'content-type': 'text/csv',
  });
  expect([reply.json().changed, text('C')]).toEqual([1, moin('id|city', '1|Köln')]);
});

test("If-Match takes the row's version, or the table's", async () => {
  const { send, get } = await makeApp({ P });
  const { version } = (await send('GET', url)).json().rows[0];
  const status = async (action, tag) => (await send('POST', url, action, { 'if-match': tag })).statusCode;
  const { etag } = (await get('P#T')).headers;
  expect(await status({ action: 'remove_record', id: 1 }, version)).toBe(412);
  expect(await status({ action: 'remove_record', id: 0 }, `"${version}"`)).toBe(200);
  expect(await status({ action: 'add_column', name: 'x' }, etag)).toBe(412);
  expect(await status({ action: 'add_column', name: 'x' }, (await get('P#T')).headers.etag)).toBe(200);
});

test.each([
  ['GET', `${url}?sort=n`, undefined, 400],
  ['GET', `${url}?limit=-1`, undefined, 400],
  ['GET', `${url}?source_spec=test_data`, undefined, 400],
  ['GET', '/tables', undefined, 400],
  ['GET', '/tables/Nope', undefined, 404],
  ['POST', url, undefined, 400],
  ['POST', url, 'n,s', 400],
  ['POST', url, { action: 'explode' }, 400],
  ['POST', url, { action: 'add_record', data: [] }, 400],
  ['POST', url, { action: 'edit_record', data: {} }, 400],
  ['POST', url, { action: 'save_all', rows: [null] }, 400],
  ['POST', url, { action: 'add_record', data: {}, page: 'X' }, 400],
  ['POST', `${url}?key=n`, { action: 'remove_record', id: '0' }, 400],
  ['POST', url, { action: 'add_record', data: { s: 'bogus' } }, 422],
  ['POST', url, { action: 'add_record', data: { n: { a: 1 } } }, 422],
  ['POST', url, { action: 'add_column', name: 'x', value: { a: 1 } }, 422],
  ['POST', '/tables?source_spec=test_data', { action: 'remove_record', id: '0' }, 405],
])('%s %s with %j answers %i', async (method, target, body, status) => {
  const { send, text } = await makeApp({ P });
  expect([(await send(method, target, body)).statusCode, text('P')]).toEqual([status, P]);
});
