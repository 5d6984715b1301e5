import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';

const dist = (file: string) => new URL(`../../dist/${file}`, import.meta.url);

/** A Node process that lasts at most for one test. */
export function startNode(args: string[]) {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk;
    });
  }
  const ended = once(child, 'close').then(([code, signal]) => (signal ?? code) as string | number);
  const kill = () => {
    child.kill('SIGKILL');
    return ended;
  };
  onTestFinished(async () => void (await kill()));
  return { child, ended, kill, output: () => output };
}

/** Runs a script in a process of its own. It has `open(options)` for the folder's store, `change` and `fs`. */
export const startScript = (dir: string, script: string) =>
  startNode([
    '--input-type=module',
    '--eval',
    `import fs from 'node:fs';
     import { defaultLimits as limits } from '${dist('limits.js')}';
     import { openFolderStore } from '${dist('store/folder/folder-store.js')}';
     const open = (options) => openFolderStore(${JSON.stringify(dir)}, { limits, ...options });
     const bytes = (text) => (text == null ? undefined : Buffer.from(text));
     const change = (pages) => ({
       changes: Object.entries(pages).map(([page, [a, b]]) => ({ page, before: bytes(a), after: bytes(b) })),
     });
     ${script}`,
  ]);
