import { promisify } from 'node:util';
import zlib from 'node:zlib';
import type { Dispatcher } from 'undici';
import { quote, WikiError } from '../../errors.js';

/* `fetch` would decompress a reply by itself, but it takes one that was cut short for the whole. */

type Decompress = (bytes: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>;

const gunzip: Decompress = promisify(zlib.gunzip);

/** Some servers leave the zlib header off, whose first byte names method 8. */
const inflate: Decompress = (bytes, options) =>
  promisify(((bytes[0] ?? 0) & 0x0f) === 8 ? zlib.inflate : zlib.inflateRaw)(bytes, options);

const decompressors = new Map<string, Decompress>([
  ['gzip', gunzip],
  ['x-gzip', gunzip],
  ['deflate', inflate],
  ['br', promisify(zlib.brotliDecompress)],
]);

export const acceptedCodings = 'gzip, deflate, br';

/** Any other word is ignored, as browsers do: servers put `none` or a charset in Content-Encoding. */
const unreadableCodings = new Set(['zstd', 'compress', 'x-compress']);
const mostCodings = 5;

/**
 * A reply's bytes, decompressed. The limit holds at every step, so that a small reply cannot unfold into a huge one.
 */
export async function readReplyBody(reply: Dispatcher.ResponseData, address: string, limit: number): Promise<Buffer> {
  const tooLarge = (): WikiError => {
    const detail = `${quote(address)} is larger than the ${limit} bytes that an outside source may have.`;
    return new WikiError('too_large', detail, { limit });
  };
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of reply.body) {
    size += chunk.length;
    if (size > limit) throw tooLarge();
    chunks.push(chunk);
  }
  let bytes: Buffer = Buffer.concat(chunks);
  if (reply.statusCode === 204) return bytes;

  const header = String(reply.headers['content-encoding'] ?? '');
  const codings = header.split(',').map((coding) => coding.trim().toLowerCase());
  if (codings.length > mostCodings || codings.some((coding) => unreadableCodings.has(coding))) {
    throw new WikiError('unavailable', `${quote(address)} came in the coding ${quote(header)}, which cannot be read.`);
  }
  const maxOutputLength = Math.min(Math.max(limit, 1), 2 ** 32 - 1);
  for (const coding of codings.reverse()) {
    try {
      bytes = (await decompressors.get(coding)?.(bytes, { maxOutputLength })) ?? bytes;
    } catch (cause) {
      const { code, message } = cause as NodeJS.ErrnoException;
      if (code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge();
      const fault = code === 'Z_BUF_ERROR' ? 'is truncated' : 'is damaged';
      const detail = `The ${coding} reply from ${quote(address)} ${fault} (${message}).`;
      throw new WikiError('unavailable', detail, {}, { cause });
    }
  }
  return bytes;
}
