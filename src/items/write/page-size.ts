import { WikiError } from '../../errors.js';
import { type Data, isRecord } from '../../formats/core/data.js';
import { soleList } from '../address/resolve.js';
import type { NodePath } from '../model/node-path.js';
import type { Edit } from './edit.js';

export const resultTooLarge = (resource: string, limit: number): WikiError =>
  new WikiError('too_large', `A page may have ${limit} bytes.`, { resource, limit });

/** How many characters the strings in some data have together. */
export function lengthOfStrings(data: Data | readonly Data[] | undefined): number {
  if (typeof data === 'string') return data.length;
  const members: readonly Data[] = Array.isArray(data)
    ? data
    : isRecord(data as Data)
      ? Object.values(data as object)
      : [];
  return members.reduce<number>((sum, member) => sum + lengthOfStrings(member), 0);
}

/**
 * How many characters an edit writes at the least. One value can stand in every row of a table, so a short request can
 * ask for more text than fits in memory. This tells so before any of it is printed.
 */
export function leastLengthWritten(target: NodePath, edit: Edit): number {
  switch (edit.op) {
    case 'add_column':
      return lengthOfStrings(edit.value) * (soleList(target)?.body.children.length ?? 0);
    case 'add':
      return lengthOfStrings(edit.rows ?? edit.data);
    case 'set':
    case 'update':
      return lengthOfStrings(edit.data);
    case 'patch':
      return lengthOfStrings(
        edit.operations.map((step) => (step.op === 'add' || step.op === 'replace' ? step.value : null)),
      );
    default:
      return 0;
  }
}
