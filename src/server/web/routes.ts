import { fileURLToPath } from 'node:url';
import cookie from '@fastify/cookie';
import staticFiles from '@fastify/static';
import type { FastifyPluginAsync, FastifyReply, FastifyRequest } from 'fastify';
import { prefersToJson } from '../api/accept.js';
import { type Access, mayAct, sessionCookie, sessionSeconds } from '../auth/access.js';
import { bodyOf } from '../http/long-body.js';
import { toWikiError } from '../http/problem-document.js';
import { RawBody } from '../http/request-body.js';
import { sendAnswer } from '../http/send-answer.js';
import { documentHtml } from './document-html.js';
import { Form } from './form.js';
import { parseNotice, printNotice, withRevisionTime } from './notice.js';
import { revisionFacts } from './revisions/revision-facts.js';
import { errorScreen, unknownAddressScreen } from './screens/error-screen.js';
import { urlFromPath } from './urls.js';
import type { Redirect, Visit, WebReply, WebServices } from './visit.js';

const noticeCookie = 'tbitems_notice';

const headers = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'private, no-cache',
};

/** The wiki in a browser. The app's guard keeps other sites out; each action checks the caller's role itself. */
export const webRoutes: FastifyPluginAsync<WebServices> = async (app, services) => {
  const { wiki, access } = services;
  app.addHook('onRoute', (route) => {
    route.config = { ...route.config, public: true, rawBody: true };
    route.schema = { ...route.schema, hide: true };
  });
  await app.register(cookie);
  await app.register(staticFiles, {
    root: fileURLToPath(new URL('../../../static', import.meta.url)),
    prefix: '/static/',
  });
  await app.register(staticFiles, {
    root: fileURLToPath(new URL('../../../dist/browser', import.meta.url)),
    prefix: '/static/scripts/',
    decorateReply: false,
  });

  const timeOf = async (rev: number): Promise<string> => (await revisionFacts(wiki, rev))?.time ?? '';
  const send = async (request: FastifyRequest, reply: FastifyReply, outcome: WebReply): Promise<FastifyReply> => {
    reply.headers(headers);
    if ('redirect' in outcome) return sendRedirect(request, reply, outcome);
    if ('csv' in outcome) {
      reply.header('content-disposition', `attachment; filename="${outcome.fileName.replace(/[^\w.-]+/g, '_')}"`);
      return reply.type('text/csv; charset=utf-8').send(await bodyOf(outcome.csv));
    }
    reply.code(outcome.status ?? 200).type('text/html; charset=utf-8');
    if (outcome.status === 401) reply.header('www-authenticate', 'Bearer');
    if ('part' in outcome) return sendAnswer(reply, await withRevisionTime(outcome.part.toString(), timeOf));
    // A page's script fetches it again to refresh its tables, which must not use up a notice that is meant for people.
    // Only a browser that is going to show the page asks for HTML by name.
    const isForScript = request.headers.accept?.includes('text/html') === false;
    const notice = isForScript ? undefined : request.cookies?.[noticeCookie];
    if (notice !== undefined) reply.clearCookie(noticeCookie);
    const page = documentHtml(
      outcome,
      { url: urlFromPath(request.url), caller: request.caller, access },
      notice ? parseNotice(notice, request.url) : undefined,
    );
    return sendAnswer(reply, notice ? await withRevisionTime(page.toString(), timeOf) : page.toString());
  };

  app.setErrorHandler((error, request, reply) =>
    send(request, reply, errorScreen(toWikiError(error, request, wiki.limits))),
  );
  app.get('/', async ({ caller }, reply) =>
    reply.redirect(!caller || (await wiki.page('FrontPage')) ? '/wiki/FrontPage' : '/wiki/'),
  );
  app.get('/wiki', (_request, reply) => reply.redirect('/wiki/'));
  app.route<{ Params: { '*': string } }>({
    method: ['GET', 'POST'],
    url: '/wiki/*',
    async handler(request, reply) {
      const { body, caller, params } = request;
      const form =
        body instanceof RawBody ? await Form.read(body.bytes, request.headers['content-type'] ?? '') : new Form();
      const url = urlFromPath(request.url);
      const canEdit = !services.readOnly && mayAct(caller, 'write');
      const visit: Visit = { ...services, resource: params['*'], url, form, caller, canEdit };
      // The screens load on the first visit, since they would add a tenth to the start of a server that may only serve
      // scripts.
      const { dispatch } = await import('./dispatch.js');
      return send(request, reply, await dispatch(visit, request.method === 'POST' ? 'post' : 'get'));
    },
  });
};

const prefersHtml = prefersToJson('text/html');

/** Answers a browser with a page at an address that no route has. It sends nothing to a program. */
export function sendUnknownAddress(reply: FastifyReply, access: Access): FastifyReply | undefined {
  const { request } = reply;
  if (request.method !== 'GET' || !prefersHtml(request, reply)) return undefined;
  // Two slashes at the start would be read as the name of a host.
  const url = urlFromPath(`/${request.url.replace(/^[/\\]+/, '')}`);
  const page = documentHtml(unknownAddressScreen(url.pathname), { url, caller: request.caller, access }, undefined);
  return sendAnswer(reply.code(404).headers(headers).type('text/html; charset=utf-8'), page.toString());
}

function sendRedirect(request: FastifyRequest, reply: FastifyReply, outcome: Redirect): FastifyReply {
  const { redirect, notice, session, repost } = outcome;
  const secure = request.protocol === 'https' || request.headers.origin?.startsWith('https:') === true;
  const options = { path: '/', httpOnly: true, sameSite: 'lax', secure } as const;
  if (notice)
    reply.setCookie(noticeCookie, printNotice(notice, urlFromPath(redirect).hash), { ...options, maxAge: 30 });
  if (session) reply.setCookie(sessionCookie, session, { ...options, maxAge: sessionSeconds });
  if (session === null) reply.clearCookie(sessionCookie);
  return reply.redirect(redirect, repost ? 307 : 303);
}
