/* What passes between two threads. Node clones a message, and an object loses its class in that. */

import { deserialize, serialize } from 'node:v8';
import { LosslessNumber } from 'lossless-json';
import { type ErrorCode, type ErrorFacts, WikiError } from '../../errors.js';
import { charsetNamed } from '../../formats/core/charsets/code-pages.js';
import type { Steps } from '../../formats/core/chunks/steps.js';
import { setKey } from '../../formats/core/data.js';
import { areSameRules, type PageRules } from '../../settings/wiki-settings.js';
import { PageSnapshot } from '../model/page-snapshot.js';

export interface ThreadCall {
  readonly moduleUrl: string;
  readonly name: string;
  readonly inputs: unknown;
}

export type ThreadReply =
  | { readonly result: unknown }
  /** A list comes in serialized parts, since cloning a long one would hold the event loop. */
  | { readonly listParts: readonly Uint8Array[] }
  | { readonly refusal: { code: ErrorCode; detail: string; facts: unknown } }
  | { readonly fault: unknown };

const partLength = 1000;

/** @param seen gets each page in the result */
export function packResult(result: unknown, seen: PageSnapshot[]): ThreadReply {
  if (!Array.isArray(result)) return { result: toCloneable(result, seen) };
  const listParts: Uint8Array[] = [];
  for (let start = 0; start < result.length; start += partLength) {
    listParts.push(serialize(toCloneable(result.slice(start, start + partLength))));
  }
  return { listParts };
}

export function packError(error: unknown): ThreadReply {
  if (!(error instanceof WikiError)) return { fault: error };
  return { refusal: { code: error.code, detail: error.message, facts: toCloneable(error.facts) } };
}

/** Returns what the function returned, or throws what it threw. */
export function* unpackReply(reply: ThreadReply): Steps<unknown> {
  if ('fault' in reply) throw reply.fault;
  if ('refusal' in reply) {
    const { code, detail, facts } = reply.refusal;
    throw new WikiError(code, detail, fromCloneable(facts) as ErrorFacts);
  }
  if ('result' in reply) return fromCloneable(reply.result);
  const list: unknown[] = [];
  for (const part of reply.listParts) {
    list.push(...(fromCloneable(deserialize(part)) as unknown[]));
    yield;
  }
  return list;
}

interface CloneablePage {
  readonly page: string;
  readonly bytes: Uint8Array;
  readonly nesting: number;
  readonly rules: Omit<PageRules, 'charset'>;
  readonly charsetName: string | undefined;
}

/**
 * An instance of a class becomes a map from the name of that class. No data of a user's can pass for a map.
 * @param seen gets each page in the value
 */
export function toCloneable(value: unknown, seen: PageSnapshot[] = []): unknown {
  if (value instanceof LosslessNumber) return new Map([['LosslessNumber', value.value]]);
  if (!(value instanceof PageSnapshot)) return mapMembers(value, (member) => toCloneable(member, seen));
  seen.push(value);
  const { page, bytes, source } = value;
  const { charset, ...rules } = value.rules;
  const cloneable: CloneablePage = { page, bytes, nesting: source.nesting, rules, charsetName: charset?.name };
  return new Map([['PageSnapshot', cloneable]]);
}

/** @param seen pages that need not be parsed again if they come once more. It gets each page in the value. */
export function fromCloneable(value: unknown, seen: PageSnapshot[] = []): unknown {
  if (value instanceof Uint8Array) return asBuffer(value);
  if (!(value instanceof Map)) return mapMembers(value, (member) => fromCloneable(member, seen));
  if (value.has('LosslessNumber')) return new LosslessNumber(value.get('LosslessNumber'));
  const { page, bytes, nesting, charsetName, ...sent }: CloneablePage = value.get('PageSnapshot');
  const rules = { ...sent.rules, charset: charsetName === undefined ? undefined : charsetNamed(charsetName) };
  const isSame = (known: PageSnapshot): boolean =>
    known.page === page &&
    known.source.nesting === nesting &&
    areSameRules(known.rules, rules) &&
    known.bytes.equals(bytes);
  const snapshot = seen.find(isSame) ?? PageSnapshot.of(page, asBuffer(bytes), nesting, rules);
  seen.push(snapshot);
  return snapshot;
}

const asBuffer = ({ buffer, byteOffset, length }: Uint8Array): Buffer => Buffer.from(buffer, byteOffset, length);

/** A record is copied only if one of its members changes, which few do. */
function mapMembers(value: unknown, convert: (member: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map(convert);
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value;
  let record = value as Record<string, unknown>;
  for (const key of Object.keys(record)) {
    const member = convert(record[key]);
    if (member === record[key]) continue;
    if (record === value) record = { ...record };
    setKey(record, key, member);
  }
  return record;
}
