import type { FastifyInstance, FastifyRequest } from 'fastify';
import { hasUnreadBody, sendWhileDraining } from './unread-body.js';

/** Adds what HTTP asks of a refusal, whether it is sent as a problem document, a browser page or Fuego's `FAIL`. */
export function completeRefusals(app: FastifyInstance): void {
  app.addHook('onSend', (request, reply, payload, done) => {
    if (reply.statusCode === 405) reply.header('allow', readingMethods(app, request));
    done(null, typeof payload === 'string' && hasUnreadBody(request) ? sendWhileDraining(reply, payload) : payload);
  });
}

/** A 405 says that the target cannot be written, which leaves the methods that read it. `/write` has none. */
function readingMethods(app: FastifyInstance, { routeOptions: { url = '' } }: FastifyRequest): string {
  return (['GET', 'HEAD'] as const).filter((method) => app.hasRoute({ method, url })).join(', ');
}
