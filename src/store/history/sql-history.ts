import { WikiError } from '../../errors.js';
import type { PageHistory, PageRename, PageRevision, StoredChange } from '../page-store.js';
import { contentDigest, type NamedContent, pairByContent } from './renames.js';
import { replaySnapshots, type StoredSnapshot } from './stored-snapshot.js';

/** Runs one statement, with parameters `$1`, `$2`, ..., and answers with its rows. */
export type Sql = <Row>(text: string, values?: readonly unknown[]) => Promise<Row[]>;

export interface HistoryDatabase {
  readonly read: Sql;
  /** For statements that change history. */
  readonly write: Sql;
  /** An expression that gives `r.time` in ISO 8601, where the column does not read so by itself. */
  readonly revisionTime?: string;
  /** Brings the history of pages up to date before it is read. */
  catchUp?(pages: readonly string[]): Promise<void>;
  /** Whether the table of renames is there. Older releases had none, and only a writer can add it. */
  hasRenames(): Promise<boolean>;
  /** Gives freed space back. */
  compact?(): Promise<void>;
}

export interface Bounds {
  readonly last: number;
  /** The newest forgotten revision. Pages can still be read as of it. */
  readonly pruned: number;
}

interface ChangeRow extends Omit<StoredChange, 'time' | 'resources'> {
  readonly time: string | Date;
  readonly resources: string | null;
}

const changeColumns = ({ revisionTime = 'r.time' }: HistoryDatabase): string =>
  `s.rev, s.page, s.action, s.resources, ${revisionTime} AS time, r.author, r.message, r.origin`;

/** Selects the snapshots that make up page `$1` as of revision `$2`. */
export const chainCondition = `s.page = $1 AND s.rev <= $2 AND s.rev >= (
  SELECT rev FROM tbitems_snapshots WHERE page = $1 AND rev <= $2 AND cost = 0 ORDER BY rev DESC LIMIT 1)`;

/** Holds for a snapshot that a later one replaces by revision `$3`. */
const superseded = `EXISTS (SELECT 1 FROM tbitems_snapshots later
  WHERE later.page = tbitems_snapshots.page AND later.rev > tbitems_snapshots.rev AND later.rev <= $3)`;

const revisionsPerPruneStep = 1000;
const changesPerRead = 500;

const changeOf = ({ rev, page, action, time, author, message, origin, resources }: ChangeRow): StoredChange => ({
  rev,
  page,
  action,
  time: new Date(time).toISOString(),
  author,
  message,
  origin,
  resources: resources === null ? undefined : JSON.parse(resources),
});

/** History in the tables that both stores keep, in SQL that SQLite and PostgreSQL both take. */
export class SqlHistory implements PageHistory {
  readonly #database: HistoryDatabase;
  readonly #newest: number;

  /** @param newest hides the revisions after it */
  constructor(database: HistoryDatabase, newest = Number.POSITIVE_INFINITY) {
    this.#database = database;
    this.#newest = newest;
  }

