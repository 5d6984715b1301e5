import net from 'node:net';
import pg from 'pg';
import { hasCode, WikiError } from '../../errors.js';
import { storeClosed } from '../refusals.js';
import type { Sql } from '../sql-history.js';
import { explain } from './faults.js';

const poolSize = 8;

/** Revisions are `bigint`, which the driver would answer as text. */
const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, Number);

/** A connection's failure also fails its query, which is where it is handled. */
const handledByQuery = (): void => {};

const explained = <T>(promise: Promise<T>): Promise<T> => promise.catch((error) => Promise.reject(explain(error)));

const sqlOf =
  (client: pg.Pool | pg.ClientBase): Sql =>
  async (text, values) =>
    (await explained(client.query(text, values && [...values]))).rows;

/** Connections to PostgreSQL. Every wait has a deadline, and every fault is a WikiError that is free of the URL. */
export class Database {
  readonly #config: pg.ClientConfig;
  readonly #pool: pg.Pool;
  readonly #begin: string;
  readonly #sockets = new Set<net.Socket>();
  #closed = false;

  constructor(url: string, timeoutMs: number) {
    this.#config = {
      connectionString: url,
      fallback_application_name: 'tbitems',
      connectionTimeoutMillis: timeoutMs,
      query_timeout: timeoutMs,
      types,
      stream: () => this.#newSocket(),
    };
    checkUrl(url);
    this.#pool = new pg.Pool({ ...this.#config, max: poolSize, allowExitOnIdle: true });
    this.#pool.on('error', handledByQuery).on('connect', (client) => client.on('error', handledByQuery));
    // A server that hangs in mid-write must not keep the others out, and an acknowledged write must be on disk.
    this.#begin = `BEGIN ISOLATION LEVEL READ COMMITTED;
      SET LOCAL lock_timeout = ${timeoutMs}; SET LOCAL idle_in_transaction_session_timeout = ${timeoutMs};
      SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'`;
  }

  readonly sql: Sql = (text, values) =>
    this.#closed ? Promise.reject(storeClosed()) : sqlOf(this.#pool)(text, values);

  async transaction<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    if (this.#closed) throw storeClosed();
    const client = await explained(this.#pool.connect());
    const sql = sqlOf(client);
    let reusable = true;
    try {
      await sql(this.#begin);
      const result = await work(sql);
      await sql('COMMIT').catch((error) => Promise.reject(hasCode(error, 'unavailable') ? outcomeUnknown() : error));
      return result;
    } catch (error) {
      // Dropping the connection rolls back too, without waiting for a server that may not answer.
      reusable = !hasCode(error, 'unavailable') && (await sql('ROLLBACK').then(Boolean, () => false));
      throw error;
    } finally {
      client.release(!reusable);
    }
  }

  /** Listens on a connection of its own. Answers with a check that throws, and drops the connection, once it is lost. */
  async listen(channel: string, onNotice: () => void): Promise<() => Promise<void>> {
    const socket = this.#newSocket().unref();
    const client = new pg.Client({ ...this.#config, stream: () => socket });
    client.on('error', handledByQuery).on('notification', onNotice);
    const orDrop = async (attempt: Promise<unknown>): Promise<void> => {
      try {
        await attempt;
      } catch (error) {
        socket.destroy();
        throw explain(error);
      }
    };
    await orDrop(client.connect());
    await orDrop(client.query(`LISTEN ${channel}`));
    return () => orDrop(client.query('SELECT 1'));
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    // Not awaited: a server that hangs would never confirm the goodbye.
    void this.#pool.end();
    for (const socket of this.#sockets) socket.destroySoon();
    await new Promise(setImmediate);
    for (const socket of this.#sockets) socket.destroy(storeClosed());
  }

  #newSocket(): net.Socket {
    const socket = new net.Socket();
    this.#sockets.add(socket);
    return socket.on('error', handledByQuery).once('close', () => this.#sockets.delete(socket));
  }
}

const outcomeUnknown = (): WikiError =>
  new WikiError(
    'unavailable',
    'The database was lost just as the write was being stored, so it may or may not be there. Read before you repeat it.',
  );

function checkUrl(url: string): void {
  let fault = 'it should read postgres://USER:PASSWORD@HOST:PORT/DATABASE, with any / ? # or % in the password escaped';
  try {
    // An @ in the path is the sign of an unescaped password, whose pieces would be taken for a host and a database.
    if (/^postgres(ql)?:\/\/[^/?#]*(\/[^@?#]*)?(\?[^#@]*(=[^#]*)?)?$/.test(url) && new pg.Client(url)) return;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) fault = 'a certificate or key file that it names cannot be read';
  }
  throw new WikiError('bad_request', `The store's URL cannot be used: ${fault}.`);
}
