import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import { diffLines } from 'diff';
import { expect, test } from 'vitest';
import { codeIn, expectConsole } from '../support/console-examples.js';
import { startServer } from '../support/server.js';
import { makeFolder, sampleWiki } from '../support/wiki.js';

const run = promisify(exec);

test("the README's first command makes the diff that it shows", async () => {
  const [before] = codeIn('README.md', 'wiki');
  const { dir, text } = makeFolder({ Rack: before });
  await expectConsole(`$ ${codeIn('README.md', 'sh')[0]}`, dir);
  const changed = diffLines(before, text('Rack')).filter(({ added, removed }) => added || removed);
  expect(changed.map(({ added, value }) => (added ? '+' : '-') + value).join('')).toBe(codeIn('README.md', 'diff')[0]);
});

test("the README's curl calls do what it says", async () => {
  const { dir, text } = sampleWiki();
  const before = text('Lab');
  const { url } = await startServer(['--content', dir]);
  const outputs = [];
  for (const call of codeIn('README.md', 'sh')
    .join('')
    .match(/^curl .*/gm)) {
    outputs.push((await run(`${call.replace('http://127.0.0.1:8080', url)} --fail-with-body --noproxy '*'`)).stdout);
  }
  expect(JSON.parse(outputs[1])).toMatchObject({ resource: 'Lab#Data/id=bbb/status', data: 'busy' });
  expect(outputs.at(-1)).toMatch(/^bbb,busy/m);
  const count = (side) => diffLines(before, text('Lab')).reduce((sum, run) => sum + (run[side] ? run.count : 0), 0);
  expect([count('removed'), count('added')]).toEqual([2, 3]);
});
