import net from 'node:net';
import pg from 'pg';
import { storeClosed } from '../refusals.js';
import { parseBytea } from './bytea.js';
import { explainDatabaseError } from './errors/database-errors.js';

const poolSize = 8;

const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.BYTEA, parseBytea);
// Revisions are `bigint`, which the driver would answer as text.
types.setTypeParser(pg.types.builtins.INT8, Number);

/** A connection's failure also fails its query, which is where it is handled. */
const handledByQuery = (): void => {};

/** A store's connections: a pool for statements, and one more that listens. */
export class Connections {
  readonly #config: pg.ClientConfig;
  readonly #pool: pg.Pool;
  readonly #sockets = new Set<net.Socket>();
  /** The connections that were made since the last `renew`. Any other is dropped before its next use. */
  #current = new WeakSet<pg.ClientBase>();
  #listener: { client: pg.Client; socket: net.Socket } | undefined;
  /** Whether the listener has met a standby since it last reached a primary. */
  #metStandby = false;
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
    this.#pool = new pg.Pool({ ...this.#config, max: poolSize, allowExitOnIdle: true });
    this.#pool.on('error', handledByQuery).on('connect', (client) => {
      client.on('error', handledByQuery);
      this.#current.add(client);
    });
  }

  /** Lends a connection of the pool. The caller releases it. */
  async take(): Promise<pg.PoolClient> {
    for (;;) {
      if (this.#closed) throw storeClosed();
      const client = await this.#pool.connect().catch((error) => Promise.reject(explainDatabaseError(error)));
      if (this.#current.has(client)) return client;
      client.release(true);
    }
  }

  /** Replaces every connection, as the host's name may now lead to another machine. Running statements finish first. */
  renew(): void {
    this.#current = new WeakSet();
  }

  /**
   * Checks the connection that listens, or makes it. The caller repeats this for as long as it wants notices, and
   * must poll as well: none come from a standby or through a pooler.
   */
  async keepListening(channel: string, onNotice: () => void): Promise<void> {
    try {
      if (this.#listener && this.#current.has(this.#listener.client)) await this.#listener.client.query('SELECT 1');
      else await this.#listen(channel, onNotice);
    } catch (error) {
      this.#dropListener();
      throw explainDatabaseError(error);
    }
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

  async #listen(channel: string, onNotice: () => void): Promise<void> {
    this.#dropListener();
    const socket = this.#newSocket().unref();
    const client = new pg.Client({ ...this.#config, stream: () => socket });
    client.on('error', handledByQuery).on('notification', onNotice);
    this.#listener = { client, socket };
    await client.connect();
    const { rows } = await client.query<{ pid: number; standby: boolean }>(
      'SELECT pg_backend_pid() AS pid, pg_is_in_recovery() AS standby',
    );
    if (rows[0]?.standby) {
      // A standby has no notices. The next call connects anew, and so finds out when the host is a primary.
      this.#metStandby = true;
      return this.#dropListener();
    }
    // A pooler greets its clients with a process number of its own. LISTEN would stay on a session that others share.
    const isDirect = 'processID' in client && client.processID === rows[0]?.pid;
    if (isDirect) await client.query(`LISTEN ${channel}`);
    // The host's name leads to a primary again. A server that only reads has no other way to learn that.
    if (this.#metStandby) this.renew();
    this.#metStandby = false;
    this.#current.add(client);
  }

  #dropListener(): void {
    this.#listener?.socket.destroy();
    this.#listener = undefined;
  }

  #newSocket(): net.Socket {
    const socket = new net.Socket();
    this.#sockets.add(socket);
    return socket.on('error', handledByQuery).once('close', () => this.#sockets.delete(socket));
  }
}
