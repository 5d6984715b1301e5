import { type Data, getKey, isRecord } from '../formats/core/data.js';
import { type Edit, type Item, readPages, type Wiki } from '../items/index.js';
import { requests, skipFaulty } from './queries.js';
import { updateRecord } from './record-pages.js';

const longestRunHours = 12;

/** `YYYY-MM-DD_HH:MM:SS.cc`, in UTC. */
const timestampOf = (ms: number): string => new Date(ms).toISOString().slice(0, 22).replace('T', '_');

let lastHundredth = 0;

/** The present time, but never the same twice, so that ids sort in the order of arrival. */
export function nextTimestamp(): string {
  lastHundredth = Math.max(Math.floor(Date.now() / 10), lastHundredth + 1);
  return timestampOf(lastHundredth * 10);
}

/** The moment that a `start_time` names, or NaN. A time without an offset is in UTC. */
function momentOf(startTime: Data | undefined): number {
  const form = /^(\d{4}-\d\d-\d\d)[T_ ](\d\d:\d\d:\d\d)(?:\.\d+)?(?:Z|([+-]\d\d):?(\d\d))?$/;
  const [, day, time, hours = '+00', minutes = '00'] = (typeof startTime === 'string' && form.exec(startTime)) || [];
  return day === undefined ? Number.NaN : Date.parse(`${day}T${time}${hours}:${minutes}`);
}

function isOverdue(request: Item): boolean {
  const data = request.body.data();
  if (!isRecord(data) || getKey(data, 'state') !== 'running') return false;
  return Date.now() - momentOf(getKey(data, 'start_time')) > longestRunHours * 3_600_000;
}

/** Makes an error of every request that has been running for too long. The server does this, so it has no author. */
export async function expireRequests(wiki: Wiki): Promise<void> {
  const pages = (await wiki.pages()).filter((page) => requests.name.test(page));
  const overdue = await readPages(wiki, pages, isOverdue, skipFaulty);
  for (const page of pages.filter((_, index) => overdue[index])) {
    const changes = new Map([
      ['state', 'error'],
      ['reason', `The request timed out: it was not done within ${longestRunHours} hours of its start.`],
      ['done_time', timestampOf(Date.now())],
    ]);
    const decide = async (): Promise<Edit[]> => {
      // The lab may have reported its result since the page was read.
      const request = await wiki.page(page);
      return request && isOverdue(request) ? updateRecord(request, changes) : [];
    };
    await wiki.write(decide, { message: 'Fuego: the request timed out' }).catch((error) => skipFaulty(page, error));
  }
}
