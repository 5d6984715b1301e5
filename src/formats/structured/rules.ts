import type { LosslessNumber } from 'lossless-json';
import { quote, WikiError } from '../../errors.js';
import type { NewChild, SourceProblem } from '../core/node.js';
import { isJoined } from './joined-list.js';

export const tooDeep = (offset: number, limit: number): SourceProblem => ({
  code: 'too_large',
  detail: `The data nests more than ${limit} levels deep. Flatten it, or raise the nesting limit.`,
  offset,
  limit,
});

export function printNumber(number: number | LosslessNumber): string {
  if (typeof number !== 'number' || Number.isFinite(number)) return String(number);
  throw new WikiError('unrepresentable', `${number} is not a number that data can hold. Write it as a string.`);
}

/** Refuses keys that a record already has, or that are given twice. */
export function requireNewKeys(members: readonly { name: string }[], keys: readonly string[]): void {
  const taken = new Set(
    isJoined(members) ? keys.filter((key) => members.indexesNamed(key).length > 0) : members.map(({ name }) => name),
  );
  for (const key of keys) {
    if (taken.has(key)) {
      throw new WikiError('invalid', `The key ${quote(key)} already exists. Set that one, or choose another name.`);
    }
    taken.add(key);
  }
}

/** Refuses children that a collection cannot take: a record takes fields with new keys, a list takes rows. */
export function requireFit(
  shape: 'record' | 'list' | 'value',
  members: readonly { name: string }[],
  children: readonly NewChild[],
): void {
  if (shape === 'value') {
    throw new WikiError('unrepresentable', 'A single value has no children. Set it to a list or a record first.');
  }
  const fittingKind = shape === 'list' ? 'row' : 'field';
  const remedy = shape === 'list' ? 'Add a row.' : 'Add a field with a name.';
  const misfit = children.find(({ kind }) => kind !== fittingKind);
  if (misfit) throw new WikiError('unrepresentable', `A ${shape} cannot hold a ${misfit.kind}. ${remedy}`);
  if (shape === 'list') return;
  const keys = children.map(({ name }) => name);
  requireNewKeys(members, keys);
}

export const rowHasNoName = (): WikiError =>
  new WikiError('unrepresentable', 'An element of a list has no name to change. Move it, or set its value.');

/** Strips the white space around content and around each of its lines, which placing it may change. */
export const withoutIndentation = (text: string): string =>
  text
    .trim()
    .split('\n')
    .map((line) => line.trim())
    .join('\n');
