import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Static } from 'typebox';
import { hasCode, WikiError } from '../../../errors.js';
import type { Data } from '../../../formats/core/data.js';
import { formatForBytes } from '../../../formats/registry.js';
import {
  type Edit,
  listPages,
  type PatchOperation,
  type SetEdit,
  type Wiki,
  type WriteResult,
} from '../../../items/index.js';
import { itemUrl, wikiUrl } from '../../../render/core/item-urls.js';
import { itemPath } from '../../../resource/item-path.js';
import { bodyNesting, mediaType, RawBody } from '../../http/request-body.js';
import { sendTogether } from '../../http/send-together.js';
import { prefersToJson } from '../accept.js';
import { ifMatchOf, isCreateOnly } from '../conditions.js';
import type { RouteGroup } from '../route-group.js';
import {
  type AddBody,
  addSchema,
  getSchema,
  listSchema,
  removeSchema,
  type SetBody,
  setSchema,
  updateSchema,
} from '../schemas/item-schemas.js';
import { bodyUnlessCached, json, storedView, viewOf } from '../views.js';

const prefersHtml = prefersToJson('text/html');

export const itemRoutes: RouteGroup = (app, { wiki }) => {
  app.get('/items', { schema: listSchema }, ({ query }) => listPages(wiki, query));

  app.get('/items/*', { schema: getSchema, onSend: sendTogether }, (request, reply) => {
    const { query, params } = request;
    const asked = params['*'];
    if (!request.url.includes('?')) {
      if (prefersHtml(request, reply)) return browserUrl(wiki, asked).then((url) => reply.redirect(url));
      // A plain read of a cached page is the commonest request, so it is answered without a promise.
      const page = wiki.describeAtOnce(asked);
      if (page) return bodyUnlessCached(request, reply.type(json), page.version, () => page.json);
      const item = wiki.itemAtOnce(asked);
      if (item) return viewOf(item, { asked }, request, reply);
    }
    return wiki.item(asked, query).then((item) => viewOf(item, { ...query, asked }, request, reply));
  });

  app.put(
    '/items/*',
    { schema: setSchema, config: { rawBody: true }, preValidation: wrapData },
    async (request, reply) => {
      const { as, part, parents, view } = request.query;
      const resource = request.params['*'];
      const body = request.body as Static<typeof SetBody> | RawBody | undefined;
      const isBinary = body instanceof RawBody && view !== 'data' && (await isBinaryPage(wiki, resource, body.bytes));
      const value = isBinary ? { bytes: body.bytes } : newValue(body, view, wiki);
      const edit = {
        op: 'set',
        resource,
        ...value,
        as,
        part,
        parents,
        createOnly: isCreateOnly(request),
      } as const;
      const written = await write(wiki, request, edit);
      return sendStored(reply, written.created.length ? 201 : 200, written, part);
    },
  );

  app.patch('/items/*', { schema: updateSchema }, async (request, reply) => {
    const target = { resource: request.params['*'], as: request.query.as };
    if (request.body === undefined) {
      throw new WikiError('bad_request', 'PATCH needs a body: a JSON Merge Patch or a JSON Patch.');
    }
    const edit: Edit =
      mediaType(request) === 'application/json-patch+json'
        ? { op: 'patch', ...target, operations: request.body as PatchOperation[] }
        : { op: 'update', ...target, data: request.body as Data };
    return sendStored(reply, 200, await write(wiki, request, edit));
  });

  app.post('/items/*', { schema: addSchema, config: { rawBody: true } }, async (request, reply) => {
    const target = { resource: request.params['*'], as: request.query.as };
    const body = request.body as Static<typeof AddBody> | RawBody | undefined;
    const edit: Edit =
      body instanceof RawBody ? { op: 'append', ...target, ...contentOf(body) } : { op: 'add', ...target, ...body };
    return sendStored(reply, 201, await write(wiki, request, edit));
  });

  app.delete('/items/*', { schema: removeSchema }, async (request, reply) => {
    const edit = { op: 'remove', resource: request.params['*'], as: request.query.as } as const;
    return sendNoItem(reply, await write(wiki, request, edit));
  });
};

async function browserUrl(wiki: Wiki, resource: string): Promise<string> {
  try {
    return itemUrl(await wiki.item(resource));
  } catch (error) {
    if (hasCode(error, 'not_found', 'ambiguous')) return wikiUrl(resource);
    throw error;
  }
}

/** With `view=data` a JSON body is the data itself, and is put in the envelope that the schema expects. */
async function wrapData(request: FastifyRequest): Promise<void> {
  const { view } = request.query as { view?: unknown };
  const { body } = request;
  if (view === 'data' && body !== undefined && !(body instanceof RawBody)) request.body = { data: body };
}

/** Whether a body is for a whole page, and is not text. For an item inside a page, any body is text. */
async function isBinaryPage(wiki: Wiki, resource: string, bytes: Buffer): Promise<boolean> {
  if (!formatForBytes(resource, bytes)) return false;
  // If there is no such item, the write either creates a page or says what is missing.
  const item = await wiki.item(resource).catch(() => undefined);
  return !item?.parent;
}

function newValue(
  body: Static<typeof SetBody> | RawBody | undefined,
  view: string | undefined,
  wiki: Wiki,
): Pick<SetEdit, 'content' | 'data' | 'encoding'> {
  if (body === undefined) {
    throw new WikiError('bad_request', 'PUT needs a body. To empty an item, send {"content": ""}.');
  }
  if (!(body instanceof RawBody)) return body;
  if (view === 'data') return { data: body.json(bodyNesting(wiki.limits)) };
  return contentOf(body);
}

function contentOf(body: RawBody): { content: string } & Pick<SetEdit, 'encoding'> {
  const { text, encoding } = body.decode();
  return { content: text, encoding };
}

function write(
  wiki: Wiki,
  request: FastifyRequest<{ Querystring: { message?: string } }>,
  edit: Edit,
): Promise<WriteResult> {
  if (edit.op !== 'set' && edit.op !== 'add' && isCreateOnly(request)) {
    throw new WikiError('stale', 'If-None-Match: * means create only, and this request can only change what exists.');
  }
  const options = { author: request.caller?.name, message: request.query.message, guardPages: true };
  return wiki.write([{ ...edit, ifMatch: ifMatchOf(request) }], options);
}

async function sendStored(
  reply: FastifyReply,
  status: number,
  written: WriteResult,
  part?: 'content' | 'outer',
): Promise<FastifyReply> {
  const [item] = written.items;
  if (!item) return sendNoItem(reply, written);
  if (status === 201) reply.header('location', itemPath(item.resource));
  return reply.code(status).send(await storedView(item, written, { part }, reply));
}

/** A reply without a body names a change of format in a header. One removal changes one page or block at most. */
function sendNoItem(reply: FastifyReply, { formatChanges: [change] = [] }: WriteResult): FastifyReply {
  if (change) reply.header('tbitems-format-change', `from=${change.from}, to=${change.to}`);
  return reply.code(204).send();
}
