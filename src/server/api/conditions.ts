import type { FastifyRequest } from 'fastify';
import { WikiError } from '../../errors.js';
import { unquoteTag } from '../../items/index.js';

const listOf = (header: string): string[] => header.split(',').map((tag) => tag.trim());

export const etagOf = (tag: string): string => `"${tag}"`;

/** The versions or ETags in `If-Match`. Quotes around them are optional. */
export const ifMatchOf = ({ headers }: FastifyRequest): string[] | undefined =>
  headers['if-match'] === undefined ? undefined : listOf(headers['if-match']);

export function isCreateOnly({ headers }: FastifyRequest): boolean {
  const header = headers['if-none-match']?.trim();
  if (header === undefined) return false;
  if (header === '*') return true;
  throw new WikiError(
    'bad_request',
    'On a write, If-None-Match can only be *, for "create only". Use If-Match for a version.',
  );
}

/** Whether the request is a read, and the client's copy has this very tag. */
export function isCached({ headers, method }: FastifyRequest, tag: string): boolean {
  const header = headers['if-none-match'];
  if (header === undefined || (method !== 'GET' && method !== 'HEAD')) return false;
  return listOf(header).some((given) => given === '*' || unquoteTag(given) === tag);
}
