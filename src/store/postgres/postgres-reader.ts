import type { Sql } from '../history/sql-history.js';
import type { StoredPage } from '../page-store.js';
import { pageTooLarge } from '../refusals.js';
import { digestOf } from './digest.js';

type KnownPage = StoredPage & { digest?: string };

interface Request {
  readonly page: string;
  readonly known: KnownPage | undefined;
  readonly resolve: (page: KnownPage | undefined) => void;
  readonly reject: (error: unknown) => void;
}

interface Row {
  readonly position: number;
  readonly size: number;
  readonly digest: string;
  /** Null if they are known, too large, or past what one reply may hold. */
  readonly bytes: Buffer | null;
}

const mostQueries = 4;
const mostPagesPerQuery = 1000;
/** A reply ends with the page that takes it past this size. The rest are asked for again. */
const mostBytesPerQuery = 8 * 1024 * 1024;

const query = `
  SELECT position, size, digest, CASE WHEN wanted AND sum(size * wanted::int) OVER (ORDER BY position) - size < $4 THEN bytes END AS bytes
  FROM (
    SELECT position, bytes, octet_length(bytes) AS size, encode(digest, 'base64') AS digest,
      encode(digest, 'base64') IS DISTINCT FROM known AND octet_length(bytes) <= $3::bigint AS wanted
    FROM unnest($1::text[], $2::text[]) WITH ORDINALITY AS asked (page, known, position)
    JOIN tbitems_pages USING (page)
  ) found`;

/** Reads pages. Reads that wait at the same time share a query, but never one that was sent before they asked. */
export class PostgresReader {
  readonly #sql: Sql;
  readonly #pageBytes: number;
  readonly #waiting: Request[] = [];
  #running = 0;
  #scheduled = false;

  constructor(sql: Sql, pageBytes: number) {
    this.#sql = sql;
    this.#pageBytes = pageBytes;
  }

  read(page: string, known?: KnownPage): Promise<StoredPage | undefined> {
    if (known) known.digest ??= digestOf(known.bytes);
    return new Promise((resolve, reject) => {
      this.#waiting.push({ page, known, resolve, reject });
      this.#schedule();
    });
  }

  #schedule(): void {
    if (this.#scheduled || this.#waiting.length === 0) return;
    this.#scheduled = true;
    setImmediate(() => {
      this.#scheduled = false;
      while (this.#running < mostQueries && this.#waiting.length > 0) {
        void this.#fetch(this.#waiting.splice(0, mostPagesPerQuery));
      }
    });
  }

  async #fetch(requests: readonly Request[]): Promise<void> {
    this.#running += 1;
    try {
      const pages = requests.map(({ page }) => page);
      const digests = requests.map(({ known }) => known?.digest ?? null);
      const limit = Math.min(this.#pageBytes, Number.MAX_SAFE_INTEGER);
      const rows = await this.#sql<Row>(query, [pages, digests, limit, mostBytesPerQuery]);
      const byPosition = new Map(rows.map((row) => [row.position - 1, row]));
      for (const [position, request] of requests.entries()) this.#answer(request, byPosition.get(position));
    } catch (error) {
      // Those still waiting would only sit through the same timeout, one batch after another.
      for (const { reject } of [...requests, ...this.#waiting.splice(0)]) reject(error);
    } finally {
      this.#running -= 1;
      this.#schedule();
    }
  }

  #answer(request: Request, row: Row | undefined): void {
    const { page, known, resolve, reject } = request;
    if (!row) resolve(undefined);
    else if (row.digest === known?.digest) resolve(known);
    else if (row.size > this.#pageBytes) reject(pageTooLarge(page, row.size, this.#pageBytes));
    else if (row.bytes) resolve({ bytes: row.bytes, digest: row.digest });
    else this.#waiting.push(request);
  }
}
