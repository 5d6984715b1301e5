import type { RouteGroup } from '../route-group.js';
import { Count, Exact, JsonReply, OneOf, ProblemReply, Ref, ResourceParams } from '../schemas/common-schemas.js';
import Type from '../schemas/typebox.js';

const Link = Type.Object({
  page: Type.String(),
  resource: Type.String({ description: 'The smallest item that holds the reference.' }),
  line: Type.Integer({ description: 'From 1.' }),
  target: Type.String({ description: 'The resource of the item that it leads to.' }),
  type: OneOf(['link', 'include', 'table', 'reference'], '`reference` is a cell of a column with refers_to.'),
});

const schema = {
  tags: ['Items'],
  operationId: 'listLinks',
  summary: 'List what refers to an item, or to anything in it',
  params: ResourceParams,
  querystring: Exact({
    limit: Type.Optional(Count('1,000 by default, and 10,000 at most.')),
    offset: Type.Optional(Count('How many to skip.')),
  }),
  response: {
    200: JsonReply(
      'By page and line, and then the cells of reference columns.',
      Type.Object({
        links: Type.Array(Link),
        total: Type.Integer(),
        problems: Type.Optional(
          Type.Array(Ref('Problem'), {
            description: 'Why the list may lack some, such as a page that cannot be read.',
          }),
        ),
      }),
    ),
    default: ProblemReply,
  },
};

export const linkRoutes: RouteGroup = (app, { links }) => {
  app.get('/links/*', { schema }, ({ params, query }) => links.to(params['*'], query));
};
