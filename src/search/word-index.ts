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

/** English adds no longer ending to a stem. */
const longestEnding = 16;

const createVocabulary = `CREATE VIRTUAL TABLE vocabulary USING fts5vocab(words, 'row')`;

/** `{` is the character after `z`. */
const selectWords = `
  SELECT json_group_array(term) AS words FROM vocabulary
  WHERE term >= ?1 AND term <= ?1 || '{' AND term NOT GLOB '*[^a-z]*' AND length(term) <= length(?1) + ${longestEnding}`;

/**
 * The query for these terms, with its values. `?1` holds the numbers of the wanted pages or null,
 * `?2` the limit and `?3` the offset.
 *
 * The lowest score is the best. Pieces with the exact terms have their BM25, which is negative, and
 * pages over which the exact terms are spread have 0. Pieces that need another form of a word
 * follow in the order of their BM25, and pages over which such forms are spread come last.
 */
function select(terms: readonly Term[]): { sql: string; expressions: string[] } {
  const expressions: string[] = [];
  const matching = (expression: string): string => `FROM words WHERE words MATCH ?${3 + expressions.push(expression)}`;
  const pagesWithEach = (alternatives: readonly string[]): string =>
    alternatives.map((one) => `SELECT rowid >> ${pageShift} AS page ${matching(one)}`).join(' INTERSECT ');

  const exact = terms.map(phraseOf);
  const anyForm = terms.map(anyFormOf);
  const hasOtherForms = terms.some(({ otherForms }) => otherForms.length > 0);
  const bm25 = `bm25(words, ${titleWeight}, 1)`;

  let pieces = `SELECT rowid AS id, ${bm25} AS score ${matching(exact.join(' AND '))}`;
  if (hasOtherForms) {
    const onlyByOtherForms = `(${anyForm.join(' AND ')}) NOT (${exact.join(' AND ')})`;
    pieces += ` UNION ALL SELECT rowid, -1 / ${bm25} ${matching(onlyByOtherForms)}`;
  }
  let spread = '';
  if (terms.length > 1) {
    const score = hasOtherForms ? `iif(page IN (${pagesWithEach(exact)}), 0, 1e300)` : '0';
    spread = `UNION ALL SELECT page, NULL, NULL, ${score}
      FROM (${pagesWithEach(anyForm)} EXCEPT SELECT id >> ${pageShift} FROM pieces)`;
  }
  const sql = `
    WITH pieces AS MATERIALIZED (${pieces}), found AS (
      SELECT id >> ${pageShift} AS page, (id >> ${passageShift}) & ${passageMask} AS passage,
        id & ${pieceMask} AS piece, min(score) AS score
      FROM pieces GROUP BY id >> ${passageShift} ${spread}
    ), wanted AS MATERIALIZED (
      SELECT * FROM found WHERE ?1 IS NULL OR page IN (SELECT value FROM json_each(?1))
    )
    SELECT (SELECT count(*) FROM wanted) AS total,
      (SELECT json_group_array(json_object('page', page, 'passage', passage, 'piece', piece))
       FROM (SELECT * FROM wanted ORDER BY score, page, passage LIMIT ?2 OFFSET ?3)) AS matches`;
  return { sql, expressions };
}

/** The words hold only letters and digits, so nothing in them is FTS5 syntax. */
const phraseOf = ({ words, isPrefix }: Term): string => `"${words.join(' ')}"${isPrefix ? '*' : ''}`;

const anyFormOf = (term: Term): string =>
  `(${[phraseOf(term), ...term.otherForms.map((form) => `"${form}"`)].join(' OR ')})`;

/**
 * Folded words and their spots, in SQLite's FTS5. It is in memory, and keeps no copy of the text.
 */
export class WordIndex {
  readonly #database = new DatabaseThread();
  #batch: [page: number, passage: number, piece: number, title: string, text: string][] = [];
  #batchLength = 0;
  /** The last statement that was sent. It runs while the next batch is prepared. */
  #sent: Promise<void>;

  constructor() {
    // If the first statement fails, then so does the second.
    this.#send(create);
    this.#sent = this.#send(createVocabulary);
  }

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
    const { sql, expressions } = select(terms);
    const values = [pages ? JSON.stringify(pages) : null, limit, offset, ...expressions];
    const { total, matches } = await this.#database.get<{ total: number; matches: string }>(sql, values);
    return { matches: JSON.parse(matches), total };
  }

  /** The indexed words of the letters a to z that could be this start with an English ending. */
  async wordsStartingWith(start: string): Promise<string[]> {
    await this.#flush();
    await this.#sent;
    const { words } = await this.#database.get<{ words: string }>(selectWords, [start]);
    return JSON.parse(words);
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
