import fs from 'node:fs';
import { expect } from 'vitest';
import { command, run } from './command.js';

/** The fenced blocks of a Markdown file, each with the text that leads up to it. */
export const blocksOf = (file) =>
  [...fs.readFileSync(file, 'utf8').matchAll(/(.*?)^```(\w*)\n(.*?)^```$/gms)].map(([, lead, language, text]) => ({
    lead,
    language,
    text,
  }));

export const codeIn = (file, wanted) =>
  blocksOf(file).flatMap(({ language, text }) => (language === wanted ? text : []));

/** In what an example shows, `...` stands for anything. */
const patternOf = (shown) =>
  new RegExp(`^${shown.trim().replace(/\.{3}|[^\w\s]/g, (it) => (it === '...' ? '[^]*' : `\\${it}`))}$`);

/** Git is given an author, and none of the settings of whoever runs the tests. */
const env = {
  no_proxy: '*',
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'test',
  GIT_AUTHOR_EMAIL: 'test@example.org',
  GIT_COMMITTER_NAME: 'test',
  GIT_COMMITTER_EMAIL: 'test@example.org',
};

/**
 * Runs each `$ command` of a console block in bash, and expects what the block shows below it.
 * @returns the folder in which the last command ended
 */
export async function expectConsole(block, dir, { followsCd = false } = {}) {
  let cwd = dir;
  for (const example of block.split(/^\$ /m).slice(1)) {
    const [line, ...shown] = example.split('\n');
    const script = `tbitems() { "${process.execPath}" "${command}" "$@"; }; {\n${line}\n} 2>&1; printf %s "$PWD" >&2`;
    const { stdout, stderr } = await run('bash', ['-c', script], { cwd, env });
    expect(stdout.trim(), line).toMatch(patternOf(shown.join('\n')));
    if (followsCd) cwd = stderr;
  }
  return cwd;
}
