import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

/** The built command; `npm test` builds it first. */
export const bin = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Runs `tbitems serve` on a free loopback port until the test ends. */
export async function startServer(flags, env = {}, cwd = undefined) {
  const child = spawn(process.execPath, [bin, 'serve', '--port', '0', ...flags], {
    env: { ...process.env, ...env },
    cwd,
  });
  const exited = once(child, 'close');
  let output = '';
  const stop = async (signal = 'SIGTERM') => {
    child.kill(signal);
    return (await exited)[0];
  };
  onTestFinished(async () => void (await stop('SIGKILL')));
  const url = await new Promise((resolve, reject) => {
    const listen = (chunk) => {
      output += chunk;
      const found = /at (http:\S+)\/ /.exec(output);
      if (found) resolve(found[1]);
    };
    child.stdout.on('data', listen);
    child.stderr.on('data', listen);
    exited.then(([code]) => reject(new Error(`The server ended with code ${code}: ${output}`)));
  });
  return { url, pid: child.pid, stop, output: () => output };
}
