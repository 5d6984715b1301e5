import { expect, test } from 'vitest';
import { makeApp } from '../../../support/app.js';

async function open(pages) {
  const site = await makeApp(pages);
  const visit = (resource, parameters) =>
    site.send('GET', `/wiki/${encodeURIComponent(resource)}?${new URLSearchParams(parameters)}`);
  const counts = async (resource, name, view = {}, more = {}) => {
    const back = `/wiki/P?${new URLSearchParams(view)}`;
    const { body } = await visit(resource, { action: 'filter', key: 'T', name, back, ...more });
    return Array.from(
      body.matchAll(/>([^<]*)<\/span>\s*<span class="tally">(\d+)/g),
      ([, value, n]) => `${value} ${n}`,
    );
  };
  return { ...site, visit, counts };
}

test('a picker counts the elements of lists, checkboxes and the rows that are referred to', async () => {
  const records = [
    { count: ['usb', 'net'], ok: true, board: '[[bbb]]' },
    { count: ['usb'], ok: true, board: 'bbb' },
    { count: [], ok: false, board: '' },
  ];
  const { counts } = await open({
    'r.json': JSON.stringify(records),
    Boards: '||id||\n||bbb||\n',
    P: '{{{#!Table:T\nsource_spec=r.json\nfield=board\nrefers_to=Boards\n}}}\n',
  });
  expect(await counts('P#T', 'count')).toEqual(['usb 2', 'net 1', 'blank 1']);
  expect(await counts('P#T', 'count', {}, { part: 'NE' })).toEqual(['net 1']);
  expect(await counts('P#T', 'ok')).toEqual(['ticked 2', 'not ticked 1']);
  expect(await counts('P#T', 'board')).toEqual(['bbb 2', 'blank 1']);
  expect(await counts('P#T', 'ok', { 'T.search': 'net', 'T.filter': 'ok=false' })).toEqual([
    'ticked 1',
    'not ticked 0',
  ]);
});

test('a chosen value and the blanks are listed however rare they are', async () => {
  const common = Array.from({ length: 120 }, (_, at) => `||v${at % 60}||x||\n`).join('');
  const { counts } = await open({ P: `||a||b||\n${common}||rare||x||\n|| ||x||\n` });
  expect((await counts('P', 'a', { 'T.filter': 'a=rare' })).slice(50)).toEqual(['rare 1', 'blank 1']);
});

test('a chart of the number of records groups them', async () => {
  const { visit, send } = await open({ P: '{{{#!Table:T\n||a||\n||x||\n||x||\n||y||\n}}}\n' });
  const { headers } = await visit('P#T', { action: 'query', key: 'T', back: '/wiki/P', chart: 'bar', x: 'a', y: '*' });
  const { body } = await send('GET', headers.location.split('#')[0]);
  expect(body).toContain('2 groups');
  expect(body).toContain('<figure class="chart">');
});

test('before a column is removed, the tables that would break are listed', async () => {
  const { visit, text } = await open({
    P: '||a||b||\n||1||2||\n',
    Q: '{{{#!Table:U\nsource_spec=P\nfilter=b=2\n}}}\n',
  });
  expect((await visit('P', { action: 'remove_column', name: 'b' })).body).toMatch(/would break.*Q#U/s);
  expect(text('P')).toBe('||a||b||\n||1||2||\n');
});
