import pg from 'pg';
import { WikiError } from '../../../errors.js';
import { tlsAdvice, tlsFault } from './tls-errors.js';

export const readOnlyTransaction = '25006';
export const lockNotAvailable = '55P03';

/** The code of an error that the database itself sent. */
export const sqlStateOf = (error: unknown): string | undefined =>
  error instanceof pg.DatabaseError ? error.code : undefined;

export const schemaAdvice = "Leave options out of the store's URL, and choose the schema with ?schema=NAME.";

export const outcomeUnknown = (): WikiError =>
  new WikiError(
    'unavailable',
    'The database was lost just as the write was being stored, so it may or may not be there. Read before you repeat it.',
  );

export const lockStaysTaken = (timeoutMs: number): WikiError =>
  new WikiError(
    'unavailable',
    `Other sessions of the database have held this wiki's lock for over ${timeoutMs / 1000} s, so nothing was written. ` +
      'Try again. To end the session of a stalled server that connects as another user, this user needs ' +
      'pg_read_all_stats and pg_signal_backend.',
  );

const unreachable = (why: string): WikiError =>
  new WikiError('unavailable', `The database is not answering (${why}). Try again; tbitems reconnects by itself.`);

/** Explains a failure of the driver. Its network errors are not quoted, as they can hold parts of the store's URL. */
export function explainDatabaseError(error: unknown): WikiError {
  if (!(error instanceof pg.DatabaseError)) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (message.startsWith('SASL'))
      return new WikiError('unavailable', 'The database wants a password. Put it in the URL.');
    const fault = tlsFault(code ?? '', message);
    if (fault) return new WikiError('unavailable', `TLS with the database failed${code ? ` (${code})` : ''}. ${fault}`);
    return unreachable(code ?? (/timeout/i.test(message) ? 'no reply in time' : 'the connection was lost'));
  }
  const { code = '', message } = error;
  const because = (kind: WikiError['code'], mend: string): WikiError =>
    new WikiError(kind, `The database refused: ${message}. ${mend}`);
  // PgBouncer has one code for all of its refusals.
  if (/^unsupported startup parameter.*options/.test(message)) return because('bad_request', schemaAdvice);
  const advice = /^(28|08P01)/.test(code) && tlsAdvice(message);
  if (advice) return because('unavailable', advice);
  // The classes of codes are in the appendix "PostgreSQL Error Codes" of its manual.
  if (/^(28|3D)/.test(code)) return because('unavailable', "Check the user, password and database in the store's URL.");
  if (/^(08|57|40|55P03|53300|25P03)/.test(code)) return unreachable(message);
  if (code === readOnlyTransaction) return because('read_only', 'Connect to the primary server.');
  if (code === '42501') return because('read_only', "Grant that right to the user in the store's URL.");
  if (code === '3F000') return because('not_found', "Create the schema, or correct its name in the store's URL.");
  if (code === '22P05') return because('bad_request', 'Create the database with the encoding UTF8.');
  return because('storage_failed', "See the database's log.");
}
