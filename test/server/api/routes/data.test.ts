import { expect, test } from 'vitest';
import { makeApp } from '../../../support/app.js';

const pages = { 'a:b': '{{{Note\nold\n}}}\n', 'n.json': '{"n": 1}' };
const put = { action: 'put_page_item', page: 'a:b', item: 'Note' };
const form = { 'content-type': 'application/x-www-form-urlencoded' };
const multipart = Object.entries({ ...put, content: 'é +' })
  .map(([name, value]) => `--boundary\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`)
  .join('');

test.each([
  ['a form', '', String(new URLSearchParams({ ...put, content: 'é +' })), form],
  ['a form in Latin-1, with fields in the URL', `?${new URLSearchParams(put)}`, 'content=%E9+%2b', form],
  [
    'a multipart form',
    '',
    `${multipart}--boundary--\r\n`,
    { 'content-type': 'multipart/form-data; boundary=boundary' },
  ],
  ['JSON', '', { ...put, content: 'é +' }, {}],
  ['JSON that is labelled as a form', '', JSON.stringify({ ...put, content: 'é +' }), form],
])('a put takes %s', async (_, query, body, headers) => {
  const { send, text } = await makeApp(pages);
  expect((await send('POST', `/data${query}`, body, headers)).json()).toMatchObject({ content: 'é +\n' });
  expect(text('a:b')).toBe('{{{Note\né +\n}}}\n');
});

test('a get answers as /items does, and data keeps its digits', async () => {
  const { send, get, text } = await makeApp(pages);
  expect((await send('GET', '/data?action=get_page_item&page=a:b&item=Note')).body).toBe((await get('a:b#Note')).body);
  await send('POST', '/data', '{"action": "put_page_item", "page": "n.json", "item": "n", "data": 9007199254740993}');
  expect(text('n.json')).toBe('{"n": 9007199254740993}');
});

test('refusals leave the page alone', async () => {
  const { send, text } = await makeApp(pages);
  const statusOf = async (fields) => (await send('POST', '/data', { ...put, ...fields })).statusCode;
  expect((await send('GET', `/data?${new URLSearchParams(put)}&content=x`)).statusCode).toBe(400);
  expect(await statusOf({})).toBe(400);
  expect(await statusOf({ content: 'x', itme: 'Note' })).toBe(400);
  expect(await statusOf({ content: 'x', page: '../out' })).toBe(400);
  expect(await statusOf({ content: 'x', item: 'Nope' })).toBe(404);
  expect(await statusOf({ content: 'x', version: 'old' })).toBe(412);
  expect(await statusOf({ content: 'x', item: '' })).toBe(428);
  expect(text('a:b')).toBe(pages['a:b']);
});

test('a reader may get by POST, and only a writer may put', async () => {
  const { send, wiki } = await makeApp(pages, { tokens: ['read:r:one', 'write:w:two'] });
  const statusOf = async (key, fields) =>
    (await send('POST', '/data', { ...put, ...fields }, { authorization: `Bearer ${key}` })).statusCode;
  expect(await statusOf('one', { action: 'get_page_item' })).toBe(200);
  expect([await statusOf('one', { content: 'x' }), await statusOf('two', { content: 'x' })]).toEqual([403, 200]);
  expect((await wiki.history('a:b#Note'))[0].author).toBe('w');
});
