import fs from 'node:fs';
import { expect, test, vi } from 'vitest';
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

test('a request is read again only once it has changed, and expires by the clock alone', async ({ onTestFinished }) => {
  const ages = {
    waiting: request(undefined, 'pending'),
    edited: request(undefined, 'pending'),
    early: request(hoursAgo(11)),
  };
  const { send, text, wiki, dir } = await makeApp(
    Object.fromEntries(Object.entries(ages).map(([board, json]) => [pageOf(board), json])),
  );
  const { call } = clientOf(send);
  const stateAfterPoll = async (board) => {
    await call('query_requests', { host: 'other' });
    return JSON.parse(text(pageOf(board))).state;
  };
  const reads = vi.spyOn(wiki, 'page');
  const readsOfPoll = async () => {
    reads.mockClear();
    await stateAfterPoll('early');
    return reads.mock.calls.length;
  };
  expect(await readsOfPoll()).toBe(3);
  await expect.poll(readsOfPoll, { timeout: 10_000 }).toBe(0);

  await call('update_request', { request_id: idOf('waiting'), state: 'running', start_time: hoursAgo(13) });
  expect(await stateAfterPoll('waiting')).toBe('error');
  fs.writeFileSync(`${dir}/${pageOf('edited')}`, request(hoursAgo(13)));
  await expect.poll(() => stateAfterPoll('edited'), { timeout: 10_000 }).toBe('error');

  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 2 * 3_600_000, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  expect(await stateAfterPoll('early')).toBe('error');
});
