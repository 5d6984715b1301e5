import { Mutex } from '../../mutex.js';
import type { Background } from '../background.js';
import { Listeners } from '../listeners.js';
import { SortedNames } from '../sorted-names.js';
import type { Database } from './database.js';
import { channel } from './postgres-schema.js';

/** How often the follower looks even without a notice, and checks that it would still get one. */
const pollEveryMs = 500;
/** Past this many changes, reading all names afresh is the shorter way. */
const mostChanges = 100_000;

/** Tells one run of one database server from another. After a failover, a revision's number may mean another write. */
const instanceColumn = 'extract(epoch FROM pg_postmaster_start_time())::text AS instance';

/** The state, beside each change. Without any change there is one row, whose `page` is null. */
interface ChangeRow {
  readonly instance: string;
  readonly last: number;
  readonly pruned: number;
  readonly rev: number;
  readonly page: string | null;
  readonly action: string;
}

/** Follows the database by revision: it knows which pages there are, and tells listeners of those that change. */
export class PostgresFollower {
  readonly listeners: Listeners;
  readonly #database: Database;
  readonly #background: Background;
  readonly #names = new SortedNames();
  readonly #mutex = new Mutex();
  /** The revision that the names are as of. */
  #seen: number | undefined;
  /** The run of the database server that they were read from. */
  #instance: string | undefined;
  /** Revisions past `#seen` which listeners have heard of already, as this store made them. */
  readonly #own = new Set<number>();
  /** A catch-up that has not begun yet. Whoever asks meanwhile can share it. */
  #queued: Promise<void> | undefined;
  #started = false;

  constructor(database: Database, background: Background) {
    this.#database = database;
    this.#background = background;
    this.listeners = new Listeners(background.report);
  }

  async list(): Promise<readonly string[]> {
    await this.#catchUp();
    return this.#names.all;
  }

  async start(): Promise<void> {
    await this.#catchUp();
    if (this.#started) return;
    this.#started = true;
    const onNotice = (): void => void this.#catchUp().catch(this.#background.report);
    this.#background.repeat(0, async () => {
      await this.#database.connections.keepListening(channel, onNotice);
      return pollEveryMs;
    });
    this.#background.repeat(pollEveryMs, () => this.#catchUp().then(() => pollEveryMs));
  }

  wrote(revisions: readonly number[], pages: readonly string[]): void {
    if (this.#started) for (const rev of revisions) this.#own.add(rev);
    this.listeners.notify(pages);
  }

  #catchUp(): Promise<void> {
    this.#queued ??= this.#mutex.run(() => {
      this.#queued = undefined;
      return this.#applyChanges();
    });
    return this.#queued;
  }

  async #applyChanges(): Promise<void> {
    const seen = this.#seen;
    if (seen === undefined) return this.#reload();
    const rows = await this.#database.sql<ChangeRow>(
      `SELECT ${instanceColumn}, last, pruned, rev, page, action FROM tbitems_state LEFT JOIN
       (SELECT rev, page, action FROM tbitems_snapshots WHERE rev > $1 ORDER BY rev LIMIT $2) changes ON true ORDER BY rev`,
      [seen, mostChanges],
    );
    const { instance, last, pruned } = rows[0] as ChangeRow;
    if (instance !== this.#instance) return this.#reload();
    if (last < seen || pruned > seen || rows.length === mostChanges) return this.#reload();
    const changed: string[] = [];
    for (const { rev, page, action } of rows) {
      if (page === null) continue;
      if (action === 'deleted') this.#names.delete(page);
      else this.#names.add(page);
      if (!this.#own.has(rev)) changed.push(page);
    }
    this.#seen = last;
    for (const rev of this.#own) if (rev <= last) this.#own.delete(rev);
    this.listeners.notify(changed);
  }

  /** Reads all names afresh, when the changes since the last look cannot be had. Any page may then have changed. */
  async #reload(): Promise<void> {
    const [state] = await this.#database.sql<{ instance: string; last: number; pages: string[] | null }>(
      `SELECT ${instanceColumn}, last, (SELECT json_agg(page ORDER BY page) FROM tbitems_pages) AS pages
       FROM tbitems_state`,
    );
    const former = this.#names.all;
    const current = new Set(state?.pages);
    for (const page of former) if (!current.has(page)) this.#names.delete(page);
    for (const page of current) this.#names.add(page);
    this.#seen = state?.last;
    this.#instance = state?.instance;
    this.#own.clear();
    if (this.#started) this.listeners.notify([...former, ...current]);
  }
}
