import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { type Cluster, clusterOwner, freePort } from '../../support/postgres.js';

const program = [...(process.env.PATH ?? '').split(path.delimiter), '/usr/sbin']
  .map((folder) => path.join(folder, 'pgbouncer'))
  .find((file) => fs.existsSync(file));

/** Whether PgBouncer is there. If not, it says so, or fails where PostgreSQL is required. */
export function hasPgBouncer(): boolean {
  if (program) return true;
  if (process.env.TBITEMS_REQUIRE_POSTGRES) {
    throw new Error('TBITEMS_REQUIRE_POSTGRES is set, but pgbouncer was not found.');
  }
  process.stderr.write('Skipped the tests behind PgBouncer: pgbouncer is not installed.\n');
  return false;
}

/** PgBouncer in transaction mode, on loopback, until the test ends. It hands out its few sessions in turn. */
export async function startPgBouncer(cluster: Cluster, settings: string[] = []) {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'tbitems-pgbouncer-'));
  const owner = clusterOwner();
  if (owner) fs.chownSync(dir, owner.uid, owner.gid);
  const port = await freePort();
  const lines = [
    '[databases]',
    `postgres = host=127.0.0.1 port=${cluster.port}`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = plain',
    'auth_file = users',
    'pool_mode = transaction',
    'default_pool_size = 2',
    'server_round_robin = 1',
    ...settings,
  ];
  fs.writeFileSync(path.join(dir, 'pgbouncer.ini'), `${lines.join('\n')}\n`);
  fs.writeFileSync(path.join(dir, 'users'), `"wiki" "${cluster.password}"\n`);
  const child = spawn(program as string, ['pgbouncer.ini'], { ...owner, cwd: dir });
  const exited = once(child, 'exit');
  let log = '';
  child.stderr.on('data', (chunk) => {
    log += chunk;
  });
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
    fs.rmSync(dir, { recursive: true });
  });
  const url = cluster.url.replace(`:${cluster.port}/`, `:${port}/`);
  while (!(await cluster.query('SELECT 1', url).catch(() => undefined))) {
    if (child.exitCode !== null) throw new Error(`PgBouncer did not start: ${log}`);
    await sleep(25);
  }
  return { url };
}
