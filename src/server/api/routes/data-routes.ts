import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Static } from 'typebox';
import { WikiError } from '../../../errors.js';
import type { Wiki } from '../../../items/index.js';
import { pageResource } from '../../../resource/resource.js';
import { requireRole } from '../../auth/guard.js';
import { formFieldsOf } from '../../http/form-fields.js';
import { bodyNesting } from '../../http/request-body.js';
import { ifMatchOf, isCreateOnly } from '../conditions.js';
import type { RouteGroup } from '../route-group.js';
import { Exact, JsonReply, OneOf, ProblemReply, Ref } from '../schemas/common-schemas.js';
import { etag } from '../schemas/header-schemas.js';
import { as, noItem, notModified, part, StoredItem, setConditions, value } from '../schemas/item-schemas.js';
import Type from '../schemas/typebox.js';
import { storedView, viewOf } from '../views.js';

const { Optional } = Type;

const target = {
  action: OneOf(['get_page_item', 'put_page_item'], 'put_page_item needs POST.'),
  page: Type.String({ description: "The page's name." }),
  item: Optional(Type.String({ description: 'A path in the page, such as Data/id=bbb. Without it, the page itself.' })),
  as,
  part,
};

const Fields = Exact({
  ...target,
  ...value,
  version: Optional(Type.String({ description: 'Put only if the item has this version; * for any.' })),
  message: Optional(Type.String({ maxLength: 10_000, description: 'Kept in history.' })),
});

const tags = ['Engines'];
const getSchema = {
  tags,
  operationId: 'getPageItem',
  summary: 'The data handler: get an item',
  querystring: Exact(target),
  response: { 200: JsonReply('The item.', Ref('Item'), etag), 304: notModified, default: ProblemReply },
};
const postSchema = {
  tags,
  operationId: 'postPageItem',
  summary: 'The data handler: get or put an item',
  description: 'The fields come as JSON, as a form, or in the URL. Replacing a whole page needs `version`.',
  headers: setConditions,
  body: Fields,
  response: {
    200: JsonReply('The item; after a put, as stored.', StoredItem, etag),
    204: noItem,
    default: ProblemReply,
  },
};

export const dataRoutes: RouteGroup = (app, { wiki }) => {
  const gatherFields = async (request: FastifyRequest): Promise<void> => {
    request.body = Object.fromEntries(await formFieldsOf(request, bodyNesting(wiki.limits)));
  };
  const refusePut = async ({ query }: FastifyRequest): Promise<void> => {
    const { action } = query as { action?: unknown };
    if (action === 'put_page_item') throw new WikiError('bad_request', 'put_page_item writes, so it needs POST.');
  };
  app.get('/data', { schema: getSchema, preValidation: refusePut }, (request, reply) =>
    answer(wiki, request.query, request, reply),
  );
  app.post(
    '/data',
    { schema: postSchema, config: { rawBody: true, role: 'read' }, preValidation: gatherFields },
    (request, reply) => answer(wiki, request.body, request, reply),
  );
};

async function answer(
  wiki: Wiki,
  { action, page, item = '', version, message, ...rest }: Static<typeof Fields>,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  if (page === '') throw new WikiError('bad_request', 'The field "page" is empty. Give the name of a page.');
  const resource = pageResource(page) + item;
  const view = { part: rest.part, asked: page };
  if (action === 'get_page_item') {
    return reply.send(await viewOf(await wiki.item(resource, rest), view, request, reply));
  }

  requireRole(request.caller, 'write');
  const conditions = { ifMatch: version ?? ifMatchOf(request), createOnly: isCreateOnly(request) };
  const options = { author: request.caller?.name, message, guardPages: true };
  const written = await wiki.write([{ op: 'set', resource, ...rest, ...conditions }], options);
  const [stored] = written.items;
  return stored ? reply.send(await storedView(stored, written, view, reply)) : reply.code(204).send();
}
