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

test.each(['cli.md', 'search.md', 'engines.md', 'undo.md'])('the commands in %s print what it shows', async (page) => {
  const { dir, pointed } = await serveSample();
  const blocks = codeIn(`docs/${page}`, 'console');
  expect(blocks).not.toEqual([]);
  for (const block of blocks) await expectConsole(pointed(block), dir);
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
