import { describe, expect, test } from 'vitest';
import { run } from '../support/command.js';
import { startServer } from '../support/server.js';
import { makeFolder } from '../support/wiki.js';

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const lines = (count, make) => times(count, (n) => `${make(n)}\n`).join('');
const pagesOf = (count, make, extension = '') =>
  Object.fromEntries(times(count, (n) => [`P${n}${extension}`, make(n)]));
const words = (count) => 'boot the kernel, and probe the clock '.repeat(count);
const record = (n) =>
  `; summary: Run number ${n} of the night\n; state: s${n % 4}\n; ms: ${n * 7}\n\n= notes =\n${words(8)}\n`;
const table = (rows) =>
  `||id||state||summary||\n${lines(rows, (n) => `||r${n}||s${n % 4}||Run number ${n} of the night||`)}`;
const objects = (count) => times(count, (n) => ({ id: `r${n}`, ms: n * 7, summary: `Run number ${n} of the night` }));
const everyIndex = { sortby: 'summary:natural', filter: 'state=s1', limit: 100_000 };
const overPages = (query) => ({ queries: [[null, { source_spec: 'P*', ...query }]] });
const allPages = { pages: true };

async function weigh(pages, work) {
  const args = ['--expose-gc', 'test/support/weigh.mjs', makeFolder(pages).dir, JSON.stringify(work)];
  const { stdout, stderr } = await run(process.execPath, args);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

describe('the estimate is at least four fifths of the real memory, and at most two and a half times it', () => {
  test.for([
    ['small pages', () => pagesOf(1000, record), allPages],
    ['prose', () => pagesOf(10, () => lines(2000, () => `${words(4)}—`)), allPages],
    ['headings', () => pagesOf(4, () => lines(2000, (n) => `= h${n} =\ntext`)), allPages],
    ['attributes', () => pagesOf(4, () => lines(3000, (n) => `key${n}=value`)), allPages],
    ['JSON', () => pagesOf(2, () => JSON.stringify({ ...objects(2000) }), '.json'), allPages],
    [
      'YAML',
      () => pagesOf(2, () => lines(1000, (n) => `- id: r${n}\n  ms: ${n}\n  note: some words`), '.yaml'),
      allPages,
    ],
    ['a table of pages', () => pagesOf(3000, record), overPages({ limit: 1 })],
    ['a table of pages with its indexes and JSON', () => pagesOf(3000, record), overPages(everyIndex)],
    ['a moin table with its indexes and JSON', () => ({ P: table(20_000) }), { queries: [['P', everyIndex]] }],
    [
      'scanned text',
      () => ({ P1: lines(20_000, (n) => `run ${n} ended well tonight`) }),
      overPages({ match_spec: 'record_start=^run\nid=run (\\d+)\nhow=(ended.*)', limit: 1 }),
    ],
  ])('for %s', { timeout: 60_000 }, async ([, pages, work]) => {
    const { real, estimated } = await weigh(pages(), work);
    expect(estimated / real).toBeGreaterThan(0.8);
    expect(estimated / real).toBeLessThan(2.5);
  });
});

test('a long JSON list takes less than its estimate, since few of its elements are kept', async () => {
  const { real, estimated } = await weigh(
    pagesOf(2, () => JSON.stringify(objects(2000)), '.json'),
    allPages,
  );
  expect(real).toBeLessThan(estimated / 2);
});

test.for([
  ['a record', (n) => `# ${words(15_000)}\nsummary=Run number ${n} of the night\n`, {}],
  [
    'scanned text',
    (n) => `run number ${n} of the night\n${words(15_000)}\n`,
    { match_spec: 'record_start=^run\nid=(run.*)' },
  ],
])('a short value of %s keeps none of its 11 MB of pages alive', { timeout: 60_000 }, async ([, page, query]) => {
  expect((await weigh(pagesOf(20, page), overPages(query))).real).toBeLessThan(2_000_000);
});

test('a server with a small heap answers many different queries, in turns and at once', {
  timeout: 120_000,
}, async () => {
  const { dir } = makeFolder(pagesOf(20, (n) => `; n: ${n}\n\n= Log =\n${lines(300, () => 'x'.repeat(999))}`));
  const env = { NODE_OPTIONS: '--max-old-space-size=128' };
  const { url } = await startServer(['--content', dir, '--max-cache-bytes', '32M'], env);
  const totalOf = async (n) => {
    const query = new URLSearchParams({ source_spec: `{P*,x${n}}`, cols: 'n', limit: '1' });
    return (await (await fetch(`${url}/tables?${query}`)).json()).total;
  };
  for (let n = 0; n < 30; n += 1) expect(await totalOf(n)).toBe(20);
  expect(await Promise.all(times(30, (n) => totalOf(100 + n)))).toEqual(times(30, () => 20));
});
