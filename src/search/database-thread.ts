import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';

/** The script is a string, so that it runs alike from the sources, the build and the bundle. */
const threadScript = `
  const { parentPort, workerData } = require('node:worker_threads');
  const database = new (require(workerData))(':memory:');
  const statements = new Map();
  parentPort.on('message', ({ method, sql, values }) => {
    try {
      if (!statements.has(sql)) statements.set(sql, database.prepare(sql));
      parentPort.postMessage({ row: statements.get(sql)[method](values) });
    } catch (error) {
      parentPort.postMessage({ fault: error.message });
    }
  });`;

const resourceLimits = { maxYoungGenerationSizeMb: 2 };

/**
 * An SQLite database in memory, on a thread of its own, so that a long statement holds up no other
 * request.
 */
export class DatabaseThread {
  readonly #worker: Worker;
  readonly #waiting: { resolve(row: unknown): void; reject(error: Error): void }[] = [];
  /** Why the thread has ended, once it has. */
  #end: Error | undefined;

  constructor() {
    const workerData = createRequire(import.meta.url).resolve('libsql');
    this.#worker = new Worker(threadScript, { eval: true, workerData, execArgv: [], resourceLimits });
    this.#worker.on('message', ({ row, fault }: { row?: unknown; fault?: string }) => {
      const caller = this.#waiting.shift();
      // An idle thread must not keep a script from ending.
      if (this.#waiting.length === 0) this.#worker.unref();
      if (fault === undefined) caller?.resolve(row);
      else caller?.reject(new Error(fault));
    });
    this.#worker.on('error', (error) => this.#fail(error));
    this.#worker.on('exit', () => this.#fail(new Error("The search index's thread has ended.")));
  }

  /** Statements run in the order in which they are sent. */
  async run(sql: string, values: readonly unknown[] = []): Promise<void> {
    await this.#send('run', sql, values);
  }

  get<Row>(sql: string, values: readonly unknown[]): Promise<Row> {
    return this.#send('get', sql, values) as Promise<Row>;
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
  }

  #send(method: 'run' | 'get', sql: string, values: readonly unknown[]): Promise<unknown> {
    if (this.#end) return Promise.reject(this.#end);
    this.#worker.ref();
    this.#worker.postMessage({ method, sql, values });
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }

  #fail(error: Error): void {
    this.#end ??= error;
    for (const { reject } of this.#waiting.splice(0)) reject(this.#end);
  }
}
