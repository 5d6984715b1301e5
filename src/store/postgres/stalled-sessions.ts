import { hasCode } from '../../errors.js';
import type { Sql } from '../history/sql-history.js';

/*
 * PostgreSQL ends a session that is idle in a transaction for too long. It has no timeout that ends one which waits for
 * the rest of a statement's messages, or for its client to read a reply: `statement_timeout` is ignored in both states.
 * A server that froze just then would keep its locks, so a writer that waits for them ends that session itself.
 */

/** Starts every statement. It tells other servers whose session this is, and when its own server gives up on it. */
export const statementLabel = (timeoutMs: number): string => `/* tbitems timeout=${timeoutMs} */`;

/** A server that knows only schema 1 sends no label. It is known by its name, and is given our own timeout. */
const endStalled = `
  SELECT pg_terminate_backend(pid) FROM pg_stat_activity
  WHERE datname = current_database() AND wait_event_type = 'Client'
    AND clock_timestamp() - state_change > interval '1 millisecond' * coalesce(
      substring(query FROM '^/[*] tbitems timeout=([0-9]+) ')::bigint,
      CASE application_name WHEN 'tbitems' THEN $2::bigint END)
    AND pid = ANY (ARRAY(
      SELECT pid FROM pg_locks WHERE granted AND (relation = to_regclass($1) OR locktype = 'advisory')))`;

/**
 * Ends the sessions of tbitems that hold a lock on the table, or the lock for making tables, and have waited for their
 * server for longer than its timeout. Their transactions roll back, and no write in them was acknowledged. The
 * sessions of people and of other programs are left alone.
 */
export async function endStalledSessions(sql: Sql, table: string, timeoutMs: number): Promise<void> {
  try {
    await sql(endStalled, [table, timeoutMs]);
  } catch (error) {
    // This user may not end that session. The caller's error names the rights, should the lock stay taken.
    if (!hasCode(error, 'read_only')) throw error;
  }
}
