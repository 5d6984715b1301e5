import type { FastifyReply, FastifyRequest } from 'fastify';
import { isPictureType } from '../../formats/media-type.js';
import { type Item, replyMark } from '../../items/index.js';
import { etagOf, isCached } from './conditions.js';

/**
 * Anyone who may write can store a web page, so a file is never trusted. `sandbox` gives it an origin of its own, with
 * no scripts and no forms, and `nosniff` keeps a browser from taking it for another type than it is sent as.
 */
const safetyHeaders = {
  'content-security-policy':
    "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'private, no-cache',
};

/** A download in many ranges would otherwise hash the whole page for each. */
const marks = new WeakMap<Item['snapshot'], string>();

/** A page's bytes, or the range of them that was asked for. The status and headers are set on the reply. */
export function fileBody(page: Item, request: FastifyRequest, reply: FastifyReply): Buffer {
  const { snapshot } = page;
  const { bytes, mediaType } = snapshot;
  // The version of a text stays the same when the file is saved in another encoding, but its ETag must not.
  const mark = marks.get(snapshot) ?? (page.isBinary ? '' : replyMark(bytes));
  marks.set(snapshot, mark);
  const tag = page.version + mark;

  reply.headers(safetyHeaders).header('etag', etagOf(tag)).header('accept-ranges', 'bytes').type(mediaType);
  // A PDF has scripts of its own, and not every viewer heeds the sandbox.
  if (page.isBinary && !isPictureType(mediaType)) reply.header('content-disposition', 'attachment');
  if (isCached(request, tag)) {
    reply.code(304);
    return Buffer.alloc(0);
  }

  const { range: rangeHeader, 'if-range': ifRange = etagOf(tag) } = request.headers;
  const range = request.method === 'GET' && ifRange === etagOf(tag) ? rangeIn(rangeHeader, bytes.length) : undefined;
  if (!range) return bytes;
  if (range.start >= range.end) {
    reply.code(416).header('content-range', `bytes */${bytes.length}`);
    return Buffer.alloc(0);
  }
  reply.code(206).header('content-range', `bytes ${range.start}-${range.end - 1}/${bytes.length}`);
  return bytes.subarray(range.start, range.end);
}

/**
 * The bytes that a `Range` header asks for, which are none if it lies past the end. A header that is malformed or has
 * several ranges is ignored, as RFC 9110 allows.
 */
function rangeIn(header: string | undefined, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header ?? '') ?? [];
  if (!first) return last ? { start: Math.max(0, size - Number(last)), end: size } : undefined;
  if (!last) return { start: Number(first), end: size };
  return Number(last) < Number(first) ? undefined : { start: Number(first), end: Math.min(size, Number(last) + 1) };
}
