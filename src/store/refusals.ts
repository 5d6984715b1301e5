import { quote, WikiError } from '../errors.js';
import type { Limits } from '../limits.js';
import { checkPageName } from './page-name.js';
import type { Transaction } from './page-store.js';

export const pageTooLarge = (page: string, size: number, limit: number): WikiError =>
  new WikiError(
    'too_large',
    `${quote(page)} takes ${size} bytes, and the limit for a page is ${limit}. Split the page, or raise the limit.`,
    { resource: page, limit },
  );

export const cannotWrite = (page: string, fault: string): WikiError =>
  new WikiError('bad_request', `${quote(page)} cannot be written: ${fault}.`, { resource: page });

export const openedReadOnly = (): WikiError =>
  new WikiError('read_only', 'This wiki was opened read-only. Open it without that option to change it.');

export const storeClosed = (): WikiError => new WikiError('unavailable', 'This wiki has been closed.');

/** Refuses what no store takes. */
export function checkTransactions(transactions: readonly Transaction[], limits: Limits): void {
  for (const { changes } of transactions) {
    for (const { page, after } of changes) {
      checkPageName(page);
      if (after && after.length > limits.pageBytes) throw pageTooLarge(page, after.length, limits.pageBytes);
    }
  }
}
