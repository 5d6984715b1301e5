import type { FastifyReply, FastifyRequest } from 'fastify';
import Negotiator from 'negotiator';
import { json } from './views.js';

/**
 * Makes the test of whether a request's `Accept` ranks a media type above JSON. A request that accepts neither gets
 * JSON, as HTTP allows. The test adds `Accept` to the reply's `Vary`, whichever way it comes out.
 */
export function prefersToJson(type: string): (request: FastifyRequest, reply: FastifyReply) => boolean {
  const other = `${type}; charset=utf-8`;
  // The last answer is remembered, since nearly every request has the same header.
  let last: { accept: string | undefined; isPreferred: boolean } = { accept: undefined, isPreferred: false };
  return ({ headers: { accept } }, reply) => {
    const vary = reply.getHeader('vary');
    reply.header('vary', vary === undefined ? 'Accept' : `${vary}, Accept`);
    if (accept !== last.accept) {
      last = { accept, isPreferred: new Negotiator({ headers: { accept } }).mediaType([json, other]) === other };
    }
    return last.isPreferred;
  };
}
