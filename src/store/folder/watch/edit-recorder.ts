import type { TimeSlice } from '../../../time-slice.js';
import type { DiskEdits } from '../commit/disk-edits.js';
import { knownPages } from '../commit/moved-files.js';
import type { PageIndex } from '../read/page-index.js';
import type { Ledger } from '../state/ledger.js';
import type { WikiState } from '../state/wiki-state.js';

const pagesPerStep = 250;

/**
 * Has edits on disk recorded in the background. It passes pages to `DiskEdits` as they change. It also surveys all
 * pages once, to find the edits that were made while no process was watching.
 */
export class EditRecorder {
  /** Resolves when the first survey has ended, or cannot be made. */
  readonly surveyed: Promise<void>;
  #endSurvey = (): void => {};
  readonly #state: WikiState;
  readonly #index: PageIndex;
  readonly #diskEdits: DiskEdits;
  readonly #waiting = new Set<string>();
  /** The reported pages that are being recorded at this moment. */
  #underWay: readonly string[] = [];
  /** A new ledger, as after `.tbitems` was deleted, gets a survey of its own. */
  #survey: { ledger: Ledger; batches: Iterator<readonly string[]> | undefined } | undefined;
  /** After a fault, such as a full disk, the same pages are tried again before the survey moves on. */
  #failing = false;

  constructor(state: WikiState, index: PageIndex, diskEdits: DiskEdits) {
    this.surveyed = new Promise((resolve) => {
      this.#endSurvey = resolve;
    });
    this.#state = state;
    this.#index = index;
    this.#diskEdits = diskEdits;
  }

  /** The pages that were reported, and may not have been recorded yet. */
  get unrecorded(): string[] {
    return [...this.#underWay, ...this.#waiting];
  }

  add(pages: Iterable<string>): void {
    for (const page of pages) this.#waiting.add(page);
  }

  /** Does the next bit of work, and answers whether more is left. */
  async step(timeSlice: TimeSlice): Promise<boolean> {
    let more = false;
    try {
      more = await this.#record(timeSlice);
      return more;
    } finally {
      if (!more) this.#endSurvey();
    }
  }

  async #record(timeSlice: TimeSlice): Promise<boolean> {
    const ledger =
      (await this.#state.readableLedger()) ?? (await this.#state.withWriteLockIfWritable(async (created) => created));
    if (!ledger) return false;
    if (this.#survey?.ledger !== ledger) {
      // The survey would meet the two ends of a move in different batches, so moves are looked for first.
      if (await this.#isAnyPageGone(ledger, timeSlice)) await this.#diskEdits.recordMoves(undefined, timeSlice);
      this.#survey = { ledger, batches: this.#batches(ledger) };
    }
    const survey = this.#survey;
    const batch = this.#failing ? undefined : survey.batches?.next();
    const pages = [...this.#waiting, ...(batch?.value ?? [])];
    this.#underWay = [...this.#waiting];
    this.#waiting.clear();
    try {
      await this.#diskEdits.record(pages, timeSlice, true);
      this.#failing = false;
    } catch (error) {
      this.#failing = true;
      this.add(pages);
      throw error;
    } finally {
      this.#underWay = [];
    }
    if (batch?.done) {
      await this.#state.withWriteLockIfWritable(
        async (locked) => locked === ledger && locked.atomically(() => locked.markSurveyed()),
      );
      survey.batches = undefined;
    }
    return survey.batches !== undefined;
  }

  async #isAnyPageGone(ledger: Ledger, timeSlice: TimeSlice): Promise<boolean> {
    for (const page of knownPages(ledger)) {
      if (!this.#index.has(page)) return true;
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    return false;
  }

  /** The pages on disk, then those that only history knows. */
  *#batches(ledger: Ledger): Generator<readonly string[]> {
    const names = this.#index.names.all;
    for (let start = 0; start < names.length; start += pagesPerStep) yield names.slice(start, start + pagesPerStep);
    for (let known = ledger.pagesAfter('', pagesPerStep); known.length > 0; ) {
      yield known.filter((page) => !this.#index.has(page));
      known = ledger.pagesAfter(known.at(-1) as string, pagesPerStep);
    }
  }
}
