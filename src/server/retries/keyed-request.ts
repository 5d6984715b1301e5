import { createHash, hash } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { WikiError } from '../../errors.js';
import { mediaType } from '../http/request-body.js';

const longestKey = 255;

/** The IETF draft spells a key as a string of RFC 8941, in quotes. Many clients send it bare, which means the same. */
function parseKey(header: string): string {
  const quoted = /^"((?:[^"\\]|\\["\\])*)"$/.exec(header)?.[1]?.replace(/\\(.)/g, '$1');
  const key = header.startsWith('"') ? quoted : header;
  if (key !== undefined && key.length <= longestKey && /^[ -~]+$/.test(key)) return key;
  const rule = `1 to ${longestKey} characters of printable ASCII, such as a UUID in double quotes`;
  throw new WikiError('bad_request', `Idempotency-Key must be sent once, and have ${rule}.`);
}

/**
 * What tells one token from another. Two tokens may have one name, and a public route may take its token in the path.
 */
function senderOf({ caller, headers, routeOptions, url }: FastifyRequest): unknown[] {
  const secret = caller?.name === undefined ? undefined : headers.authorization?.replace(/^Bearer +/i, '');
  return [caller?.name, secret, routeOptions.config.public ? url.replace(/\?.*/s, '') : undefined];
}

/** A digest of a request's key and its sender, so that the keys of different tokens never meet. */
export const keyOf = (request: FastifyRequest): string =>
  hash('sha256', JSON.stringify([senderOf(request), parseKey(String(request.headers['idempotency-key']))]), 'base64');

/** A digest of all that decides what a request does. */
export function fingerprintOf(request: FastifyRequest): string {
  const { method, url, headers, sentBytes = Buffer.alloc(0) } = request;
  const type = headers['content-type'] ?? '';
  // A client draws a new boundary each time that it sends a form, so that is left out.
  const boundary = /^multipart\/.*;\s*boundary="?([^";]+)/is.exec(type)?.[1];
  const facts = [method, url, boundary ? mediaType(request) : type, headers['if-match'], headers['if-none-match']];
  const digest = createHash('sha256').update(JSON.stringify(facts));
  let start = 0;
  if (boundary) {
    const delimiter = Buffer.from(`--${boundary}`, 'latin1');
    for (let end = sentBytes.indexOf(delimiter); end >= 0; end = sentBytes.indexOf(delimiter, start)) {
      digest.update(`${end - start}:`).update(sentBytes.subarray(start, end));
      start = end + delimiter.length;
    }
  }
  return digest.update(sentBytes.subarray(start)).digest('base64');
}
