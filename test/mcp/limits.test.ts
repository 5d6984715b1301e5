import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EnvelopeScanner } from '../../src/mcp/envelope-scanner.js';
import { shorten } from '../../src/mcp/shorten.js';
import { tbitems } from '../support/command.js';
import { makeFolder } from '../support/wiki.js';
import { connect } from './connect.js';

const MiB = 1024 * 1024;
/** Each of these characters takes more bytes as sent than it has places in a string. */
const costly = '"\\😀語\t\n';

async function agentOn(pages) {
  const folder = makeFolder(pages);
  return { ...(await connect(['mcp', '--content', folder.dir])), stored: folder.text };
}

test('a long content is read in parts, none of which passes for the whole', async () => {
  const content = costly.repeat(70_000);
  const { call, sizes } = await agentOn({ 'log.txt': content });
  let read = '';
  for (let offset = 0; offset !== undefined; ) {
    const answer = await call('get', { resource: 'log.txt', offset });
    expect(answer).not.toHaveProperty('content');
    expect(answer.contentPart.isWellFormed()).toBe(true);
    expect(sizes.at(-1)).toBeLessThan(answer.shortened ? 400_000 : 1_250_000);
    read += answer.contentPart;
    offset = answer.shortened && Number(/offset=(\d+)/.exec(answer.shortened.advice)[1]);
  }
  expect(read === content).toBe(true);
});

test('the advice leads through all the rows, and names one that is too large by itself', async () => {
  const rows = Array.from({ length: 30 }, (_, n) => ({ n, note: 'x'.repeat(n === 20 ? 500_000 : 50_000) }));
  const { call } = await agentOn({ 'rows.json': JSON.stringify(rows) });
  const seen = [];
  const advice = [];
  for (let offset = 0; offset !== undefined; ) {
    const { rows: given, shortened } = await call('query', { resource: 'rows.json', offset });
    seen.push(...given.map(({ data }) => data.n));
    advice.push(shortened?.advice);
    offset = shortened && Number(/offset=(\d+)/.exec(shortened.advice)[1]);
  }
  expect(seen).toEqual(rows.map(({ n }) => n).filter((n) => n !== 20));
  expect(advice).toContainEqual(expect.stringContaining('too large by itself. Choose fewer cols'));
});

test('writes and errors are shortened too, and a write says whether it was stored', async () => {
  const { call, client, sizes, stored } = await agentOn({
    'big.txt': 'x'.repeat(11 * MiB),
    'rows.json': '[{"a": ""}]',
  });
  const content = costly.repeat(100_000);
  const edits = [{ op: 'set', resource: 'new.txt', content }];
  expect(await call('write', { edits, dryRun: true })).toMatchObject({
    stored: false,
    shortened: { advice: expect.stringContaining('Nothing was stored'), omitted: [{ key: 'diff' }] },
  });
  const written = await call('write', { edits });
  expect(written).toMatchObject({ stored: true, items: [{ resource: 'new.txt' }] });
  expect(written.shortened.advice).toContain(`was stored as revision ${written.revision}`);
  expect(stored('new.txt') === content).toBe(true);
  expect(await call('act', { resource: 'rows.json', action: 'add_record', data: { a: content } })).toMatchObject({
    stored: true,
    id: '1',
    shortened: { omitted: [{ key: 'data' }] },
  });

  const stale = { edits: [{ op: 'append', resource: 'big.txt', content: 'y', ifMatch: '0123456789abcdef' }] };
  const failure = await client.callTool({ name: 'write', arguments: stale });
  expect(failure.isError).toBe(true);
  expect(JSON.parse(failure.content[0].text)).toMatchObject({
    code: 'stale',
    current: { resource: 'big.txt', version: expect.any(String) },
    shortened: { advice: expect.stringContaining('get it') },
  });
  expect(await call('get', { resource: `rows.json#${'k'.repeat(MiB)}` })).toHaveProperty('code');
  expect(Math.max(...sizes)).toBeLessThan(400_000);
});

test('the pages of a large revision are read in parts', async () => {
  const { call } = await agentOn({});
  const edits = ['a.txt', 'b.txt'].map((resource) => ({ op: 'set', resource, content: 'x'.repeat(250_000) }));
  const { revision: rev } = await call('write', { edits });
  const advice = expect.stringContaining('offset=1');
  expect(await call('revision', { rev })).toMatchObject({ shortened: { advice }, changes: [{ page: 'a.txt' }] });
  expect(await call('revision', { rev, offset: 1 })).toMatchObject({ changes: [{ page: 'b.txt' }] });
});

test('a request past the limit is refused, and those around it are answered', async () => {
  const { call, client, stored } = await agentOn({ P: 'one\n' });
  const append = (content) => call('write', { edits: [{ op: 'append', resource: 'P', content }] });
  const answers = await Promise.all([append('two\n'), append('}"id":1,\\'.repeat(MiB)), append('three\n')]);
  expect(answers).toMatchObject([{ stored: true }, { code: 'too_large', limit: 10 * MiB }, { stored: true }]);
  await expect(client.listTools({ cursor: 'x'.repeat(10 * MiB) })).rejects.toThrow('Nothing was done');
  expect(stored('P')).toBe('one\ntwo\nthree\n');
});

test('a line that is no request gets an error, and the last line needs no line end', async () => {
  const ping = (id) => JSON.stringify({ jsonrpc: '2.0', id, method: 'ping' });
  const input = ['{"id": 1', '', '{"id": 2}', ping('i'.repeat(2000)), `${ping(3)}\r`, ping(4)].join('\n');
  const { stdout } = await tbitems(['mcp'], { cwd: makeFolder({}).dir, input });
  const replies = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(replies.map(({ id, error }) => [id, error?.code])).toEqual([
    [undefined, -32700],
    [2, -32600],
    [undefined, -32600],
    [3, undefined],
    [4, undefined],
  ]);
});

test('the id of a message is found, whatever its params hold and wherever it is split', () => {
  const check = (params, id, at) => {
    const bytes = Buffer.from(JSON.stringify({ params: { params, id: 'inner' }, id }));
    const scanner = new EnvelopeScanner();
    for (const piece of [bytes.subarray(0, at), bytes.subarray(at)]) scanner.scan(piece);
    expect(JSON.parse(scanner.text)).toEqual({ params: {}, id });
  };
  fc.assert(fc.property(fc.jsonValue(), fc.string(), fc.nat(60), check), { seed: 1 });
});

test('a shortened answer fits its bytes, and lists every key that is not whole', () => {
  const value = fc.oneof(fc.jsonValue(), fc.string({ unit: 'binary', maxLength: 300, size: 'max' }));
  const check = (answer, bytes) => {
    const { kept, omitted } = shorten(answer, bytes);
    expect(Buffer.byteLength(JSON.stringify(JSON.stringify(kept)))).toBeLessThanOrEqual(bytes);
    const changed = Object.keys(answer).filter((key) => kept[key] !== answer[key]);
    expect(omitted.map(({ key }) => key).sort()).toEqual(changed);
  };
  fc.assert(fc.property(fc.record({ a: value, b: value, c: value }), fc.integer({ min: 60, max: 900 }), check), {
    seed: 1,
  });
});
