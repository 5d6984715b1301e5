import type { FastifyReply, FastifyRequest } from 'fastify';
import { chunksOf, longestWholeBody, streamOf } from './long-body.js';
import { hasUnreadBody, sendWhileDraining } from './unread-body.js';

/**
 * Sends a reply that may be a refusal, with what HTTP asks of one. Problem documents, browser pages and Fuego's answers
 * all go through here. It is not a hook, because every read would pay for that.
 */
export function sendAnswer(reply: FastifyReply, text: string): FastifyReply {
  if (reply.statusCode === 405) reply.header('allow', readingMethods(reply.request));
  if (hasUnreadBody(reply.request)) return sendWhileDraining(reply, text);
  const isLongRead = text.length > longestWholeBody && reply.request.method === 'GET';
  return reply.send(isLongRead ? streamOf(chunksOf([text])) : text);
}

/** A 405 says that the target cannot be written, which leaves the methods that read it. `/write` has none. */
function readingMethods({ server, routeOptions: { url = '' } }: FastifyRequest): string {
  return (['GET', 'HEAD'] as const).filter((method) => server.hasRoute({ method, url })).join(', ');
}
