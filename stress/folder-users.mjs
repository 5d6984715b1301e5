// The others who use a wiki's folder while stress/crash.mjs kills its servers: an editor, a second account and backups.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const run = promisify(execFile);

const group = 60010;

/** Only root can run processes as other users. They must be able to read this checkout. */
export const accounts =
  process.getuid?.() === 0 ? { service: { uid: 60001, gid: group }, reader: { uid: 60002, gid: group } } : undefined;

export function shareFolder(dir) {
  if (!accounts) return console.log('No second account reads in this run, since that takes root.');
  fs.chownSync(dir, accounts.service.uid, group);
  fs.chmodSync(dir, 0o2775);
}

export const readerTotals = { secondAccountReads: 0 };

/** Starts the second account's reads, and answers with a function that ends them. */
export function startReading(dir, children) {
  const script = fileURLToPath(new URL('second-account.mjs', import.meta.url));
  const child = spawn(process.execPath, [script, dir], { stdio: ['ignore', 'pipe', 'inherit'], ...accounts.reader });
  children.add(child);
  createInterface(child.stdout).on('line', () => {
    readerTotals.secondAccountReads += 1;
  });
  const exited = once(child, 'exit').then(([, signal]) => {
    children.delete(child);
    assert.equal(signal, 'SIGKILL', "the second account's read failed");
  });
  return () => {
    child.kill('SIGKILL');
    return exited;
  };
}

const rows = 200;
const longestPauseMs = 250;

/** Saves one page in place, by emptying it and writing it in two parts, while a script sets a field of that page. */
export class Editor {
  static page = 'Edited';
  totals = { editorSaves: 0, writesDuringSaves: 0, overlongSaves: 0 };
  #file;
  /** The value of the field, once the script's write to it has been acknowledged. */
  #acknowledged;
  /** Whether a busy machine stretched a pause of the latest save past what tbitems waits for. */
  #pausedTooLong = false;

  constructor(dir) {
    this.#file = path.join(dir, Editor.page);
    fs.writeFileSync(this.#file, this.#text('none'));
    fs.chmodSync(this.#file, 0o664);
  }

  #text(field) {
    const lines = Array.from({ length: rows }, (_, row) => `Line ${row} of save ${this.totals.editorSaves}\n`);
    return `; field: ${field}\n\n${lines.join('')}`;
  }

  /** The script's write is sent while the file is empty or half written. The editor pauses for up to 100 ms twice. */
  async saveUnderWrites(server) {
    this.totals.editorSaves += 1;
    this.#acknowledged = undefined;
    this.#pausedTooLong = false;
    const [text, value] = [this.#text('none'), `${this.totals.editorSaves}`];
    const send = () =>
      server.write([{ op: 'set', resource: `${Editor.page}#field`, content: value }]).catch((error) => error);
    const times = [performance.now()];
    const fd = fs.openSync(this.#file, 'w');
    let reply = Math.random() < 0.5 ? send() : undefined;
    await pause();
    times.push(performance.now());
    fs.writeSync(fd, text.slice(0, text.length / 2));
    times.push(performance.now());
    reply ??= send();
    await pause();
    fs.writeSync(fd, text.slice(text.length / 2));
    fs.closeSync(fd);
    this.#pausedTooLong = Math.max(times[2] - times[0], performance.now() - times[1]) > longestPauseMs;
    const response = await reply;
    if (this.#pausedTooLong) return void this.totals.overlongSaves++;
    if (response instanceof Error) return assert.ok(server.killed, response);
    assert.equal(response.status, 200);
    this.#acknowledged = value;
    this.totals.writesDuringSaves += 1;
  }

  /** The whole of the latest save is there, with the script's value if that was acknowledged. */
  async check(server) {
    if (this.#pausedTooLong) return;
    const text = await (await server.get(`/items/${Editor.page}?view=raw`)).text();
    const allowed = this.#acknowledged ? [this.#acknowledged] : ['none', `${this.totals.editorSaves}`];
    assert.ok(
      allowed.some((field) => text === this.#text(field)),
      "the editor's save, or the write during it, is lost",
    );
    assert.ok(fs.readFileSync(this.#file, 'utf8') === text, "the editor's file is not as served");
  }
}

const pause = () => sleep(Math.random() * 100);

/** Copies the database with SQLite's own backup, until a copy holds an unfinished write or the attempts run out. */
const backupScript = `
import sqlite3, sys
live = sqlite3.connect(sys.argv[1], timeout=30)
for attempt in range(50):
    copy = sqlite3.connect(sys.argv[2])
    live.backup(copy)
    (in_write,) = copy.execute('SELECT journaled > last FROM tbitems_state').fetchone()
    copy.close()
    if in_write: break
print(in_write)`;

export class Backups {
  totals = { restores: 0, restoresOfUnfinishedWrites: 0 };
  #state;
  #backup;

  constructor(dir) {
    this.#state = path.join(dir, '.tbitems');
    this.#backup = `${dir}.backup.db`;
  }

  async takeDuringWrite() {
    const { stdout } = await run('python3', ['-c', backupScript, path.join(this.#state, 'history.db'), this.#backup]);
    this.totals.restoresOfUnfinishedWrites += Number(stdout);
  }

  /** Puts back the history alone, as the manual describes it, over pages that have moved on since the backup. */
  restore() {
    fs.rmSync(this.#state, { recursive: true });
    fs.mkdirSync(this.#state);
    fs.renameSync(this.#backup, path.join(this.#state, 'history.db'));
    for (const made of accounts ? [this.#state, path.join(this.#state, 'history.db')] : []) {
      fs.chownSync(made, accounts.service.uid, group);
    }
    this.totals.restores += 1;
  }
}
