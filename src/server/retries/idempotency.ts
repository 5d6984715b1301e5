import type { FastifyReply, FastifyRequest, RouteOptions } from 'fastify';
import { KeyedWrite } from '../../items/index.js';
import type { Services } from '../../services.js';
import type { App } from '../api/route-group.js';
import { FirstAnswers } from './first-answers.js';
import { fingerprintOf, keyOf } from './keyed-request.js';
import { answerOf, encodeAnswer, repeatAnswer } from './stored-answer.js';

const mayWrite = (method: string): boolean => method !== 'GET' && method !== 'HEAD' && method !== 'OPTIONS';

/**
 * Lets every route that is added after this take `Idempotency-Key`. The key is stored by the commit of the route's
 * write, and a store refuses a second commit with the same key. So no lock is needed here: of two concurrent requests
 * with one key, the later is refused, and then gets the earlier one's answer in place of the refusal.
 * @param buildApp makes the same routes on other services
 */
export function takeIdempotencyKeys(
  app: App,
  services: Services,
  buildApp: (services: Services) => Promise<App>,
): void {
  const { receipts } = services;
  if (!receipts.areKept) return;
  const firstAnswers = new FirstAnswers(services, buildApp);
  const writes = new WeakMap<FastifyRequest, KeyedWrite>();

  async function handleOnce(request: FastifyRequest, reply: FastifyReply, handle: () => unknown): Promise<unknown> {
    const write = new KeyedWrite(keyOf(request), fingerprintOf(request));
    const first = await firstAnswers.find(request, write);
    if (first) return reply.send(repeatAnswer(reply, first));
    writes.set(request, write);
    return write.run(handle);
  }

  /**
   * Keeps the answer of a write that was carried out. A repeat of an earlier request gets that request's answer
   * instead.
   */
  async function settle(
    request: FastifyRequest,
    reply: FastifyReply,
    write: KeyedWrite,
    body: unknown,
  ): Promise<unknown> {
    const { revision } = write;
    if (typeof revision !== 'number') {
      const first = await firstAnswers.find(request, write);
      if (first) return repeatAnswer(reply, first) ?? null;
    }
    const text = body ?? '';
    if (revision !== undefined && reply.statusCode < 400 && (typeof text === 'string' || Buffer.isBuffer(text))) {
      receipts.keepAnswer(write.request, revision, encodeAnswer(answerOf(reply.statusCode, reply.getHeaders(), text)));
    }
    return body;
  }

  app.addHook('onRoute', (route: RouteOptions) => {
    if (route.url === '/health') announceKeys(route);
    if (![route.method].flat().some(mayWrite)) return;
    const { handler } = route;
    route.handler = function (request, reply) {
      if (request.headers['idempotency-key'] === undefined || !mayWrite(request.method)) {
        return handler.call(this, request, reply);
      }
      return handleOnce(request, reply, () => handler.call(this, request, reply));
    };
    route.onSend = [route.onSend ?? []].flat();
    route.onSend.push((request, reply, body, done) => {
      const write = writes.get(request);
      if (!write) return done(null, body);
      // If `settle` fails, its error is sent through here too.
      writes.delete(request);
      settle(request, reply, write, body).then((settled) => done(null, settled), done);
    });
  });
}

/** A server of the first release ignores keys, so a client must learn whether it may send a write again. */
function announceKeys(route: RouteOptions): void {
  const { handler } = route;
  route.handler = function (request, reply) {
    return handler.call(this, request, reply.header('tbitems-idempotency', 'keys'));
  };
}
