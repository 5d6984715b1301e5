import { once } from 'node:events';
import http from 'node:http';
import { expect, onTestFinished } from 'vitest';
import { makeWiki } from '../support/wiki.js';

// In these tests a regular expression stands for any string that it matches. Left alone, `toMatchObject` would pass it.
expect.addEqualityTesters([(text, wanted) => (wanted instanceof RegExp ? wanted.test(text ?? '') : undefined)]);

export const block = (body, name = 'T') => `{{{#!Table:${name}\n${body}\n}}}\n`;

/** A moin table from rows such as 'a|b'. */
export const moin = (...rows) => rows.map((row) => `||${row.replaceAll('|', '||')}||\n`).join('');

export async function makeTables(pages = {}, options = {}) {
  const made = await makeWiki(pages, options);
  const { tables } = made.wiki;
  const query = (resource, settings) => tables.query(resource, settings);
  return {
    ...made,
    tables,
    query,
    act: (resource, action, more) => tables.act(resource, action, more),
    rows: async (resource, settings) => (await query(resource, settings)).rows.map((row) => row.data),
    ids: async (resource, settings) => (await query(resource, settings)).rows.map((row) => row.id),
    column: async (resource, name, settings) => (await query(resource, settings)).rows.map((row) => row.data[name]),
    html: async (resource) => (await made.wiki.item(resource)).toHtml(),
  };
}

/** The error's code, message and facts as one object. */
export async function refusal(promise) {
  const error = await promise.then(
    () => expect.unreachable('it was not refused'),
    (it) => it,
  );
  expect(error.name, error.stack).toBe('WikiError');
  return { code: error.code, message: error.message, ...error.facts };
}

export const eventually = (read) => expect.poll(read, { timeout: 20_000 });

/** A server on loopback for as long as the test runs. `requests` lists the paths that it was asked for. */
export async function makeSite(respond) {
  const requests = [];
  const server = http.createServer((request, reply) => {
    requests.push(request.url);
    respond(request, reply);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => server.close().closeAllConnections();
  onTestFinished(stop);
  return { origin: `http://127.0.0.1:${server.address().port}`, requests };
}
