import { WikiError } from '../../errors.js';
import type { KeyedRequest, Receipt, Receipts } from '../page-store.js';
import type { Sql } from './sql-history.js';

export interface ReceiptDatabase {
  readonly read: Sql;
  /** Runs a statement without waiting for the disk. */
  readonly writeUnflushed: Sql;
  /** Whether the table of receipts is there, or will be by the first write. */
  readonly keepsReceipts: boolean;
  /** Whether the table is there now. */
  hasTable(): Promise<boolean>;
}

const receiptLifeMs = 24 * 60 * 60 * 1000;
const longestAnswerBytes = 64 * 1024;
const mostAnswers = 4096;
/** Answers wait this long for others, so that a busy server stores many with one statement. */
const gatherMs = 100;
const answersPerStatement = 64;
const sweepEveryMs = 2000;

/** A receipt that was made before this moment has expired. */
export const receiptCutoff = (): number => Date.now() - receiptLifeMs;

export const keyInUse = (): WikiError =>
  new WikiError('invalid', 'A write with this Idempotency-Key has been stored already.');

/** The time of the newest answer that is one too many. */
const answerCutoff = `(SELECT time FROM tbitems_receipts WHERE data IS NOT NULL
  ORDER BY time DESC LIMIT 1 OFFSET ${mostAnswers})`;

/**
 * Receipts in a table that both stores keep. A commit makes a receipt, and its answer is added a moment later, since
 * only then is it known.
 */
export class SqlReceipts implements Receipts {
  readonly #database: ReceiptDatabase;
  readonly #onError: (error: unknown) => void;
  /** The receipts whose answers are yet to be stored, by key. */
  readonly #waiting = new Map<string, Receipt>();
  #storing: Promise<void> | undefined;
  #sweptAt = 0;

  constructor(database: ReceiptDatabase, onError: (error: unknown) => void) {
    this.#database = database;
    this.#onError = onError;
  }

  get areKept(): boolean {
    return this.#database.keepsReceipts;
  }

  async find(key: string): Promise<Receipt | undefined> {
    const waiting = this.#waiting.get(key);
    if (waiting || !(await this.#database.hasTable())) return waiting;
    const [row] = await this.#database.read<Omit<Receipt, 'answer'> & { data: Buffer | null }>(
      `SELECT key, fingerprint, notes, rev, time, data FROM tbitems_receipts
       WHERE key = $1 AND time >= $2 AND (rev IS NULL OR rev <= (SELECT last FROM tbitems_state))`,
      [key, receiptCutoff()],
    );
    if (!row) return undefined;
    const { data, ...receipt } = row;
    return { ...receipt, answer: data ?? undefined };
  }

  keepAnswer(request: KeyedRequest, rev: number | null, answer: Buffer): void {
    const fits = answer.length <= longestAnswerBytes;
    if (fits) this.#waiting.set(request.key, { ...request, rev, time: Date.now(), answer });
    this.#storing ??= this.#storeWaiting();
  }

  /** Resolves when the answers so far have been stored. */
  async idle(): Promise<void> {
    await this.#storing;
  }

  async #storeWaiting(): Promise<void> {
    do {
      if (this.#waiting.size < answersPerStatement) await new Promise((resolve) => setTimeout(resolve, gatherMs));
      const receipts = [...this.#waiting.values()].slice(0, answersPerStatement);
      try {
        if (receipts.length > 0) await this.#store(receipts);
        await this.#sweep();
      } catch (error) {
        this.#onError(error);
      }
      for (const { key } of receipts) this.#waiting.delete(key);
    } while (this.#waiting.size > 0);
    this.#storing = undefined;
  }

  /** A write that changed nothing had no commit, so its receipt is made here. */
  async #store(receipts: readonly Receipt[]): Promise<void> {
    const values = receipts.map((kept) => [kept.key, kept.fingerprint, kept.notes, kept.rev, kept.time, kept.answer]);
    const rows = values.map((row, index) => `(${row.map((_, column) => `$${index * row.length + column + 1}`)})`);
    await this.#database.writeUnflushed(
      `INSERT INTO tbitems_receipts AS kept VALUES ${rows}
       ON CONFLICT (key) DO UPDATE SET data = excluded.data WHERE kept.rev = excluded.rev AND kept.data IS NULL`,
      values.flat(),
    );
  }

  /**
   * Removes expired receipts, and all but the newest answers. A receipt without a revision is nothing but its answer.
   */
  async #sweep(): Promise<void> {
    if (Math.abs(Date.now() - this.#sweptAt) < sweepEveryMs) return;
    this.#sweptAt = Date.now();
    const { writeUnflushed } = this.#database;
    await writeUnflushed('DELETE FROM tbitems_receipts WHERE time < $1', [receiptCutoff()]);
    const isSurplus = `data IS NOT NULL AND time <= ${answerCutoff}`;
    await writeUnflushed(`DELETE FROM tbitems_receipts WHERE ${isSurplus} AND rev IS NULL`);
    await writeUnflushed(`UPDATE tbitems_receipts SET data = NULL WHERE ${isSurplus} AND rev IS NOT NULL`);
  }
}
