import { hasCode, WikiError } from '../errors.js';
import { type Data, type DataRecord, getKey, isRecord, scalarText } from '../formats/core/data.js';
import { readPages, type Wiki } from '../items/index.js';
import type { FuegoForm } from './fuego-form.js';

/** One kind of record, as queries see it. */
interface Listing {
  /** Fits the names of its pages. The group `id` is the line in the list, and the others are fields. */
  readonly name: RegExp;
  /** The fields in a page's data. */
  fields?(data: DataRecord): Data | undefined;
  /** For an id that can be split in more than one way: the fields, as far as the data settles them. */
  readonly unclear?: { readonly id: RegExp; settle(id: string, fields: DataRecord): DataRecord };
}

export const boards: Listing = { name: /^boards\/board-(?<id>(?<host>[^/:]+):(?<board>[^/]+))\.json$/ };

export const requests: Listing = {
  name: /^requests\/(?<id>(?<request_id>request-[^/]{22}-(?<host>[^/:]+):(?<board>[^/]+)))\.json$/,
};

export const runs: Listing = {
  name: /^runs\/(?<id>run-[^/]*-on-(?<host>[^/:]+):(?<board>[^/:]+))\.json$/,
  fields: (data) => getKey(data, 'metadata'),
  unclear: {
    id: /-on-.*-on-/,
    settle: (id, { host_name: host }): DataRecord => (id.includes(`-on-${host}:`) ? { host: host ?? null } : {}),
  },
};

export const tests: Listing = {
  name: /^tests\/(?<id>(?<name>[^/]+)-(?<version>[^/-]+)-(?<fuego_release>[^/-]+))\.yaml$/,
  unclear: {
    id: /-.*-.*-/,
    settle: (id, { name }): DataRecord =>
      typeof name === 'string' && id.startsWith(`${name}-`)
        ? { name, version: id.slice(name.length + 1, id.lastIndexOf('-')) }
        : {},
  },
};

/** Exact, `*`, `pre*`, `*suf` or `*mid*`. Only `*` fits a field that the record lacks. */
function fits(pattern: string, value: Data | undefined): boolean {
  const text = value === undefined ? undefined : scalarText(value);
  if (pattern === '*' || pattern === text) return true;
  if (text === undefined) return false;
  if (!pattern.startsWith('*')) return pattern.endsWith('*') && text.startsWith(pattern.slice(0, -1));
  return pattern.endsWith('*') ? text.includes(pattern.slice(1, -1)) : text.endsWith(pattern.slice(1));
}

/** The sorted ids of the records that meet every criterion. A page is read only if its name does not tell. */
export async function query(wiki: Wiki, listing: Listing, form: FuegoForm): Promise<string[]> {
  const criteria = [...form].filter(([, pattern]) => pattern !== '*');
  const meetsAll = (fields: DataRecord): boolean => criteria.every(([key, it]) => fits(it, getKey(fields, key)));
  const ids: string[] = [];
  const unsettled: string[] = [];
  for (const page of await wiki.pages()) {
    const { id, ...named } = listing.name.exec(page)?.groups ?? {};
    if (id === undefined) continue;
    if (criteria.length > 0 && listing.unclear?.id.test(id)) unsettled.push(page);
    else if (meetsAll(named)) ids.push(id);
    else if (criteria.every(([key, it]) => !Object.hasOwn(named, key) || fits(it, named[key]))) unsettled.push(page);
  }
  const idIfMet = (page: string, data: Data): string | undefined => {
    const { id = '', ...named } = listing.name.exec(page)?.groups ?? {};
    const inner = isRecord(data) && listing.fields ? listing.fields(data) : data;
    const fields = isRecord(inner) ? inner : {};
    const settled = listing.unclear?.id.test(id) ? listing.unclear.settle(id, fields) : {};
    return meetsAll({ ...fields, ...named, ...settled }) ? id : undefined;
  };
  const read = await readPages(wiki, unsettled, (page) => idIfMet(page.pageName, page.body.data()), skipUnreadable);
  return [...ids, ...read.filter((id) => id !== undefined)].sort();
}

/** One damaged record must not stop every lab's polling. */
function skipUnreadable(_page: string, error: unknown): undefined {
  if (!(error instanceof WikiError) || hasCode(error, 'unavailable')) throw error;
}
