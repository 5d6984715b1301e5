import type { Background } from '../background.js';
import { Listeners } from '../listeners.js';
import { SortedNames } from '../sorted-names.js';
import { Turns } from '../turns.js';
import type { Database } from './database.js';
import { channel } from './schema.js';

/** How often the follower looks even without a notice, and checks that it would still get one. */
const pollEveryMs = 500;
/** Past this many changes, reading all names afresh is the shorter way. */
const mostChanges = 100_000;

/** The state, beside each change. Without any change there is one row, whose `page` is null. */
interface ChangeRow {
  readonly last: number;
  readonly pruned: number;
  readonly rev: number;
  readonly page: string | null;
  readonly action: string;
}

/** Follows the database by revision: it knows which pages there are, and tells listeners of those that change. */
export class Follower {
  readonly listeners: Listeners;
  readonly #database: Database;
  readonly #background: Background;
  readonly #names = new SortedNames();
  readonly #turns = new Turns();
  /** The revision that the names are as of. */
  #seen: number | undefined;
  /** Revisions past that one which listeners have heard of already, as this store made them. */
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
    let checkListening: (() => Promise<void>) | undefined;
    this.#background.repeat(0, async () => {
      const check = checkListening ?? (await this.#database.listen(channel, onNotice));
      checkListening = undefined;
      await check();
      checkListening = check;
      return pollEveryMs;
    });
    this.#background.repeat(pollEveryMs, () => this.#catchUp().then(() => pollEveryMs));
  }

  wrote(revisions: readonly number[], pages: readonly string[]): void {
    if (this.#started) for (const rev of revisions) this.#own.add(rev);
    this.listeners.tell(pages);
  }

  #catchUp(): Promise<void> {
    this.#queued ??= this.#turns.take(() => {
      this.#queued = undefined;
      return this.#applyChanges();
    });
    return this.#queued;
  }

  async #applyChanges(): Promise<void> {
    const seen = this.#seen;
    if (seen === undefined) return this.#reload();
    const rows = await this.#database.sql<ChangeRow>(
      `SELECT last, pruned, rev, page, action FROM tbitems_state LEFT JOIN
       (SELECT rev, page, action FROM tbitems_snapshots WHERE rev > $1 ORDER BY rev LIMIT $2) changes ON true ORDER BY rev`,
      [seen, mostChanges],
    );
    const { last, pruned } = rows[0] as ChangeRow;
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
    this.listeners.tell(changed);
  }

  /** For when the changes since the last look cannot be had. Any page may then have changed. */
  async #reload(): Promise<void> {
    const [state] = await this.#database.sql<{ last: number; pages: string[] | null }>(
      'SELECT last, (SELECT json_agg(page ORDER BY page) FROM tbitems_pages) AS pages FROM tbitems_state',
    );
    const former = this.#names.all;
    const current = new Set(state?.pages);
    for (const page of former) if (!current.has(page)) this.#names.delete(page);
    for (const page of current) this.#names.add(page);
    this.#seen = state?.last;
    this.#own.clear();
    if (this.#started) this.listeners.tell([...former, ...current]);
  }
}
