import type { Listener } from '../../listeners.js';
import type { Ledger } from '../state/ledger.js';

/**
 * Tells listeners of the pages of new revisions. A file changes before its revision is in history,
 * so without this a reader of the change feed would look too early, and then never again.
 */
export class RevisionReports {
  readonly #report: Listener;
  #ledger: Ledger | undefined;
  #reported = 0;

  constructor(report: Listener) {
    this.#report = report;
  }

  reportUpTo(ledger: Ledger, rev: number): void {
    const since = this.#ledger === ledger ? this.#reported : ledger.lastAtOpening;
    this.skipTo(ledger, rev);
    if (rev > since) this.#report(ledger.pagesChanged(since, rev));
  }

  skipTo(ledger: Ledger, rev: number): void {
    this.#ledger = ledger;
    this.#reported = rev;
  }
}
