import { createHash } from 'node:crypto';

/** The same as the database's `encode(digest, 'base64')`. */
export const digestOf = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('base64');
