const firstReservationMs = 20;
const longestReservationMs = 3000;

/**
 * A writer that lost a page to another must stage its write again, and by then a busy rival has changed the page once
 * more. So that this cannot go on for ever, a store that keeps losing holds the write lock for its next attempt.
 */
export class Contention {
  #losses = 0;

  /** Answers for how many milliseconds to hold the lock: none at first, and longer with each loss in a row. */
  lost(): number {
    this.#losses += 1;
    return this.#losses < 2 ? 0 : Math.min(firstReservationMs * 2 ** (this.#losses - 2), longestReservationMs);
  }

  won(): void {
    this.#losses = 0;
  }
}
