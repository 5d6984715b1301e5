import fs from 'node:fs';
import { expect, test } from 'vitest';
import { run } from '../support/command.js';
import { codeIn, expectConsole } from '../support/console-examples.js';
import { startServer } from '../support/server.js';
import { sampleWiki } from '../support/wiki.js';

async function serveSample() {
  const { dir } = sampleWiki();
  const { url } = await startServer(['--content', dir]);
  return { dir, pointed: (text) => text.replaceAll('http://127.0.0.1:8080', url) };
}

// The tutorial starts from an empty folder, and has a test of its own.
const pagesWithCommands = fs
  .readdirSync('docs')
  .filter((page) => page.endsWith('.md') && page !== 'tutorial.md' && codeIn(`docs/${page}`, 'console').length > 0);

test.each(pagesWithCommands)('the commands in %s print what it shows', async (page) => {
  const { dir, pointed } = await serveSample();
  for (const block of codeIn(`docs/${page}`, 'console')) await expectConsole(pointed(block), dir);
});

test.each([
  ['engines.md', 'python', ['python3', '-'], /print\(.*\) +# (.*)/g],
  ['client.md', 'js', [process.execPath, '--input-type=module'], /console\.log\(.*\); \/\/ (.*)/g],
])('the program in %s prints what its comments say', async (page, language, [program, ...args], comment) => {
  const { pointed } = await serveSample();
  const [source] = codeIn(`docs/${page}`, language);
  const stdout = [...source.matchAll(comment)].map(([, said]) => `${said}\n`).join('');
  expect(stdout).not.toBe('');
  const result = await run(program, args, { input: pointed(source), env: { no_proxy: '*' } });
  expect(result).toEqual({ code: 0, stdout, stderr: '' });
});

test("the library's example runs", async () => {
  const { dir, text } = sampleWiki();
  const input = codeIn('docs/library.md', 'js')[0].replace('./content', dir);
  const { code, stdout } = await run(process.execPath, ['--input-type=module'], { input });
  expect([code, stdout]).toEqual([0, expect.stringContaining('Lab#Data/id=bbb')]);
  expect(text('Lab')).toContain('; Owner: bring-up\n');
});

test("the API manual's write is accepted", async () => {
  const { url } = await startServer(['--content', sampleWiki().dir]);
  expect((await fetch(`${url}/write`, { method: 'POST', body: codeIn('docs/api.md', 'json')[0] })).status).toBe(200);
});
