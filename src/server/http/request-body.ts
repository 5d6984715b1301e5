import type { FastifyInstance, FastifyRequest } from 'fastify';
import { quote, WikiError } from '../../errors.js';
import { decode, type Encoding } from '../../formats/core/charsets/encoding.js';
import { certainText } from '../../formats/core/charsets/sent-text.js';
import { windows1252 } from '../../formats/core/charsets/windows-1252.js';
import type { Data } from '../../formats/core/data.js';
import { parseJson } from '../../formats/data-json.js';
import type { Limits } from '../../limits.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** The body as it arrived. It is kept only for a request with an idempotency key. */
    sentBytes: Buffer | undefined;
  }
  interface FastifyContextConfig {
    /**
     * The route takes bodies that are not JSON, as a `RawBody`. On other routes every body is read as JSON whatever
     * its type, since `curl -d` labels all that it sends as a form.
     */
    rawBody?: boolean;
    /** The route takes every body as a `RawBody`, even JSON. */
    bytesBody?: boolean;
  }
}

/** A request body that was not sent as JSON. */
export class RawBody {
  constructor(
    readonly bytes: Buffer,
    private readonly charset: string | undefined,
  ) {}

  get hasCharset(): boolean {
    return this.charset !== undefined;
  }

  /** Decodes by the request's charset. Without one, or with a byte-order mark, the body is read as a page would be. */
  decode(): { text: string; encoding?: Encoding } {
    const detected = decode(this.bytes);
    if (this.charset === undefined || detected.encoding.mark.length) return detected;
    try {
      const decoder = new TextDecoder(this.charset, { fatal: true });
      return {
        text: decoder.encoding === 'windows-1252' ? windows1252.read(this.bytes).text : decoder.decode(this.bytes),
      };
    } catch {
      throw new WikiError(
        'bad_request',
        `The body cannot be read as ${quote(this.charset)}. Name its true charset, or none.`,
      );
    }
  }

  json(nesting: number): Data {
    const { text, encoding } = this.decode();
    const mend = 'Send it as UTF-8, or name its charset in the Content-Type.';
    return parseJson(encoding ? certainText({ text, encoding }, mend) : text, nesting);
  }
}

export const mediaType = ({ headers }: FastifyRequest): string =>
  (headers['content-type'] ?? '').replace(/;.*/s, '').trim().toLowerCase();

/**
 * The levels that a request wraps around data, such as `{"edits": [{"data": ...}]}`, do not count towards its limit.
 */
const envelopeLevels = 4;

export const bodyNesting = (limits: Limits): number => limits.nesting + envelopeLevels;

export function parseBodies(app: FastifyInstance, limits: Limits): void {
  app.decorateRequest('sentBytes', undefined);
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, async (request: FastifyRequest, bytes: Buffer) => {
    if (request.headers['idempotency-key'] !== undefined) request.sentBytes = bytes;
    if (request.method === 'DELETE') return undefined;
    const coding = request.headers['content-encoding'];
    if (coding && coding.toLowerCase() !== 'identity') {
      throw new WikiError('bad_request', `A body cannot be read in the coding ${quote(coding)}. Send it uncompressed.`);
    }
    if (request.headers['content-range'] !== undefined) {
      const mend = 'Send all of it, or address the smaller item that is to change.';
      throw new WikiError('bad_request', `A body with Content-Range would be taken for the whole. ${mend}`);
    }
    const charset = /;\s*charset="?([^\s";]+)/i.exec(request.headers['content-type'] ?? '')?.[1];
    const body = new RawBody(bytes, charset);
    const { rawBody, bytesBody } = request.routeOptions.config;
    const isRaw = request.is404 || bytesBody || (rawBody && mediaType(request) !== 'application/json');
    return isRaw ? body : body.json(bodyNesting(limits));
  });
}
