import { LosslessNumber } from 'lossless-json';
import { quote, WikiError } from '../../errors.js';
import { bytesPerObject, willAllocate } from '../../formats/core/allocation.js';
import { type Data, type DataRecord, setKey, toNumber, withKeyOrder } from '../../formats/core/data.js';
import type { Edit } from './edit.js';
import { opsWithLinks, updatesLinks } from './link-updater.js';
import { checkOperations } from './patch.js';

/* A program can hand the library what no JSON body holds, and can change an object after handing it over. */

/** The edit with its own copy of its data. Throws `bad_request` where a slip would otherwise be stored. */
export function editFromCaller<E extends Edit>(edit: E, nesting: number): E {
  const { op, resource, content, data, bytes, rows, operations, rev, updateLinks }: Partial<Record<string, unknown>> = {
    ...(edit as object),
  };
  if (typeof resource !== 'string') throw new WikiError('bad_request', 'An edit needs a "resource".');
  if (content !== undefined && typeof content !== 'string') {
    throw new WikiError('bad_request', '"content" is a string. Give any other value as "data".');
  }
  if (updateLinks !== undefined && updateLinks !== false && !updatesLinks(edit)) {
    throw new WikiError('bad_request', `"updateLinks" is true or false, and goes with ${opsWithLinks.join(', ')}.`);
  }
  if (op === 'revert' && !Number.isSafeInteger(rev)) {
    throw new WikiError('bad_request', 'A revert needs "rev", the number of a revision.');
  }
  if (op === 'patch') checkOperations(operations);
  if (op === 'update' && isJsonPatch(data)) {
    const cause = 'This is a list of JSON Patch operations, which an update would store in place of the data.';
    throw new WikiError('bad_request', `${cause} ${jsonPatchHint}`);
  }

  // The list around rows, and the list and objects around a patch's values, do not count as nesting.
  return {
    ...edit,
    ...((data !== undefined || op === 'update') && { data: copyAsData(data, 0, nesting) }),
    ...(bytes !== undefined && { bytes: copyAsBytes(bytes) }),
    ...(rows !== undefined && { rows: copyAsData(rows, -1, nesting) }),
    ...(operations !== undefined && { operations: copyAsData(operations, -2, nesting) }),
  };
}

function copyAsBytes(value: unknown): Buffer {
  if (value instanceof Uint8Array) return Buffer.from(value);
  // Node skips whatever is not base64, so only text that the bytes give back is believed.
  const bytes = typeof value === 'string' ? Buffer.from(value, 'base64') : undefined;
  if (bytes && bytes.toString('base64') === value) return bytes;
  throw new WikiError('bad_request', '"bytes" is a Uint8Array, or base64 with its padding and without line ends.');
}

export const jsonPatchHint =
  'To apply a JSON Patch, send it as application/json-patch+json, or as the "operations" of an edit with op "patch". ' +
  'The command for that is "tbitems patch". To store the list itself, use PUT or set.';

export const isJsonPatch = (data: unknown): boolean => Array.isArray(data) && data.some(isPatchOperation);

function isPatchOperation(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || !('op' in value) || !('path' in value)) return false;
  return /^(?:add|remove|replace|move|copy|test)$/i.test(typeof value.op === 'string' ? value.op : '');
}

/** Copies a value as `JSON.stringify` sees it, but refuses what that would turn into null or `{}`. */
export function copyAsData(value: unknown, depth: number, nesting: number): Data {
  if (depth > nesting) {
    throw new WikiError('too_large', `The data nests more than ${nesting} levels deep.`, { limit: nesting });
  }
  willAllocate(bytesPerObject);
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (value instanceof LosslessNumber) return value;
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  if (typeof value === 'bigint') return toNumber(String(value));
  if (Array.isArray(value)) return Array.from(value, (member) => copyAsData(member, depth + 1, nesting));
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value.toISOString();
  if (Object.prototype.toString.call(value) !== '[object Object]') {
    const advice = 'Data is made of strings, finite numbers, booleans, null, lists and plain objects.';
    throw new WikiError('unrepresentable', `${quote(String(value))} is not data. ${advice}`);
  }
  const record: DataRecord = {};
  for (const [key, member] of Object.entries(value as object)) {
    if (member !== undefined) setKey(record, key, copyAsData(member, depth + 1, nesting));
  }
  return withKeyOrder(record, Object.keys(value as object));
}
