import pg from 'pg';
import { WikiError } from '../../errors.js';

const unreachable = (why: string): WikiError =>
  new WikiError('unavailable', `The database is not answering (${why}). Try again; tbitems reconnects by itself.`);

/** Explains a failure of the driver. Its network errors are not quoted, as they can hold parts of the store's URL. */
export function explain(error: unknown): WikiError {
  if (!(error instanceof pg.DatabaseError)) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (message.startsWith('SASL'))
      return new WikiError('unavailable', 'The database wants a password. Put it in the URL.');
    if (message.includes('SSL')) return unreachable('TLS was refused; check sslmode in the URL');
    return unreachable(code ?? (/timeout/i.test(message) ? 'no reply in time' : 'the connection was lost'));
  }
  const { code = '', message } = error;
  const because = (kind: WikiError['code'], mend: string): WikiError =>
    new WikiError(kind, `The database refused: ${message}. ${mend}`);
  // The classes of codes are in the appendix "PostgreSQL Error Codes" of its manual.
  if (/^(28|3D)/.test(code)) return because('unavailable', "Check the user, password and database in the store's URL.");
  if (/^(08|57|40|55P03|53300|25P03)/.test(code)) return unreachable(message);
  if (code === '25006') return because('read_only', 'Connect to the primary server.');
  if (code === '42501') return because('read_only', "Grant that right to the user in the store's URL.");
  if (code === '22P05') return because('bad_request', 'Create the database with the encoding UTF8.');
  return because('storage_failed', "See the database's log.");
}
