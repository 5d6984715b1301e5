import { expect, test } from 'vitest';
import { makeApp } from '../support/app.js';
import { clientOf } from './lab.js';

const hoursAgo = (hours) => new Date(Date.now() - hours * 3_600_000).toISOString().slice(0, 19);
const idOf = (board) => `request-2020-01-01_00:00:00.00-lab:${board}`;
const pageOf = (board) => `requests/${idOf(board)}.json`;
const request = (start_time, state = 'running') => JSON.stringify({ start_time, state });

const pages = {
  [pageOf('late')]: request(hoursAgo(12.1)),
  [pageOf('late-east')]: request(`${hoursAgo(4)}+0900`),
  [pageOf('early')]: request(hoursAgo(11.9)),
  [pageOf('early-west')]: request(`${hoursAgo(19)}-0800`),
  [pageOf('done')]: request(hoursAgo(99), 'done'),
  [pageOf('unknown')]: request('unknown'),
  [pageOf('unstarted')]: request(undefined),
  [pageOf('damaged')]: '{"state": "running", ',
};

test('a request that has run for over 12 hours becomes an error once, whichever lab polls', async () => {
  const { send, text, wiki } = await makeApp(pages, { tokens: ['read:viewer:r'] });
  const { call } = clientOf(send, '/fuego/r');
  const replies = await Promise.all([1, 2].map(() => call('query_requests', { host: 'other' })));
  expect(replies).toEqual(['OK\n', 'OK\n']);
  expect(Object.keys(pages).filter((page) => text(page) !== pages[page])).toEqual(['late', 'late-east'].map(pageOf));
  expect(JSON.parse(text(pageOf('late')))).toMatchObject({
    state: 'error',
    reason: expect.stringContaining('12 hours'),
    done_time: expect.stringMatching(/^\d{4}-\d\d-\d\d_\d\d:\d\d:\d\d\.\d\d$/),
  });
  const writes = (await wiki.history(`${pageOf('late')}#`)).filter(({ origin }) => origin === 'write');
  expect(writes).toMatchObject([{ author: null }]);
});

test('a read-only server still answers, and expires nothing', async () => {
  const { send } = await makeApp(pages, { readOnly: true });
  expect(await clientOf(send).call('query_requests', { board: 'late', state: 'running' })).toBe(
    `OK\n${idOf('late')}\n`,
  );
});
