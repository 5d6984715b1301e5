import { quote, WikiError } from '../errors.js';
import type { Limits } from '../limits.js';
import { keyInUse } from './history/sql-receipts.js';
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

/** How long a write waits for a page that another program keeps changing. */
export const longestWaitForStillMs = 5000;

export const keepsChanging = (page: string): WikiError =>
  new WikiError('unavailable', `${quote(page)} keeps being changed by someone else. Try again when it is still.`, {
    resource: page,
  });

export const unreadableFolder = (name: string): WikiError =>
  new WikiError(
    'forbidden',
    `${name === '' ? "The wiki's folder" : `The folder ${quote(name)}`} cannot be read, so its pages are left out. ` +
      "Give tbitems' user the permission to read it.",
    { resource: name === '' ? undefined : `${name}/` },
  );

export const openedReadOnly = (): WikiError =>
  new WikiError('read_only', 'This wiki was opened read-only. Open it without that option to change it.');

export const storeClosed = (): WikiError => new WikiError('unavailable', 'This wiki has been closed.');

/** Refuses what no store takes. */
export function checkTransactions(transactions: readonly Transaction[], limits: Limits): void {
  const keys = transactions.flatMap(({ request }) => request?.key ?? []);
  if (keys.length > 1 && new Set(keys).size < keys.length) throw keyInUse();
  for (const { changes } of transactions) {
    for (const { page, after } of changes) {
      checkPageName(page);
      if (after && after.length > limits.pageBytes) throw pageTooLarge(page, after.length, limits.pageBytes);
    }
  }
}
