import { quote } from '../../errors.js';
import { finish } from '../../formats/core/chunks/steps.js';
import { renamesOf } from '../history/renames.js';
import type { Sql } from '../history/sql-history.js';
import { keyInUse, receiptCutoff } from '../history/sql-receipts.js';
import { actionOf, snapshotOf, storableText } from '../history/stored-snapshot.js';
import { type NetChange, netChanges } from '../net-changes.js';
import { PageChanged, type Transaction } from '../page-store.js';
import { cannotWrite } from '../refusals.js';
import { digestOf } from './digest.js';
import { channel } from './postgres-schema.js';

/** A row to insert: its small columns, and one that may be large. */
interface Row {
  readonly columns: object;
  readonly data: Buffer | null;
}

const mostBytesPerStatement = 8 * 1024 * 1024;

/** The slice of parameter `$2` that belongs to a row. */
const rowData = 'substring($2::bytea FROM start + 1 FOR length)';

const insertSnapshots = `
  INSERT INTO tbitems_snapshots SELECT page, rev, action, cost, resources, ${rowData} FROM json_to_recordset($1)
  AS given (page text, rev bigint, action text, cost integer, resources text, start integer, length integer)`;

const upsertPages = `
  INSERT INTO tbitems_pages (page, cost, bytes) SELECT page, cost, ${rowData}
  FROM json_to_recordset($1) AS given (page text, cost integer, start integer, length integer)
  ON CONFLICT (page) DO UPDATE SET cost = excluded.cost, bytes = excluded.bytes`;

const insertRenames = `
  INSERT INTO tbitems_renames SELECT rev, "to", "from"
  FROM json_to_recordset($1) AS given (rev bigint, "from" text, "to" text)`;

/** Answers with the keys that were free: those without a receipt, or with one that has expired. */
const insertReceipts = `
  INSERT INTO tbitems_receipts AS kept SELECT key, fingerprint, notes, rev, $2::bigint, NULL
  FROM json_to_recordset($1) AS given (key text, fingerprint text, notes text, rev bigint)
  ON CONFLICT (key) DO UPDATE SET (fingerprint, notes, rev, time, data) =
    (excluded.fingerprint, excluded.notes, excluded.rev, excluded.time, NULL)
  WHERE kept.time < $3 RETURNING key`;

/** The one row of state is locked until the commit, so revisions become visible in the order of their numbers. */
const takeRevisions = `
  WITH state AS (UPDATE tbitems_state SET last = last + $1 RETURNING last - $1 AS previous),
  added AS (
    INSERT INTO tbitems_revisions SELECT previous + position, clock_timestamp(), author, message, 'write'
    FROM state, unnest($2::text[], $3::text[]) WITH ORDINALITY AS given (author, message, position)
  )
  SELECT previous, pg_notify('${channel}', '') FROM state`;

/** Sends the large values as one binary parameter. In an array they would travel as text of twice the size. */
async function insert(sql: Sql, statement: string, rows: readonly Row[]): Promise<void> {
  let batch: object[] = [];
  let buffers: Buffer[] = [];
  let size = 0;
  for (const [index, { columns, data }] of rows.entries()) {
    batch.push({ ...columns, start: size, length: data?.length });
    if (data) buffers.push(data);
    size += data?.length ?? 0;
    if (size < mostBytesPerStatement && index < rows.length - 1) continue;
    await sql(statement, [JSON.stringify(batch), Buffer.concat(buffers)]);
    batch = [];
    buffers = [];
    size = 0;
  }
}

/** Checks that the pages are what the changes build on, and answers with the cost of each one's newest snapshot. */
async function checkBases(sql: Sql, digests: ReadonlyMap<string, string | undefined>): Promise<Map<string, number>> {
  const rows = await sql<{ page: string; cost: number; digest: string }>(
    "SELECT page, cost, encode(digest, 'base64') AS digest FROM tbitems_pages WHERE page = ANY ($1)",
    [[...digests.keys()]],
  );
  const stored = new Map(rows.map(({ page, digest }) => [page, digest]));
  for (const [page, digest] of digests) if (stored.get(page) !== digest) throw new PageChanged(page);
  return new Map(rows.map(({ page, cost }) => [page, cost]));
}

