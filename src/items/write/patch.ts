import { quote, WikiError } from '../../errors.js';
import { type Data, type DataRecord, getKey, holds, isNumeric, isRecord, setKey } from '../../formats/core/data.js';
import type { Origins, ValueOrigin } from '../../formats/core/origins/origins.js';

/*
 * Both patch formats are implemented here, because the libraries for them clone through JSON, which
 * rounds long numbers, and ban the key `__proto__`.
 */

/** JSON Merge Patch (RFC 7396). */
export function mergePatch(target: Data | undefined, patch: Data): Data {
  if (!isRecord(patch)) return patch;
  const merged: DataRecord = isRecord(target) ? { ...target } : {};
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete merged[key];
    else setKey(merged, key, mergePatch(getKey(merged, key), value));
  }
  return merged;
}

/** One step of a JSON Patch (RFC 6902). */
export type PatchOperation =
  | { op: 'add' | 'replace' | 'test'; path: string; value: Data }
  | { op: 'remove'; path: string }
  | { op: 'move' | 'copy'; path: string; from: string };

/** For each operation, the member that it needs besides its `path`. */
const operands = new Map([
  ['add', 'value'],
  ['replace', 'value'],
  ['test', 'value'],
  ['remove', 'path'],
  ['move', 'from'],
  ['copy', 'from'],
]);

/** Refuses a patch that is not well formed, of which a step would otherwise be skipped in silence. */
export function checkOperations(operations: unknown): void {
  if (!Array.isArray(operations)) throw new WikiError('bad_request', 'A JSON Patch is an array of operations.');
  for (const [index, operation] of operations.entries()) {
    const lacks = (member: string): WikiError =>
      new WikiError('bad_request', `Operation ${index} of the JSON Patch needs ${member}.`);
    const operand = operands.get(operation?.op);
    if (operand === undefined) throw lacks(`an "op", one of ${[...operands.keys()].join(', ')}`);
    if (typeof operation.path !== 'string') throw lacks('a "path", which is a JSON Pointer');
    if (operand === 'from' && typeof operation.from !== 'string') throw lacks('a "from", which is a JSON Pointer');
    if (operation[operand] === undefined) throw lacks('a "value"');
  }
}

export const pointerTo = (keys: readonly string[]): string =>
  keys.map((key) => `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');

/** Each `copy` can double the data, so a short patch could otherwise fill the memory. */
const mostCopiedValues = 1_000_000;

/**
 * Applies a JSON Patch. `data` is changed along the way.
 * @param origins the origins of `data`, which are kept in step with it
 */
export function jsonPatch(data: Data, operations: readonly PatchOperation[], origins?: Origins): Data {
  // The data is put in a record, so that the empty pointer has a holder like any other.
  const top = { data };
  const topOrigins = new Map([['data', origins?.root ?? {}]]);
  const budget = { left: mostCopiedValues };
  const slotAt = (pointer: string): PointerSlot => new PointerSlot(pointer, top, topOrigins, origins);
  for (const operation of operations) {
    const { path } = operation;
    switch (operation.op) {
      case 'add':
        slotAt(path).add(copy(operation.value, { left: Infinity }));
        break;
      case 'replace':
        slotAt(path).replace(copy(operation.value, { left: Infinity }));
        break;
      case 'remove':
        slotAt(path).remove();
        break;
      case 'copy': {
        const from = slotAt(operation.from);
        slotAt(path).add(copy(from.get(), budget), { ...copyOf(from.origin), moved: true });
        break;
      }
      case 'move': {
        if (path.startsWith(`${operation.from}/`)) {
          throw new WikiError('invalid', `${quote(path)} is inside what is moved.`);
        }
        const from = slotAt(operation.from);
        const value = from.get();
        if (path === operation.from) break;
        const { origin } = from;
        from.remove();
        slotAt(path).add(value, { ...origin, moved: true });
        break;
      }
      case 'test':
        if (!isEqual(slotAt(path).get(), operation.value)) {
          throw new WikiError('stale', `The patch's test of ${quote(path)} failed: it has another value now.`);
        }
    }
  }
  const root = topOrigins.get('data');
  if (origins) origins.root = root?.path ? root : { path: [], members: root?.members };
  return getKey(top, 'data') ?? null;
}

