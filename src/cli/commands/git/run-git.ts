import { spawnSync } from 'node:child_process';
import { WikiError } from '../../../errors.js';

interface GitOptions {
  readonly input?: string;
  /** The highest exit code that is no failure. */
  readonly highestCode?: number;
}

/** Runs git in a folder, and answers with what it printed and its exit code. No shell sees the words. */
export function runGit(
  folder: string,
  words: readonly string[],
  { input, highestCode = 0 }: GitOptions = {},
): { output: Buffer; code: number } {
  const { error, status, stdout, stderr } = spawnSync('git', ['-C', folder, ...words], {
    input,
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  if (status === null) {
    throw new WikiError('unavailable', `This needs git, which could not be run: ${error?.message ?? 'it was ended'}.`);
  }
  if (status > highestCode) {
    throw new WikiError('bad_request', `"git ${words[0]}" failed in ${folder}: ${stderr.toString().trim()}`);
  }
  return { output: stdout, code: status };
}

/** What git prints as one line, without the line's end. */
const gitLine = (folder: string, words: readonly string[]): string =>
  runGit(folder, words).output.toString().replace(/\n$/, '');

/** What git prints with `-z`. */
export const gitList = (folder: string, words: readonly string[]): string[] =>
  runGit(folder, words).output.toString().split('\0').slice(0, -1);

/** Where a folder is in its repository: the top of the working tree, and the path from there, with a slash last. */
export function placeInRepository(folder: string): { top: string; prefix: string } {
  return {
    top: gitLine(folder, ['rev-parse', '--show-toplevel']),
    prefix: gitLine(folder, ['rev-parse', '--show-prefix']),
  };
}
