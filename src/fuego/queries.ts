import { hasCode, WikiError } from '../errors.js';
import { type Data, type DataRecord, getKey, isRecord, scalarText } from '../formats/core/data.js';
import { readPages, type Wiki } from '../items/index.js';
import type { FuegoForm } from './fuego-form.js';

/** One kind of record, as queries see it. */
interface Listing {
  /** Matches the names of its pages. The group `id` is the line in the list, and the others are fields. */
  readonly name: RegExp;
  /** The fields in a page's data. */
  fields?(data: DataRecord): Data | undefined;
  /** For an id that can be split in more than one way: the fields, as far as the data settles them. */
  readonly ambiguous?: { readonly id: RegExp; settle(id: string, fields: DataRecord): DataRecord };
}

export const boards: Listing = { name: /^boards\/board-(?<id>(?<host>[^/:]+):(?<board>[^/]+))\.json$/ };

export const requests: Listing = {
  name: /^requests\/(?<id>(?<request_id>request-[^/]{22}-(?<host>[^/:]+):(?<board>[^/]+)))\.json$/,
};

export const runs: Listing = {
  name: /^runs\/(?<id>run-[^/]*-on-(?<host>[^/:]+):(?<board>[^/:]+))\.json$/,
  fields: (data) => getKey(data, 'metadata'),
  ambiguous: {
    id: /-on-.*-on-/,
    settle: (id, { host_name: host }): DataRecord => (id.includes(`-on-${host}:`) ? { host: host ?? null } : {}),
  },
};

export const tests: Listing = {
  name: /^tests\/(?<id>(?<name>[^/]+)-(?<version>[^/-]+)-(?<fuego_release>[^/-]+))\.yaml$/,
  ambiguous: {
    id: /-.*-.*-/,
    settle: (id, { name }): DataRecord =>
      typeof name === 'string' && id.startsWith(`${name}-`)
        ? { name, version: id.slice(name.length + 1, id.lastIndexOf('-')) }
        : {},
  },
};

export const binaryTests: Listing = {
  name: /^binary-packages\/(?<id>(?<toolchain>[^/]+?)-(?<name>(?:Functional|Benchmark)\.[^/]+))\.json$/,
};

/** A pattern is an exact value, `*`, `pre*`, `*suf` or `*mid*`. Only `*` fits a field that the record lacks. */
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
  const meetsAll = (fields: DataRecord): boolean =>
    criteria.every(([key, pattern]) => fits(pattern, getKey(fields, key)));
  const contradicts = (named: Record<string, string>): boolean =>
    criteria.some(([key, pattern]) => Object.hasOwn(named, key) && !fits(pattern, named[key]));

  const ids: string[] = [];
  const pagesToRead: string[] = [];
  for (const page of await wiki.pages()) {
    const { id, ...named } = listing.name.exec(page)?.groups ?? {};
    if (id === undefined) continue;
    if (criteria.length > 0 && listing.ambiguous?.id.test(id)) pagesToRead.push(page);
    else if (meetsAll(named)) ids.push(id);
    else if (!contradicts(named)) pagesToRead.push(page);
  }

  const idIfMet = (page: string, data: Data): string | undefined => {
    const { id = '', ...named } = listing.name.exec(page)?.groups ?? {};
    const inner = isRecord(data) && listing.fields ? listing.fields(data) : data;
    const fields = isRecord(inner) ? inner : {};
    const settled = listing.ambiguous?.id.test(id) ? listing.ambiguous.settle(id, fields) : {};
    return meetsAll({ ...fields, ...named, ...settled }) ? id : undefined;
  };
  const read = await readPages(wiki, pagesToRead, (page) => idIfMet(page.pageName, page.body.data()), skipFaulty);
  return [...ids, ...read.filter((id) => id !== undefined)].sort();
}

/** One damaged record must not stop every lab's polling. */
export function skipFaulty(_page: string, error: unknown): undefined {
  if (!(error instanceof WikiError) || hasCode(error, 'unavailable')) throw error;
}
