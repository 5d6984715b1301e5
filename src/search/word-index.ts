import Database from 'libsql';
import type { Term } from './terms.js';

/** Where a piece of text is: the page's number, the passage's position in the page, and the piece's in the passage. */
export interface Spot {
  readonly page: number;
  readonly passage: number;
  readonly piece: number;
}

/** A page where the terms are spread over several passages has no `passage`. */
export type Match = Spot | { readonly page: number; readonly passage: null };

/** A spot is packed into the row id, so that the index needs no other table and a page is one range of it. */
const [pageShift, passageShift] = [38, 13];
const passageMask = 2 ** (pageShift - passageShift) - 1;
const pieceMask = 2 ** passageShift - 1;

const titleWeight = 6;
const longestBatch = 32 * 1024;
const rowsPerDelete = 500;

/** The words hold only letters and digits, so nothing in them is FTS5 syntax. */
const phraseOf = ({ words, isPrefix }: Term): string => `"${words.join(' ')}"${isPrefix ? '*' : ''}`;

/** Folded words and their spots, in SQLite's FTS5. It is in memory, and keeps no copy of the text. */
export class WordIndex {
  readonly #database = new Database(':memory:');
  readonly #insert: Database.Statement<[string]>;
  readonly #delete: Database.Statement<[number]>;
  #batch: [page: number, passage: number, piece: number, title: string, text: string][] = [];
  #batchLength = 0;

  constructor() {
    this.#database.exec(
      `CREATE VIRTUAL TABLE words USING fts5(title, text, content='', contentless_delete=1, tokenize='ascii')`,
    );
    this.#insert = this.#database.prepare(`
      INSERT INTO words (rowid, title, text)
      SELECT ((value->>0) << ${pageShift}) + ((value->>1) << ${passageShift}) + (value->>2), value->>3, value->>4
      FROM json_each(?)`);
    this.#delete = this.#database.prepare(`
      DELETE FROM words WHERE rowid IN (
        SELECT id FROM words_docsize WHERE id >= (?1 << ${pageShift}) AND id < ((?1 + 1) << ${pageShift})
        LIMIT ${rowsPerDelete})`);
  }

  add({ page, passage, piece }: Spot, title: string, text: string): void {
    if (passage > passageMask || piece > pieceMask) return;
    this.#batch.push([page, passage, piece, title, text]);
    this.#batchLength += title.length + text.length + 32;
    if (this.#batchLength > longestBatch) this.#flush();
  }

  /** Removes a part of a page's words, and tells whether there may be more. */
  removeSome(page: number): boolean {
    if (this.#batch.some(([waiting]) => waiting === page)) this.#flush();
    return this.#delete.run(page).changes === rowsPerDelete;
  }

  /**
   * The passages that hold all the terms, best first, and then the other pages that do.
   * @param pages the only pages to look at
   */
  find(
    terms: readonly Term[],
    { limit, offset, pages }: { limit: number; offset: number; pages?: readonly number[] },
  ): { matches: Match[]; total: number } {
    this.#flush();
    const phrases = terms.map(phraseOf);
    const pagesWith = (_: string, at: number): string =>
      `SELECT rowid >> ${pageShift} AS page FROM words WHERE words MATCH ?${at + 5}`;
    const spread = phrases.length > 1 ? phrases : [];
    const statement = this.#database.prepare(`
      WITH pieces AS MATERIALIZED (
        SELECT rowid AS id, bm25(words, ${titleWeight}, 1) AS score FROM words WHERE words MATCH ?1
      ), found AS (
        SELECT id >> ${pageShift} AS page, (id >> ${passageShift}) & ${passageMask} AS passage,
          id & ${pieceMask} AS piece, min(score) AS score
        FROM pieces GROUP BY id >> ${passageShift}
        UNION ALL
        SELECT page, NULL, NULL, 0 FROM (
          ${spread.map(pagesWith).join(' INTERSECT ') || 'SELECT 0 AS page WHERE 0'}
          EXCEPT SELECT id >> ${pageShift} FROM pieces)
      ), wanted AS MATERIALIZED (
        SELECT * FROM found WHERE ?2 IS NULL OR page IN (SELECT value FROM json_each(?2))
      )
      SELECT (SELECT count(*) FROM wanted) AS total,
        (SELECT json_group_array(json_object('page', page, 'passage', passage, 'piece', piece))
         FROM (SELECT * FROM wanted ORDER BY score, page, passage LIMIT ?3 OFFSET ?4)) AS matches`);
    const values = [phrases.join(' AND '), pages ? JSON.stringify(pages) : null, limit, offset, ...spread];
    const { total, matches } = statement.get(values) as { total: number; matches: string };
    return { matches: JSON.parse(matches), total };
  }

  close(): void {
    this.#database.close();
  }

  #flush(): void {
    if (this.#batch.length > 0) this.#insert.run(JSON.stringify(this.#batch));
    [this.#batch, this.#batchLength] = [[], 0];
  }
}
