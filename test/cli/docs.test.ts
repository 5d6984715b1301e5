import fs from 'node:fs';
import { expect, test } from 'vitest';
import { command, run } from '../support/command.js';
import { startServer } from '../support/server.js';
import { sampleWiki } from '../support/wiki.js';

const blocksOf = (page, language) =>
  [...fs.readFileSync(`docs/${page}`, 'utf8').matchAll(/^```(\w+)\n(.*?)^```$/gms)]
    .filter((block) => block[1] === language)
    .map((block) => block[2]);

async function serveSample() {
  const { dir } = sampleWiki();
  const { url } = await startServer(['--content', dir]);
  return { dir, pointed: (text) => text.replaceAll('http://127.0.0.1:8080', url) };
}

/** In what an example shows, `...` stands for anything. */
const patternOf = (shown) =>
  new RegExp(`^${shown.trim().replace(/\.{3}|[^\w\s]/g, (it) => (it === '...' ? '[^]*' : `\\${it}`))}$`);

test.each(['cli.md', 'search.md', 'engines.md', 'undo.md'])('the commands in %s print what it shows', async (page) => {
  const { dir, pointed } = await serveSample();
  const examples = blocksOf(page, 'console').flatMap((block) => block.split(/^\$ /m).slice(1));
  expect(examples.length).toBeGreaterThan(1);
  for (const example of examples) {
    const [line, ...shown] = example.split('\n');
    const script = `exec 2>&1; tbitems() { "${process.execPath}" "${command}" "$@"; }; ${pointed(line)}`;
    const { stdout } = await run('bash', ['-c', script], { cwd: dir, env: { no_proxy: '*' } });
    expect(stdout.trim(), line).toMatch(patternOf(shown.join('\n')));
  }
});

test.each([
  ['engines.md', 'python', ['python3', '-'], /print\(.*\) +# (.*)/g],
  ['client.md', 'js', [process.execPath, '--input-type=module'], /console\.log\(.*\); \/\/ (.*)/g],
])('the program in %s prints what its comments say', async (page, language, [program, ...args], comment) => {
  const { pointed } = await serveSample();
  const [source] = blocksOf(page, language);
  const stdout = [...source.matchAll(comment)].map(([, said]) => `${said}\n`).join('');
  expect(stdout).not.toBe('');
  const result = await run(program, args, { input: pointed(source), env: { no_proxy: '*' } });
  expect(result).toEqual({ code: 0, stdout, stderr: '' });
});