function copyOf({ members, ...origin }: ValueOrigin): ValueOrigin {
  if (!members) return { ...origin, copied: true };
  const copies = Array.isArray(members)
    ? members.map(copyOf)
    : new Map([...members].map(([key, member]) => [key, copyOf(member)]));
  return { ...origin, copied: true, members: copies };
}

const isEqual = (a: Data, b: Data): boolean =>
  holds(a, b) || (isNumeric(a) && isNumeric(b) && holds(a, Number(String(b))) && holds(b, Number(String(a))));

function copy(data: Data, budget: { left: number }): Data {
  budget.left -= 1;
  if (budget.left < 0) {
    throw new WikiError('too_large', `A patch may copy ${mostCopiedValues} values.`, { limit: mostCopiedValues });
  }
  if (Array.isArray(data)) return data.map((value) => copy(value, budget));
  if (!isRecord(data)) return data;
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, copy(value, budget)]));
}

/** What a JSON Pointer points at, which need not exist yet. */
class PointerSlot {
  readonly #holder: Data[] | DataRecord;
  /** The origins of the holder's members; none if the caller does not keep track of them. */
  readonly #origins: ValueOrigin['members'];
  readonly #key: string;

  constructor(
    private readonly pointer: string,
    top: DataRecord,
    topOrigins: Map<string, ValueOrigin>,
    origins: Origins | undefined,
  ) {
    if (pointer !== '' && !pointer.startsWith('/')) {
      throw new WikiError('bad_request', `${quote(pointer)} is not a JSON Pointer: it must start with "/".`);
    }
    const keys = `data${pointer}`.split('/').map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
    this.#key = keys.pop() as string;
    this.#holder = top;
    this.#origins = topOrigins;
    for (const key of keys) {
      const holder: Data | undefined = childOf(this.#holder, key);
      if (!Array.isArray(holder) && !isRecord(holder)) throw this.#missing();
      this.#holder = holder;
      this.#origins = origins?.membersOf(originIn(this.#origins, key), holder);
    }
  }

  get origin(): ValueOrigin {
    return originIn(this.#origins, this.#key);
  }

  get(): Data {
    const value = childOf(this.#holder, this.#key);
    if (value === undefined) throw this.#missing();
    return value;
  }

  /** @param origin absent for a value that the patch itself brings */
  add(value: Data, origin?: ValueOrigin): void {
    if (!Array.isArray(this.#holder)) {
      this.#put(value, origin);
      return;
    }
    const index = this.#key === '-' ? this.#holder.length : toIndex(this.#key);
    if (!(index <= this.#holder.length)) throw this.#missing();
    this.#holder.splice(index, 0, value);
    if (Array.isArray(this.#origins)) this.#origins.splice(index, 0, origin ?? {});
  }

  replace(value: Data): void {
    this.get();
    this.#put(value);
  }

  remove(): void {
    this.get();
    if (Array.isArray(this.#holder)) this.#holder.splice(Number(this.#key), 1);
    else delete this.#holder[this.#key];
    if (Array.isArray(this.#origins)) this.#origins.splice(Number(this.#key), 1);
    else this.#origins?.delete(this.#key);
  }

  /** A value that is given in place of another is an edit of that one, as when it is set by its address. */
  #put(value: Data, origin: ValueOrigin = { ...this.origin, members: undefined }): void {
    if (Array.isArray(this.#holder)) this.#holder[Number(this.#key)] = value;
    else setKey(this.#holder, this.#key, value);
    if (Array.isArray(this.#origins)) this.#origins[Number(this.#key)] = origin;
    else this.#origins?.set(this.#key, origin);
  }

  #missing(): WikiError {
    return new WikiError('invalid', `The patch refers to ${quote(this.pointer)}, which the data does not have.`);
  }
}

const originIn = (members: ValueOrigin['members'], key: string): ValueOrigin =>
  (Array.isArray(members) ? members[Number(key)] : members?.get(key)) ?? {};

const toIndex = (key: string): number => (/^(?:0|[1-9]\d*)$/.test(key) ? Number(key) : Number.NaN);

function childOf(holder: Data | undefined, key: string): Data | undefined {
  if (Array.isArray(holder)) return holder[toIndex(key)];
  return isRecord(holder) ? getKey(holder, key) : undefined;
}
