import type { Problem } from '../../../errors.js';
import { type DataRecord, isRecord } from '../../../formats/core/data.js';
import type { Item } from '../../../items/index.js';
import { readInSlices } from '../../../memory/heap-guard.js';
import type { TabledRecord } from '../../../tables/index.js';
import type { Visit } from '../visit.js';

/** A record on a screen of its own. */
export interface ShownRecord {
  readonly item: Item;
  readonly data: DataRecord;
  /** Undefined if it belongs to no table, or if that is not known yet. */
  readonly tabled: TabledRecord | undefined;
  /** The tables that may have the record, but cannot be read. */
  readonly problems: readonly Problem[];
  /** Set if the search for its table is still under way. */
  readonly isPending: boolean;
}

/** The first search for a record's table reads the whole wiki. A screen that is only read waits this long for it. */
const patienceMs = 150;

/** Whether an item is shown as a record: a page or a row with fields, or a mapping inside data. */
export function isRecordItem(item: Item): boolean {
  const { kind, body, definition } = item;
  if (item.isBinary || body.shape !== 'record' || body.broken || item.conflicts.length > 0) return false;
  return kind === 'page' || (kind !== 'block' && !definition.prose);
}

export function dataOf(item: Item): DataRecord {
  const data = item.body.data();
  return isRecord(data) ? data : {};
}

/** Finds the table of a record. A search that is not waited for goes on, so that the next one is quick. */
export async function showRecord(visit: Visit, item: Item, patience: 'wait' | 'hurry'): Promise<ShownRecord> {
  const search = Promise.all([visit.tables.singleRecords(), visit.links.tablesShowing(item.pageName)]).then(
    ([records, blocks]) => records.tableOf(item, blocks),
  );
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<undefined>((resolve) => {
    if (patience === 'hurry') timer = setTimeout(() => resolve(undefined), patienceMs);
  });
  const answer = await Promise.race([search, timeout]).finally(() => clearTimeout(timer));
  const read = await readInSlices(item.readData());
  const data = isRecord(read) ? read : {};
  return { item, data, tabled: answer?.found, problems: answer?.problems ?? [], isPending: !answer };
}
