import { quote, WikiError } from '../errors.js';
import { type Data, type DataRecord, getKey, holds, isNumeric, isRecord, setKey } from '../formats/data.js';

/* The two patch formats. Libraries for them clone through JSON, which rounds long numbers, and ban `__proto__`. */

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

/** Each `copy` can double the data, so a short patch could otherwise fill the memory. */
const mostCopiedValues = 1_000_000;

/** Applies a JSON Patch. `data` is changed along the way. */
export function jsonPatch(data: Data, operations: readonly PatchOperation[]): Data {
  const top = { data };
  const budget = { left: mostCopiedValues };
  const at = (pointer: string): Slot => new Slot(top, pointer);
  for (const operation of operations) {
    const { op, path } = operation;
    if (op === 'add') at(path).add(copy(operation.value, { left: Infinity }));
    else if (op === 'replace') at(path).replace(copy(operation.value, { left: Infinity }));
    else if (op === 'remove') at(path).remove();
    else if (op === 'copy') at(path).add(copy(at(operation.from).get(), budget));
    else if (op === 'move') {
      if (path.startsWith(`${operation.from}/`))
        throw new WikiError('invalid', `${quote(path)} is inside what is moved.`);
      const moved = at(operation.from).remove();
      at(path).add(moved);
    } else if (op === 'test' && !isEqual(at(path).get(), operation.value)) {
      throw new WikiError('stale', `The patch's test of ${quote(path)} failed: it has another value now.`);
    }
  }
  return getKey(top, 'data') ?? null;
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
class Slot {
  readonly #holder: Data[] | DataRecord;
  readonly #key: string;

  constructor(
    top: DataRecord,
    private readonly pointer: string,
  ) {
    if (pointer !== '' && !pointer.startsWith('/')) {
      throw new WikiError('bad_request', `${quote(pointer)} is not a JSON Pointer: it must start with "/".`);
    }
    const keys = `data${pointer}`.split('/').map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
    this.#key = keys.pop() as string;
    const holder = keys.reduce<Data | undefined>(childOf, top);
    if (!Array.isArray(holder) && !isRecord(holder)) throw this.#missing();
    this.#holder = holder;
  }

  get(): Data {
    const value = childOf(this.#holder, this.#key);
    if (value === undefined) throw this.#missing();
    return value;
  }

  add(value: Data): void {
    if (!Array.isArray(this.#holder)) {
      setKey(this.#holder, this.#key, value);
      return;
    }
    const index = this.#key === '-' ? this.#holder.length : toIndex(this.#key);
    if (!(index <= this.#holder.length)) throw this.#missing();
    this.#holder.splice(index, 0, value);
  }

  replace(value: Data): void {
    this.get();
    if (Array.isArray(this.#holder)) this.#holder[Number(this.#key)] = value;
    else setKey(this.#holder, this.#key, value);
  }

  remove(): Data {
    const value = this.get();
    if (Array.isArray(this.#holder)) this.#holder.splice(Number(this.#key), 1);
    else delete this.#holder[this.#key];
    return value;
  }

  #missing(): WikiError {
    return new WikiError('invalid', `The patch refers to ${quote(this.pointer)}, which the data does not have.`);
  }
}

const toIndex = (key: string): number => (/^(?:0|[1-9]\d*)$/.test(key) ? Number(key) : Number.NaN);

function childOf(holder: Data | undefined, key: string): Data | undefined {
  if (Array.isArray(holder)) return holder[toIndex(key)];
  return isRecord(holder) ? getKey(holder, key) : undefined;
}
