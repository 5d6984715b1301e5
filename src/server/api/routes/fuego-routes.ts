import type { FastifyReply, FastifyRequest } from 'fastify';
import { hasCode, quote, WikiError } from '../../../errors.js';
import { scalarText } from '../../../formats/core/data.js';
import { actionNamed, actionNames } from '../../../fuego/fuego-actions.js';
import type { Item, Wiki } from '../../../items/index.js';
import { type Access, type Caller, mayAct } from '../../auth/access.js';
import { requireRole } from '../../auth/guard.js';
import { formFieldsOf } from '../../http/form-fields.js';
import { sendProblem, toWikiError } from '../../http/problem-document.js';
import { bodyNesting } from '../../http/request-body.js';
import { sendAnswer } from '../../http/send-answer.js';
import type { RouteGroup } from '../route-group.js';
import { Reply } from '../schemas/common-schemas.js';
import Type from '../schemas/typebox.js';

/* A URL here may hold a token, so nothing in this file repeats any part of its path. */

const schema = {
  tags: ['Engines'],
  summary: "Fuego's record actions",
  description: 'The fields are a form. With tokens on, the path may be /fuego/SECRET/fserver.py. Writes need POST.',
  querystring: Type.Object({ action: Type.Optional(Type.String({ description: `${actionNames.join(', ')}.` })) }),
  response: { 200: Reply('OK or FAIL, a line feed, and the payload.', { 'text/plain': Type.String() }) },
};

export const fuegoRoutes: RouteGroup = (app, { wiki, access }) => {
  const fail = (error: unknown, request: FastifyRequest, reply: FastifyReply): FastifyReply =>
    send(reply, `FAIL\nError: ${toWikiError(error, request, wiki.limits).message}\n`);
  const route = {
    config: { public: true, rawBody: true },
    handler: (request: FastifyRequest, reply: FastifyReply) =>
      run(wiki, access, request).then(
        (payload) => send(reply, `OK\n${payload}`),
        (error) => fail(error, request, reply),
      ),
    // A `forbidden` from before the handler is the guard's refusal of another site. That is no request
    // of Fuego's client, so it gets a problem document and not a FAIL line.
    errorHandler: (error: unknown, request: FastifyRequest, reply: FastifyReply) =>
      hasCode(error, 'forbidden') ? sendProblem(reply, error) : fail(error, request, reply),
  };
  app.route({ ...route, method: ['GET', 'POST'], url: '/fuego/fserver.py', schema });
  // The client joins its prefix and the script's name with however many slashes it was configured with.
  for (const url of ['/fuego*', '//fuego*']) app.all(url, route);
};

function send(reply: FastifyReply, text: string): FastifyReply {
  reply.headers({ 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' });
  return sendAnswer(reply.code(200).type('text/plain; charset=utf-8'), text);
}

async function run(wiki: Wiki, access: Access, request: FastifyRequest): Promise<string> {
  const caller = callerOf(request, access);
  const form = await formOf(request, wiki);
  const name = form.get('action');
  const action = actionNamed(name);
  form.delete('action');
  if (action.writes) {
    if (request.method !== 'POST') throw new WikiError('bad_request', `${name} writes, so it needs POST.`);
    if (caller.name === undefined && !mayAct(caller, 'write')) throw needsToken();
    requireRole(caller, 'write');
  }
  const options = { author: caller.name, message: `Fuego: ${name}` };
  return action.run({ wiki, form, write: async (decide) => (await wiki.write(decide, options)).items.at(-1) as Item });
}

const needsToken = (): WikiError =>
  new WikiError('unauthorized', "This needs a valid token. Put it in the server's address: /fuego/SECRET/fserver.py.");

function callerOf({ params, caller }: FastifyRequest, access: Access): Caller {
  const { '*': path = 'fserver.py' } = params as { '*'?: string };
  const steps = path.split('/').filter(Boolean).join('/');
  if (!steps.endsWith('fserver.py')) throw new WikiError('not_found', 'The address must end in /fserver.py.');
  const secret = steps.replace(/\/?fserver\.py$/, '');
  const identified = secret !== '' && access.tokensOn ? access.callerFor(secret) : caller;
  if (!identified) throw needsToken();
  return identified;
}

async function formOf(request: FastifyRequest, wiki: Wiki): Promise<Map<string, string>> {
  const form = new Map<string, string>();
  for (const [name, value] of await formFieldsOf(request, bodyNesting(wiki.limits))) {
    const text = scalarText(value);
    if (text === undefined) throw new WikiError('bad_request', `The field ${quote(name)} must be a plain value.`);
    if (text !== '') form.set(name, text);
  }
  return form;
}
