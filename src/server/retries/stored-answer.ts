import type { FastifyReply } from 'fastify';

/** A reply as it is given again to a retry. */
export interface StoredAnswer {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body: Buffer;
}

/** The headers that belong to the answer, as opposed to the connection or to who asked. */
const answerHeaders =
  /^(?:content-(?:type|security-policy)|etag|location|cache-control|x-content-type-options|tbitems-.*)$/;

export function answerOf(status: number, headers: Record<string, unknown>, body: string | Buffer): StoredAnswer {
  const kept = Object.entries(headers).filter(([name]) => answerHeaders.test(name));
  return {
    status,
    headers: Object.fromEntries(kept.map(([name, value]) => [name, String(value)])),
    body: Buffer.from(body),
  };
}

/** A line of JSON with the status and headers, and then the body. */
export const encodeAnswer = ({ status, headers, body }: StoredAnswer): Buffer =>
  Buffer.concat([Buffer.from(`${JSON.stringify({ status, headers })}\n`), body]);

export function decodeAnswer(bytes: Buffer): StoredAnswer {
  const lineEnd = bytes.indexOf('\n');
  return { ...JSON.parse(bytes.toString('utf8', 0, lineEnd)), body: bytes.subarray(lineEnd + 1) };
}

/** Gives a reply the status and headers of an answer in place of its own, and returns the body to send. */
export function repeatAnswer(reply: FastifyReply, { status, headers, body }: StoredAnswer): Buffer | undefined {
  for (const name of Object.keys(reply.getHeaders())) {
    if (answerHeaders.test(name) || name === 'retry-after' || name === 'allow') reply.removeHeader(name);
  }
  reply.code(status).headers(headers).header('idempotent-replayed', 'true');
  return body.length > 0 ? body : undefined;
}
