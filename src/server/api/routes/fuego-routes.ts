import type { FastifyReply, FastifyRequest } from 'fastify';
import { hasCode, quote, WikiError } from '../../../errors.js';
import { actionNamed, actionNames } from '../../../fuego/fuego-actions.js';
import { isListName, listUrl } from '../../../fuego/record-lists.js';
import type { Item } from '../../../items/index.js';
import { openedReadOnly } from '../../../store/refusals.js';
import { type Caller, mayAct } from '../../auth/access.js';
import { requireRole } from '../../auth/guard.js';
import { sendProblem, toWikiError } from '../../http/problem-document.js';
import { sendAnswer } from '../../http/send-answer.js';
import { addressOf, callerOf, downloadRoot, needsToken } from '../fuego/fuego-address.js';
import { readCall } from '../fuego/read-call.js';
import { sendDownload } from '../fuego/send-download.js';
import type { RouteGroup } from '../route-group.js';
import { EmptyReply, Reply } from '../schemas/common-schemas.js';
import { location } from '../schemas/header-schemas.js';
import Type from '../schemas/typebox.js';

/* A URL here may hold a token. No error repeats it: only `get_run_url` does, to the caller who sent it. */

const schema = {
  tags: ['Engines'],
  operationId: 'fuego',
  summary: "Fuego's actions",
  description:
    'The fields are a form, and a package is its file file1. With tokens on, the path may be ' +
    '/fuego/SECRET/fserver.py. Writes need POST. A GET without an action leads to the lists for people.',
  querystring: Type.Object({ action: Type.Optional(Type.String({ description: `${actionNames.join(', ')}.` })) }),
  response: {
    200: Reply('OK or FAIL, a line feed, and the payload.', { 'text/plain': Type.String() }),
    302: EmptyReply('A GET without an action is led to the list of runs.', location),
  },
};

export const fuegoRoutes: RouteGroup = (app, { wiki, access, readOnly }) => {
  const fail = (error: unknown, request: FastifyRequest, reply: FastifyReply): FastifyReply =>
    send(reply, `FAIL\nError: ${toWikiError(error, request, wiki.limits).message}\n`);

  /** Refuses a caller who may not do this action. */
  function checkAction(name: string | undefined, caller: Caller, { method }: FastifyRequest): void {
    if (!actionNamed(name).writes) return;
    if (method !== 'POST') throw new WikiError('bad_request', `${name} writes, so it needs POST.`);
    if (caller.name === undefined && !mayAct(caller, 'write')) throw needsToken();
    requireRole(caller, 'write');
    if (readOnly) throw openedReadOnly();
  }

  async function runAction(request: FastifyRequest): Promise<string> {
    const caller = callerOf(request, access);
    const { form, upload } = await readCall(request, wiki.limits);
    const name = form.get('action');
    form.delete('action');
    checkAction(name, caller, request);
    const options = { author: caller.name, message: `Fuego: ${name}` };
    return actionNamed(name).run({
      wiki,
      readOnly,
      form,
      upload,
      write: async (decide, more) => (await wiki.write(decide, { ...options, ...more })).items.at(-1) as Item,
      downloadPath: (page) => `${downloadRoot(request, access)}/${page}`,
    });
  }

  /** A download has the usual statuses, since a client would save a FAIL line as its file. */
  async function download(path: string, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
    try {
      callerOf(request, access);
      return await sendDownload(wiki, path, request, reply);
    } catch (error) {
      return sendProblem(reply, toWikiError(error, request, wiki.limits));
    }
  }

  async function answer(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
    const address = addressOf(request);
    if (isReading(request) && address.download !== undefined) return download(address.download, request, reply);
    if (isReading(request) && actionInUrl(request) === undefined) {
      const { list = 'runs' } = address;
      if (!isListName(list)) return sendProblem(reply, new WikiError('not_found', `There is no list ${quote(list)}.`));
      // The browser's screens ask for a token themselves, so it is left behind here.
      return reply.header('referrer-policy', 'no-referrer').redirect(listUrl(list));
    }
    if (address.download !== undefined) throw new WikiError('bad_request', 'A download needs GET.');
    return send(reply, `OK\n${await runAction(request)}`);
  }

  const route = {
    config: { public: true, rawBody: true },
    // An upload that would be refused anyway is refused before its body is taken into memory.
    onRequest(request: FastifyRequest, reply: FastifyReply, done: () => void): void {
      try {
        const caller = isReading(request) ? undefined : callerOf(request, access);
        const name = actionInUrl(request);
        if (caller && name !== undefined) checkAction(name, caller, request);
      } catch (error) {
        fail(error, request, reply);
        return;
      }
      done();
    },
    handler: (request: FastifyRequest, reply: FastifyReply) =>
      answer(request, reply).catch((error) => fail(error, request, reply)),
    // A `forbidden` from before the handler is the guard's refusal of another site. That is no request
    // of Fuego's client, so it gets a problem document and not a FAIL line.
    errorHandler: (error: unknown, request: FastifyRequest, reply: FastifyReply) =>
      hasCode(error, 'forbidden') ? sendProblem(reply, error) : fail(error, request, reply),
  };
  app.route({ ...route, method: ['GET', 'POST'], url: '/fuego/fserver.py', schema });
  // The client joins its prefix and the script's name with however many slashes it was configured with.
  for (const url of ['/fuego*', '//fuego*']) app.all(url, route);
  for (const url of ['/fserver-data/*', '//fserver-data/*']) {
    app.get<{ Params: { '*': string } }>(url, (request, reply) =>
      sendDownload(wiki, request.params['*'], request, reply),
    );
  }
};

const isReading = ({ method }: FastifyRequest): boolean => method === 'GET' || method === 'HEAD';

function actionInUrl({ query }: FastifyRequest): string | undefined {
  const { action } = query as { action?: string | string[] };
  return [action].flat().at(-1) || undefined;
}

function send(reply: FastifyReply, text: string): FastifyReply {
  reply.headers({ 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' });
  return sendAnswer(reply.code(200).type('text/plain; charset=utf-8'), text);
}
