import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

/** What package.json installs as `tbitems`: after `npm run build`, the launcher of the bundle. */
export const command = fileURLToPath(new URL('../../dist/cli/bin.cjs', import.meta.url));

/**
 * The environment of a command under test. It lacks the settings of whoever runs the tests, and keeps the code cache
 * out of that user's cache folder. Reading extra certificates would only slow each start.
 */
export const cleanEnv = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(?:TBITEMS_|NODE_EXTRA_CA_CERTS$)/.test(name)),
  ),
  XDG_CACHE_HOME: fileURLToPath(new URL('../../node_modules/.cache', import.meta.url)),
};

export function start(program, args, { env = {}, cwd = undefined } = {}) {
  const child = spawn(program, args, { env: { ...cleanEnv, ...env }, cwd });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  child.stdin.on('error', () => {});
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, output, ended: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

/** Runs a program to its end, and answers with its `code`, `stdout` and `stderr`. */
export function run(program, args, { input = '', ...options } = {}) {
  const { child, ended } = start(program, args, options);
  child.stdin.end(input);
  return ended;
}

export const tbitems = (args, options = {}) => run(process.execPath, [command, ...args], options);
