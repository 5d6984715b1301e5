import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import pg from 'pg';

function findBinaries(): string | undefined {
  const debian = '/usr/lib/postgresql';
  const versions = fs.existsSync(debian) ? fs.readdirSync(debian).sort((a, b) => Number(b) - Number(a)) : [];
  const folders = [
    ...(process.env.PATH ?? '').split(path.delimiter),
    ...versions.map((v) => path.join(debian, v, 'bin')),
  ];
  return folders.find((folder) =>
    ['initdb', 'postgres', 'pg_basebackup'].every((name) => fs.existsSync(path.join(folder, name))),
  );
}

const binaries = findBinaries();

/** Whether tests that need PostgreSQL can run. If not, it says so, or fails where TBITEMS_REQUIRE_POSTGRES is set. */
export function hasPostgres(tests: string): boolean {
  if (binaries) return true;
  if (process.env.TBITEMS_REQUIRE_POSTGRES)
    throw new Error('TBITEMS_REQUIRE_POSTGRES is set, but initdb was not found.');
  process.stderr.write(`Skipped ${tests}: PostgreSQL is not installed (no initdb was found).\n`);
  return false;
}

export async function freePort(): Promise<number> {
  const probe = net.createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as net.AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** PostgreSQL and PgBouncer refuse to run as root. */
export function clusterOwner(): { uid: number; gid: number } | undefined {
  const id = (flag: string) => Number(execFileSync('id', [flag, 'postgres']));
  return process.getuid?.() === 0 ? { uid: id('-u'), gid: id('-g') } : undefined;
}

export type Cluster = Awaited<ReturnType<typeof startCluster>>;

interface ClusterOptions {
  /** Lines of postgresql.conf. */
  settings?: string[];
  /** Files for the data folder, such as pg_hba.conf and certificates. */
  files?: Record<string, string>;
  /** The URL of a cluster to copy, and to follow as a standby. */
  standbyOf?: string;
}

/** A throwaway PostgreSQL on loopback. */
export async function startCluster({ settings = [], files = {}, standbyOf }: ClusterOptions = {}) {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'tbitems-postgres-'));
  const [data, passwordFile] = [path.join(dir, 'data'), path.join(dir, 'password')];
  const password = 'a-password-for-tests';
  const owner = clusterOwner();
  const program = (name: string) => path.join(binaries as string, name);
  const run = (name: string, flags: string[]) => promisify(execFile)(program(name), flags, { ...owner, cwd: dir });
  fs.writeFileSync(passwordFile, password);
  if (owner) fs.chownSync(dir, owner.uid, owner.gid);
  if (standbyOf) {
    await run('pg_basebackup', ['-D', data, '-d', standbyOf, '--write-recovery-conf', '--checkpoint=fast', '-N']);
  } else {
    const login = ['-U', 'wiki', '-A', 'password', '--pwfile', passwordFile];
    await run('initdb', ['-D', data, ...login, '-E', 'UTF8', '--no-locale', '-N']);
  }
  fs.appendFileSync(path.join(data, 'postgresql.conf'), `${settings.join('\n')}\n`);
  for (const [name, text] of Object.entries(files)) {
    fs.writeFileSync(path.join(data, name), text, { mode: 0o600 });
    if (owner) fs.chownSync(path.join(data, name), owner.uid, owner.gid);
  }

  const port = await freePort();
  const url = `postgres://wiki:${password}@127.0.0.1:${port}/postgres`;
  let stop = async (_signal: NodeJS.Signals) => {};
  let wikis = 0;

  async function query(text: string, on = url) {
    const client = new pg.Client(on);
    await client.connect();
    return (await client.query(text).finally(() => client.end())).rows;
  }

  async function start() {
    const flags = ['-D', data, '-p', String(port), '-h', '127.0.0.1', '-k', ''];
    const server = spawn(program('postgres'), flags, { ...owner, cwd: dir, stdio: 'ignore' });
    const exited = once(server, 'exit');
    stop = async (signal) => {
      server.kill(signal);
      await exited;
    };
    while (!(await query('SELECT 1').catch(() => undefined))) {
      if (server.exitCode !== null) throw new Error('PostgreSQL did not start.');
      await sleep(25);
    }
  }
  await start();

  return {
    url,
    port,
    password,
    query,
    start,
    /** Ends the database without a checkpoint, so that its next start recovers as from a crash. */
    crash: () => stop('SIGQUIT'),
    /** Shuts down in order, which lets a standby catch up first. */
    stop: () => stop('SIGINT'),
    /** Starts again after `stop`, as a standby that follows nobody. */
    startAsStandby() {
      fs.writeFileSync(path.join(data, 'standby.signal'), '');
      return start();
    },
    /** The URL of an empty wiki. Each has a schema of its own, which is far quicker to make than a database. */
    async newWiki() {
      wikis += 1;
      const schema = `wiki${wikis}`;
      await query(`CREATE SCHEMA ${schema}`);
      return `${url}?options=-c%20search_path%3D${schema}`;
    },
    async remove() {
      await stop('SIGQUIT');
      fs.rmSync(dir, { recursive: true });
    },
  };
}