/** A database could hold both `a` and `a/b`, but such a wiki could not be exported. */
async function checkNewNames(sql: Sql, changes: readonly NetChange[]): Promise<void> {
  const created = changes.filter(({ before, after }) => after && !before).map(({ page }) => page);
  if (created.length === 0) return;
  // In byte order 0 follows the slash, so the first range is all that lies inside a folder.
  const [clash] = await sql<{ page: string; other: string }>(
    `SELECT created AS page, other FROM unnest($1::text[]) created, string_to_array(created, '/') parts, LATERAL (
       (SELECT page AS other FROM tbitems_pages WHERE page > created || '/' AND page < created || '0' ORDER BY page LIMIT 1)
       UNION ALL SELECT page FROM tbitems_pages WHERE page = ANY (ARRAY(
         SELECT array_to_string(parts[1:depth], '/') FROM generate_series(1, cardinality(parts) - 1) depth))
     ) found LIMIT 1`,
    [created],
  );
  if (clash) {
    throw cannotWrite(clash.page, `with ${quote(clash.other)}, one name would be a page and a folder. Choose another`);
  }
}

async function addReceipts(sql: Sql, transactions: readonly Transaction[], previous: number): Promise<void> {
  const receipts = transactions.flatMap(({ request }, index) =>
    request ? [{ ...request, rev: previous + 1 + index }] : [],
  );
  if (receipts.length === 0) return;
  const added = await sql(insertReceipts, [JSON.stringify(receipts), Date.now(), receiptCutoff()]);
  if (added.length < receipts.length) throw keyInUse();
}

/** The snapshots of the transactions. It brings `costs` up to date as it goes. */
function snapshotRows(transactions: readonly Transaction[], previous: number, costs: Map<string, number>): Row[] {
  return transactions.flatMap(({ changes }, index) =>
    changes
      .filter(({ before, after }) => before || after)
      .map((change) => {
        const { page, resources } = change;
        const { cost, data } = finish(snapshotOf(change, costs.get(page) ?? 0));
        costs.set(page, cost);
        const rev = previous + 1 + index;
        return { columns: { page, rev, action: actionOf(change), cost, resources: JSON.stringify(resources) }, data };
      }),
  );
}

/** Does the part of a commit that needs no lock, and answers with the rest, which runs in a database transaction. */
export function prepareCommit(
  transactions: readonly Transaction[],
  keepsRenames: boolean,
): (sql: Sql) => Promise<number[]> {
  const changes = netChanges(transactions);
  const digests = new Map(changes.map(({ page, before }) => [page, before && digestOf(before)]));
  const authors = transactions.map(({ author }) => storableText(author));
  const messages = transactions.map(({ message }) => storableText(message));
  const deleted = changes.filter(({ after }) => !after).map(({ page }) => page);

  return async (sql) => {
    const [state] = await sql<{ previous: number }>(takeRevisions, [transactions.length, authors, messages]);
    const { previous } = state as { previous: number };
    await addReceipts(sql, transactions, previous);
    const costs = await checkBases(sql, digests);
    const renames = keepsRenames ? renamesOf(transactions, previous + 1) : [];
    if (renames.length > 0) await sql(insertRenames, [JSON.stringify(renames)]);
    await insert(sql, insertSnapshots, snapshotRows(transactions, previous, costs));
    const pages = changes.flatMap(({ page, after }) =>
      after ? { columns: { page, cost: costs.get(page) }, data: after } : [],
    );
    await insert(sql, upsertPages, pages);
    if (deleted.length > 0) await sql('DELETE FROM tbitems_pages WHERE page = ANY ($1)', [deleted]);
    await checkNewNames(sql, changes);
    return transactions.map((_, index) => previous + 1 + index);
  };
}
