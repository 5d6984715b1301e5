import type { IncomingMessage } from 'node:http';
import { finished, PassThrough } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';

/*
 * A request can be refused while its body is still arriving. Closing the connection then would reset it, and a client
 * that sends everything before it reads, as Python's does, would see a broken pipe in place of the answer.
 */

const mostDrainedBytes = 2 ** 30;
const longestDrainMs = 30_000;
const longestSilenceMs = 5000;

/** A client that asks first, with `Expect: 100-continue`, is not invited to send a body that is too large. */
export function declineLargeBodies({ server }: FastifyInstance, bodyBytes: number): void {
  server.on('checkContinue', (request, response) => {
    if (Number(request.headers['content-length'] ?? 0) <= bodyBytes) response.writeContinue();
    server.emit('request', request, response);
  });
}

export const hasUnreadBody = ({ headers, raw }: FastifyRequest): boolean =>
  (headers['content-length'] !== undefined || headers['transfer-encoding'] !== undefined) && raw.complete === false;

/** Sends all of the text at once, but ends the reply only when the request's body has been drained. */
export function sendWhileDraining(reply: FastifyReply, text: string): FastifyReply {
  const stream = new PassThrough();
  stream.write(text);
  drain(reply.request.raw, () => stream.end());
  return reply.header('content-length', Buffer.byteLength(text)).send(stream);
}

/** Discards the rest of a body. A client that goes past the bounds loses its connection. */
function drain(request: IncomingMessage, done: () => void): void {
  const cutOff = (): void => void request.destroy();
  const deadline = setTimeout(cutOff, longestDrainMs);
  const silence = setTimeout(cutOff, longestSilenceMs);
  let bytes = 0;
  request.on('data', (chunk: Buffer) => {
    bytes += chunk.length;
    if (bytes > mostDrainedBytes) cutOff();
    else silence.refresh();
  });
  finished(request.resume(), () => {
    clearTimeout(deadline);
    clearTimeout(silence);
    done();
  });
}
