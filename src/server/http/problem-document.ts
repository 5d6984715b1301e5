import { STATUS_CODES } from 'node:http';
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { errorStatus, quote, WikiError } from '../../errors.js';
import { stringifyJson } from '../../formats/data-json.js';
import type { Limits } from '../../limits.js';
import { sendAnswer } from './send-answer.js';

/** An error as an RFC 9457 problem document, on one line. */
export function problemDocument(error: WikiError): string {
  const status = errorStatus[error.code];
  const candidates = error.code === 'not_found' ? [] : undefined;
  const problem = { type: 'about:blank', title: STATUS_CODES[status], status, code: error.code, detail: error.message };
  return stringifyJson({ ...problem, candidates, ...error.facts });
}

export function sendProblem(reply: FastifyReply, error: WikiError): FastifyReply {
  if (error.code === 'unauthorized') reply.header('www-authenticate', 'Bearer');
  if (error.code === 'unavailable') reply.header('retry-after', '1');
  reply.code(errorStatus[error.code]).type('application/problem+json; charset=utf-8');
  return sendAnswer(reply, problemDocument(error));
}

/** Converts any error to one that can be shown. The details of the server's own faults go only to its log. */
export function toWikiError(error: unknown, request: FastifyRequest, limits: Limits): WikiError {
  if (error instanceof WikiError) return error;
  const { code, statusCode = 500, message } = error as Partial<FastifyError>;
  if (code === 'FST_ERR_CTP_BODY_TOO_LARGE') {
    return new WikiError('too_large', `A request body may have ${limits.bodyBytes} bytes.`, {
      limit: limits.bodyBytes,
    });
  }
  if (code === 'FST_ERR_BAD_URL') {
    return new WikiError('bad_request', 'The URL has a "%" that starts no UTF-8 escape. Write a percent sign as %25.');
  }
  if (statusCode < 500) return new WikiError(statusCode === 404 ? 'not_found' : 'bad_request', `${message}.`);
  // The log names the route, because the URL may hold a token.
  console.error(`${request.method} ${request.routeOptions.url}:`, error);
  return new WikiError('internal', 'The server met a fault of its own. Its log has the details.');
}

/** @param sendPage may answer in place of a problem, at an address that no route has */
export function answerWithProblems(
  app: FastifyInstance,
  limits: Limits,
  sendPage: (reply: FastifyReply) => FastifyReply | undefined,
): void {
  app.setErrorHandler((error, request, reply) => {
    const known = toWikiError(error, request, limits);
    // With tokens on, the guard asks for one before the router can say that there is no such route.
    const page = known.code === 'unauthorized' && request.is404 ? sendPage(reply) : undefined;
    return page ?? sendProblem(reply, known);
  });
  app.setNotFoundHandler(({ method, url }, reply) => {
    const detail = `There is no route ${method} ${quote(url.replace(/\?.*/s, ''))}. /docs lists the routes.`;
    return sendPage(reply) ?? sendProblem(reply, new WikiError('not_found', detail));
  });
}
