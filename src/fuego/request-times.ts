import { type Data, getKey, isRecord } from '../formats/core/data.js';
import { type Edit, type Item, readPages, type Wiki } from '../items/index.js';
import { Mutex } from '../mutex.js';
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

/** The moment after which a request is overdue, or NaN if it is not running or has no such moment. */
function deadlineOf(request: Item): number {
  const data = request.body.data();
  if (!isRecord(data) || getKey(data, 'state') !== 'running') return Number.NaN;
  return momentOf(getKey(data, 'start_time')) + longestRunHours * 3_600_000;
}

const isOverdue = (request: Item): boolean => Date.now() > deadlineOf(request);

/** The deadlines of a wiki's requests. Labs poll all day, so a request is read only when it is new or has changed. */
class Deadlines {
  readonly #byPage = new Map<string, number>();
  /** Callers take turns, so that a request is not read by all who wait, and none of them misses it. */
  readonly #mutex = new Mutex();
  /** The pages that have changed since the last look began. */
  #changed: Set<string> | undefined;

  constructor(private readonly wiki: Wiki) {}

  overduePages(): Promise<string[]> {
    return this.#mutex.run(async () => {
      await this.#forgetChanged();
      const pages = (await this.wiki.pages()).filter((page) => requests.name.test(page));
      const unread = pages.filter((page) => !this.#byPage.has(page));
      const deadlines = await readPages(this.wiki, unread, deadlineOf, skipFaulty);
      for (const [index, page] of unread.entries()) {
        const deadline = deadlines[index];
        if (deadline !== undefined) this.#byPage.set(page, deadline);
      }
      const now = Date.now();
      return pages.filter((page) => now > (this.#byPage.get(page) ?? Number.NaN));
    });
  }

  async #forgetChanged(): Promise<void> {
    const changed = this.#changed ?? new Set<string>();
    if (!this.#changed) {
      // The watch ends when the wiki is closed.
      await this.wiki.watch((pages) => {
        for (const page of pages) if (requests.name.test(page)) changed.add(page);
      });
      this.#changed = changed;
    }
    for (const page of changed) this.#byPage.delete(page);
    changed.clear();
  }
}

const deadlinesByWiki = new WeakMap<Wiki, Deadlines>();

/** Makes an error of every request that has been running for too long. The server does this, so it has no author. */
export async function expireRequests(wiki: Wiki): Promise<void> {
  const deadlines = deadlinesByWiki.get(wiki) ?? new Deadlines(wiki);
  deadlinesByWiki.set(wiki, deadlines);
  for (const page of await deadlines.overduePages()) {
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
