import { DatabaseThread } from './database-thread.js';
import type { Term } from './terms.js';

/** Where a piece of text is: in which page, in which passage of it, and which piece of that. */
export interface Spot {
  readonly page: number;
  readonly passage: number;
  readonly piece: number;
}

/** A page where the terms are spread over several passages has no `passage`. */
export type IndexMatch = Spot | { readonly page: number; readonly passage: null };

/**
 * A spot is packed into the row id, so that the index needs no other table and a page is one range
 * of it.
 */
const pageShift = 38;
const passageShift = 13;
const passageMask = 2 ** (pageShift - passageShift) - 1;
const pieceMask = 2 ** passageShift - 1;

const idOf = (page: string, passage: string): string =>
  `(((${page}) << ${pageShift}) + ((${passage}) << ${passageShift}))`;

/** A word in a title counts as much as this many in the text. */
const titleWeight = 6;
/** Rows are sent to the database once they hold about this many characters. */
const longestBatch = 128 * 1024;

const create = `CREATE VIRTUAL TABLE words USING fts5(title, text, content='', contentless_delete=1, tokenize='ascii')`;

const insert = `
  INSERT INTO words (rowid, title, text)
  SELECT ${idOf('value->>0', 'value->>1')} + (value->>2), value->>3, value->>4 FROM json_each(?1)`;

const remove = `DELETE FROM words WHERE rowid >= ${idOf('?1', '?2')} AND rowid < ${idOf('?1', '?3')}`;

/**
 * The query for this many terms. Its parameters are all the terms joined by AND (?1), the numbers
 * of the wanted pages or null (?2), the limit (?3), the offset (?4), and then each term by itself
 * if there are several. `spread` adds the pages that hold every term, but in no single piece.
 */
function select(terms: number): string {
  const pagesWith = (_: unknown, term: number): string =>
    `SELECT rowid >> ${pageShift} AS page FROM words WHERE words MATCH ?${term + 5}`;
  const spread = `
    UNION ALL SELECT page, NULL, NULL, 0 FROM (
      ${Array.from({ length: terms }, pagesWith).join(' INTERSECT ')} EXCEPT SELECT id >> ${pageShift} FROM pieces)`;
  return `
    WITH pieces AS MATERIALIZED (
      SELECT rowid AS id, bm25(words, ${titleWeight}, 1) AS score FROM words WHERE words MATCH ?1
    ), found AS (
      SELECT id >> ${pageShift} AS page, (id >> ${passageShift}) & ${passageMask} AS passage,
        id & ${pieceMask} AS piece, min(score) AS score
      FROM pieces GROUP BY id >> ${passageShift} ${terms > 1 ? spread : ''}
    ), wanted AS MATERIALIZED (
      SELECT * FROM found WHERE ?2 IS NULL OR page IN (SELECT value FROM json_each(?2))
    )
    SELECT (SELECT count(*) FROM wanted) AS total,
      (SELECT json_group_array(json_object('page', page, 'passage', passage, 'piece', piece))
       FROM (SELECT * FROM wanted ORDER BY score, page, passage LIMIT ?3 OFFSET ?4)) AS matches`;
}

/** The words hold only letters and digits, so nothing in them is FTS5 syntax. */
const phraseOf = ({ words, isPrefix }: Term): string => `"${words.join(' ')}"${isPrefix ? '*' : ''}`;

/**
 * Folded words and their spots, in SQLite's FTS5. It is in memory, and keeps no copy of the text.
 */
export class WordIndex {
  readonly #database = new DatabaseThread();
  #batch: [page: number, passage: number, piece: number, title: string, text: string][] = [];
  #batchLength = 0;
  /** The last statement that was sent. It runs while the next batch is prepared. */
  #sent = this.#send(create);

  async add({ page, passage, piece }: Spot, title: string, text: string): Promise<void> {
    if (passage > passageMask || piece > pieceMask) return;
    this.#batch.push([page, passage, piece, title, text]);
    this.#batchLength += title.length + text.length + 32;
    if (this.#batchLength > longestBatch) await this.#flush();
  }

  /** Removes a page's passages from `start` up to `end`, or to the last. */
  async remove(page: number, start: number, end = passageMask + 1): Promise<void> {
    await this.#flush();
    await this.#database.run(remove, [page, start, end]);
  }

  /**
   * The passages that hold all the terms, best first, and then the other pages that do.
   * @param pages the only pages to look at
   */
  async find(
    terms: readonly Term[],
    { limit, offset, pages }: { limit: number; offset: number; pages?: readonly number[] },
  ): Promise<{ matches: IndexMatch[]; total: number }> {
    await this.#flush();
    await this.#sent;
    const phrases = terms.map(phraseOf);
    const values = [phrases.join(' AND '), pages ? JSON.stringify(pages) : null, limit, offset];
    const { total, matches } = await this.#database.get<{ total: number; matches: string }>(
      select(terms.length),
      terms.length > 1 ? [...values, ...phrases] : values,
    );
    return { matches: JSON.parse(matches), total };
  }

  close(): Promise<void> {
    return this.#database.close();
  }

  async #flush(): Promise<void> {
    if (this.#batch.length === 0) return;
    await this.#sent;
    this.#sent = this.#send(insert, JSON.stringify(this.#batch));
    this.#batch = [];
    this.#batchLength = 0;
  }

  #send(sql: string, ...values: unknown[]): Promise<void> {
    const done = this.#database.run(sql, values);
    // A failure is thrown where `#sent` is next awaited, and must not count as unhandled till then.
    done.catch(() => {});
    return done;
  }
}
