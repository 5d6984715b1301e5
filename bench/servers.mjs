import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const here = (file) => fileURLToPath(new URL(file, import.meta.url));

/** The command that is measured. TBITEMS_BIN names that of another build, to compare the two. */
export const tbitemsBin = process.env.TBITEMS_BIN ?? here('../dist/cli/bin.cjs');

const running = new Set();
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
});

async function freePort() {
  const probe = net.createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** Starts a Node program on a free loopback port, and waits until `readyPath` answers. */
async function start(argsFor, readyPath) {
  const port = await freePort();
  const startedAt = performance.now();
  const child = spawn(process.execPath, argsFor(String(port)), { stdio: ['ignore', 'ignore', 'inherit'] });
  const exited = once(child, 'exit');
  running.add(child);
  const request = (target, init) => fetch(`http://127.0.0.1:${port}${target}`, init);
  while (
    !(await request(readyPath).then(
      (reply) => reply.ok,
      () => false,
    ))
  ) {
    if (child.exitCode !== null || performance.now() - startedAt > 120_000)
      throw new Error(`${argsFor(port)[0]} did not start`);
    await sleep(10);
  }
  const status = (name) =>
    (Number(new RegExp(`${name}:\\s*(\\d+)`).exec(fs.readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]) * 1024) /
    1e6;
  return {
    port,
    startMs: performance.now() - startedAt,
    async json({ path: target, method, body, type = 'text/plain' }) {
      const reply = await request(target, { method, body, headers: { 'content-type': type } });
      if (!reply.ok) throw new Error(`${target} answered ${reply.status}: ${await reply.text()}`);
      return reply.json();
    },
    peakMegabytes: () => status('VmHWM'),
    /** Waits for start-up work in the background to end: until a second passes with next to no processor time. */
    async settle() {
      const ticks = () =>
        fs
          .readFileSync(`/proc/${child.pid}/stat`, 'utf8')
          .split(' ')
          .slice(13, 15)
          .reduce((sum, it) => sum + Number(it), 0);
      for (let tries = 0, before = -Infinity; tries < 120 && ticks() - before > 10; tries += 1) {
        before = ticks();
        await sleep(1000);
      }
    },
    async stop() {
      child.kill('SIGKILL');
      await exited;
      running.delete(child);
    },
  };
}

export const startTbitems = (...flags) =>
  start((port) => [tbitemsBin, 'serve', '--port', port, ...flags], '/items/Small:0');

export const startBareFastify = () => start((port) => [here('bare-fastify.mjs'), port], '/items/x');

export const startJsonServer = (dir) =>
  start(
    (port) => [
      here('node_modules/json-server/lib/cli/bin.js'),
      path.join(dir, 'db.json'),
      '--quiet',
      '--host',
      '127.0.0.1',
      '--port',
      port,
    ],
    '/issues?_limit=1',
  );

export const startTiddlyWiki = (dir) =>
  start(
    (port) => [here('node_modules/tiddlywiki/tiddlywiki.js'), dir, '--listen', 'host=127.0.0.1', `port=${port}`],
    '/status',
  );
