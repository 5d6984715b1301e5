import type { Sql } from '../history/sql-history.js';
import type { PageStatus } from '../page-store.js';

/**
 * The sizes of pages, and the times of their newest revisions.
 * @param revisionTime the SQL that gives the time of the revision `r` as text
 */
export async function statusOfRows(
  sql: Sql,
  pages: readonly string[],
  revisionTime: string,
): Promise<Map<string, PageStatus>> {
  const rows = await sql<{ page: string; size: number; time: string | null }>(
    `SELECT p.page, octet_length(p.bytes) AS size, ${revisionTime} AS time
     FROM tbitems_pages p
     LEFT JOIN tbitems_revisions r ON r.rev = (SELECT max(s.rev) FROM tbitems_snapshots s WHERE s.page = p.page)
     WHERE p.page = ANY ($1::text[])`,
    [pages],
  );
  return new Map(rows.map(({ page, size, time }) => [page, { size, time: time ?? undefined }]));
}
