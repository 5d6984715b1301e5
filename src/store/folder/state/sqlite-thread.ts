import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

/** A statement that writes, with `$1`, `$2`, ... for its values. */
export type SqlWrite = readonly [text: string, values: readonly unknown[]];

/** The thread's program. It is text, so that it needs no file of its own in a bundle. */
const program = `
  const { parentPort, workerData: { library, url, settings, writes } } = require('node:worker_threads');
  const database = new (require(library))(url);
  const statements = new Map();
  try {
    database.exec(settings + '; BEGIN IMMEDIATE');
    for (const [text, values] of writes) {
      if (!statements.has(text)) statements.set(text, database.prepare(text.replaceAll('$', '?')));
      const asBound = (value) => (value instanceof Uint8Array ? Buffer.from(value.buffer, value.byteOffset, value.length) : value);
      statements.get(text).run(values.map(asBound));
    }
    database.exec('COMMIT');
  } catch ({ message, code }) {
    parentPort.postMessage({ message, code });
    if (database.inTransaction) database.exec('ROLLBACK');
  } finally {
    database.close();
  }
`;

/** These match the main connection, but for the wait, which holds up nothing here. */
const settings = 'PRAGMA busy_timeout = 3000; PRAGMA synchronous = NORMAL; PRAGMA checkpoint_fullfsync = ON';

/**
 * Runs statements as one transaction on a thread with a connection of its own, and resolves once that has ended. SQLite
 * writes a large value twice, to its log and then to the database, and waits for the disk in between.
 */
export async function writeOnThread(file: string, writes: readonly SqlWrite[]): Promise<void> {
  const { Worker } = await import('node:worker_threads');
  const library = createRequire(import.meta.url).resolve('libsql');
  const workerData = { library, url: `${pathToFileURL(file).href}?mode=rw`, settings, writes };
  const worker = new Worker(program, { eval: true, workerData, execArgv: [] });
  let failure: unknown;
  worker.on('message', ({ message, code }) => {
    failure ??= Object.assign(new Error(message), { code });
  });
  worker.on('error', (error) => {
    failure ??= error;
  });
  const exitCode = await new Promise((resolve) => worker.on('exit', resolve));
  if (failure || exitCode !== 0) throw failure ?? new Error(`SQLite's thread ended with code ${exitCode}`);
}
