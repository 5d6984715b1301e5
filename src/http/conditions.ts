import type { FastifyRequest } from 'fastify';
import { WikiError } from '../errors.js';
import { versionInTag } from '../items/version.js';

const listOf = (header: string): string[] => header.split(',').map((tag) => tag.trim());

export const etagOf = (version: string): string => `"${version}"`;

/** The versions in `If-Match`. Quotes around them are optional. */
export const ifMatchOf = ({ headers }: FastifyRequest): string[] | undefined =>
  headers['if-match'] === undefined ? undefined : listOf(headers['if-match']);

export function isCreateOnly({ headers }: FastifyRequest): boolean {
  const header = headers['if-none-match']?.trim();
  if (header === undefined || header === '*') return header === '*';
  throw new WikiError(
    'bad_request',
    'On a write, If-None-Match can only be *, for "create only". Use If-Match for a version.',
  );
}

/** Whether the client's copy is current. */
export function isCached({ headers }: FastifyRequest, version: string): boolean {
  const header = headers['if-none-match'];
  if (header === undefined) return false;
  return listOf(header).some((tag) => tag === '*' || versionInTag(tag) === version);
}