  upTo(rev: number): PageHistory {
    return new SqlHistory(this.#database, rev);
  }

  async bounds(): Promise<Bounds> {
    const [bounds] = await this.#database.read<Bounds>('SELECT last, pruned FROM tbitems_state');
    return { last: Math.min(bounds?.last ?? 0, this.#newest), pruned: bounds?.pruned ?? 0 };
  }

  async last(): Promise<number> {
    return (await this.bounds()).last;
  }

  async pruned(): Promise<number> {
    return (await this.bounds()).pruned;
  }

  async readAt(page: string, rev: number): Promise<Buffer | undefined> {
    await this.#database.catchUp?.([page]);
    const last = await this.last();
    if (rev > last) throw new WikiError('not_found', `There is no revision ${rev}: the newest is ${last}.`);
    const chain = await this.#chain(page, rev);
    // The bounds are read after the snapshots, here and below. Otherwise pruning in between could pass for a short
    // history.
    await this.#requireKept(rev);
    return replaySnapshots(chain);
  }

  async existenceAt(rev: number, present: readonly string[]): Promise<Map<string, boolean>> {
    await this.#database.catchUp?.(present);
    const rows = await this.#database.read<{ page: string; action: StoredChange['action'] | null }>(
      `SELECT known.page, (SELECT action FROM tbitems_snapshots s WHERE s.page = known.page AND s.rev <= $1
         ORDER BY s.rev DESC LIMIT 1) AS action
       FROM (SELECT DISTINCT page FROM tbitems_snapshots) known`,
      [rev],
    );
    await this.#requireKept(rev);
    return new Map(rows.map(({ page, action }) => [page, action !== null && action !== 'deleted']));
  }

  async *revisions(page: string, before = Number.POSITIVE_INFINITY): AsyncGenerator<PageRevision> {
    await this.#database.catchUp?.([page]);
    let chain = await this.#chain(page, Math.min(before - 1, await this.last()));
    let { pruned } = await this.bounds();
    let after = replaySnapshots(chain);
    for (let newest = chain.pop(); newest && newest.rev > pruned; newest = chain.pop()) {
      if (chain.length === 0) {
        chain = await this.#chain(page, newest.rev - 1);
        ({ pruned } = await this.bounds());
        if (newest.rev <= pruned) return;
      }
      const earlier = replaySnapshots(chain);
      yield { ...changeOf(newest), before: earlier, after };
      after = earlier;
    }
  }

  async changesSince(since: number, limit: number): Promise<StoredChange[]> {
    const rows = await this.#database.read<ChangeRow>(
      `SELECT ${changeColumns(this.#database)} FROM tbitems_snapshots s JOIN tbitems_revisions r ON r.rev = s.rev
       WHERE s.rev > $1 AND s.rev <= (SELECT last FROM tbitems_state) AND s.rev <= coalesce(
         (SELECT rev FROM tbitems_snapshots WHERE rev > $1 ORDER BY rev LIMIT 1 OFFSET $2),
         (SELECT last FROM tbitems_state))
       ORDER BY s.rev, s.page`,
      [since, limit - 1].map((value) => Math.min(Math.max(value, 0), Number.MAX_SAFE_INTEGER)),
    );
    const { pruned } = await this.bounds();
    if (since < pruned) {
      throw new WikiError(
        'not_found',
        `The changes after revision ${since} were pruned. Read what you need afresh, and go on from ${pruned} or later.`,
      );
    }
    return rows.filter(({ rev }) => rev <= this.#newest).map(changeOf);
  }

  async *changesBefore(before: number, prefix: string): AsyncGenerator<StoredChange> {
    let position = { rev: Math.min(before - 1, await this.last()), page: '' };
    for (;;) {
      const rows = await this.#database.read<ChangeRow>(
        `SELECT ${changeColumns(this.#database)} FROM tbitems_snapshots s JOIN tbitems_revisions r ON r.rev = s.rev
         WHERE s.rev <= $1 AND (s.rev < $1 OR s.page > $2) AND s.rev > (SELECT pruned FROM tbitems_state)
         AND substr(s.page, 1, $3) = $4 ORDER BY s.rev DESC, s.page LIMIT ${changesPerRead}`,
        [position.rev, position.page, [...prefix].length, prefix],
      );
      yield* rows.map(changeOf);
      if (rows.length < changesPerRead) return;
      position = rows.at(-1) as ChangeRow;
    }
  }

  async catchUp(pages: readonly string[]): Promise<void> {
    await this.#database.catchUp?.(pages);
  }

  async renames(since: number, upTo = Number.POSITIVE_INFINITY): Promise<PageRename[]> {
    const { read } = this.#database;
    const { last, pruned } = await this.bounds();
    const range = [Math.min(Math.max(since, pruned), last), Math.min(upTo, last)];
    const query = 'SELECT rev, old_page AS "from", page AS "to" FROM tbitems_renames WHERE rev > $1 AND rev <= $2';
    const renames = (await this.#database.hasRenames()) ? await read<PageRename>(query, range) : [];
    const recorded = new Set(renames.flatMap(({ rev, from, to }) => [`${rev} ${from}`, `${rev} ${to}`]));
    // Older releases recorded no renames. There, a revision that deletes a page and creates its like has renamed it.
    const candidates = await read<{ rev: number }>(
      `SELECT rev FROM tbitems_snapshots WHERE rev > $1 AND rev <= $2 AND action <> 'changed'
       GROUP BY rev HAVING min(action) <> max(action)`,
      range,
    );
    for (const { rev } of candidates) {
      for (const rename of await this.#renamesByContent(rev, recorded)) renames.push(rename);
    }
    return renames.sort((a, b) => a.rev - b.rev || (a.to < b.to ? -1 : 1));
  }

  async nameChanges(page: string, since: number, before: number): Promise<Pick<StoredChange, 'rev' | 'action'>[]> {
    const isRenamed = `rev IN (SELECT rev FROM tbitems_renames WHERE page = $1
      UNION SELECT rev FROM tbitems_renames WHERE old_page = $1)`;
    return this.#database.read(
      `SELECT rev, action FROM tbitems_snapshots WHERE page = $1 AND rev > $2 AND rev < $3
       AND rev > (SELECT pruned FROM tbitems_state) AND rev <= (SELECT last FROM tbitems_state)
       AND (action <> 'changed' ${(await this.#database.hasRenames()) ? `OR ${isRenamed}` : ''}) ORDER BY rev DESC`,
      [page, ...[since, Math.min(before, this.#newest + 1)].map((rev) => Math.min(rev, Number.MAX_SAFE_INTEGER))],
    );
  }

  /** Every step leaves history readable, and the next call finishes one that was cut short. */
  async prune(before: number): Promise<number> {
    const { last, pruned } = await this.bounds();
    const floor = Math.max(pruned, Math.min(before - 1, last));
    if (floor === 0) return 0;
    const { read, write } = this.#database;
    await write('UPDATE tbitems_state SET pruned = $1 WHERE pruned < $1', [floor]);
    for await (const range of this.#rangesUpTo(floor)) {
      const kept = await read<{ page: string; rev: number }>(
        `SELECT page, rev FROM tbitems_snapshots WHERE rev BETWEEN $1 AND $2 AND cost > 0 AND NOT ${superseded}`,
        [...range, floor],
      );
      for (const { page, rev } of kept) {
        const whole = replaySnapshots(await this.#chain(page, rev));
        if (!whole) continue;
        await write('UPDATE tbitems_snapshots SET cost = 0, data = $3 WHERE page = $1 AND rev = $2', [
          page,
          rev,
          whole,
        ]);
      }
    }
    for await (const range of this.#rangesUpTo(floor)) {
      const unneeded = `rev BETWEEN $1 AND $2 AND (data IS NULL OR ${superseded})`;
      await write(`DELETE FROM tbitems_snapshots WHERE ${unneeded}`, [...range, floor]);
      await write('DELETE FROM tbitems_revisions WHERE rev <= $1', [range[1]]);
    }
    if (await this.#database.hasRenames()) await write('DELETE FROM tbitems_renames WHERE rev <= $1', [floor]);
    await this.#database.compact?.();
    return floor - pruned;
  }

  /** @param recorded the pages whose renames are known, each as its revision, a space and its name */
  async #renamesByContent(rev: number, recorded: ReadonlySet<string>): Promise<PageRename[]> {
    const changes = await this.#database.read<Pick<StoredChange, 'page' | 'action'>>(
      "SELECT page, action FROM tbitems_snapshots WHERE rev = $1 AND action <> 'changed'",
      [rev],
    );
    const contentsOf = async (wanted: StoredChange['action'], asOf: number): Promise<NamedContent[]> => {
      const contents: NamedContent[] = [];
      for (const { page, action } of changes) {
        if (action !== wanted || recorded.has(`${rev} ${page}`)) continue;
        const bytes = replaySnapshots(await this.#chain(page, asOf));
        if (bytes?.length) contents.push([page, contentDigest(bytes)]);
      }
      return contents;
    };
    const gone = await contentsOf('deleted', rev - 1);
    const created = gone.length > 0 ? await contentsOf('created', rev) : [];
    return pairByContent(gone, created).map((rename) => ({ rev, ...rename }));
  }

  async #requireKept(rev: number): Promise<void> {
    const { pruned } = await this.bounds();
    if (rev < pruned) throw new WikiError('not_found', `Revision ${rev} was pruned: the oldest kept is ${pruned}.`);
  }

  #chain(page: string, rev: number): Promise<(ChangeRow & StoredSnapshot)[]> {
    return this.#database.read(
      `SELECT ${changeColumns(this.#database)}, s.cost, s.data FROM tbitems_snapshots s LEFT JOIN tbitems_revisions r ON r.rev = s.rev
       WHERE ${chainCondition} ORDER BY s.rev`,
      [page, rev],
    );
  }

  /** Short ranges of revisions that cover every snapshot up to `floor`, oldest first. */
  async *#rangesUpTo(floor: number): AsyncGenerator<[number, number]> {
    for (let end = -1; end < floor; ) {
      const [next] = await this.#database.read<{ rev: number }>(
        'SELECT rev FROM tbitems_snapshots WHERE rev > $1 ORDER BY rev LIMIT 1',
        [end],
      );
      if (!next || next.rev > floor) return;
      end = Math.min(next.rev + revisionsPerPruneStep, floor);
      yield [next.rev, end];
    }
  }
}
