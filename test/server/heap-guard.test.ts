import { expect, test } from 'vitest';
import { startServer } from '../support/server.js';
import { makeFolder } from '../support/wiki.js';

/* The heap is a fortieth of Node's default, and these texts are about a fortieth of the limits on a page and a body. */

const filled = (unit) => unit.repeat(1_600_000 / unit.length);

const pages = {
  'block.yaml': filled('- 1\n'),
  'flow.yaml': `[${filled('1,')}1]`,
  'pairs.toml': `a = [${filled('1,')}1]`,
  'comments.jsonc': `[${filled('{},//\n')}{}]`,
  'list.md': filled('- a\n'),
  Sections: filled('= a =\n'),
  Wide: `${filled('||1')}||\n`,
  Rows: `||a||\n${filled('||1||\n')}`,
  'small.json': '[{"a":1}]',
};

test('requests that cannot fit in the heap are refused, and the server goes on', async () => {
  const { url } = await startServer(['--content', makeFolder(pages).dir], { NODE_OPTIONS: '--max-old-space-size=100' });
  const headers = { 'content-type': 'application/json', 'if-match': '*' };
  const put = (body) => ({ method: 'PUT', headers, body });
  const requests = [
    ...['block.yaml', 'flow.yaml', 'pairs.toml', 'list.md', 'Sections', 'Wide'].map((page) => [page]),
    ['comments.jsonc?view=outline'],
    ['Rows', put('{"data":[{"a":"2"}]}')],
    ['small.json', put(`{"data":[${filled('{},')}{}]}`)],
    ['small.json', put(`{"data":[${filled('1,')}1]}`)],
  ];
  const refusal = { code: 'too_large', detail: expect.stringContaining('--max-old-space-size') };
  for (const [resource, init] of requests) {
    expect(await (await fetch(`${url}/items/${resource}`, init)).json(), resource).toMatchObject(refusal);
  }
  // A table over pages does not pass over such a page, since it would remember it as unreadable.
  expect(await (await fetch(`${url}/tables?source_spec=*.yaml`)).json()).toMatchObject(refusal);
  expect(await (await fetch(`${url}/items/small.json?view=data`)).json()).toEqual([{ a: 1 }]);
  // What the refused requests had built is given back, so one that needs much of the heap still succeeds.
  expect((await (await fetch(`${url}/tables/Rows?sortby=a&limit=1`)).json()).total).toBe(266_666);
}, 120_000);
