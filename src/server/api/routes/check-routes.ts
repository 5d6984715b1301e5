import { checkWiki } from '../../../lint/check-wiki.js';
import type { RouteGroup } from '../route-group.js';
import { components, Exact, glob, JsonReply, ProblemReply } from '../schemas/common-schemas.js';
import Type from '../schemas/typebox.js';

const PageProblem = Type.Object({ page: Type.String(), ...components.Problem.properties });

const schema = {
  tags: ['Service'],
  operationId: 'checkWiki',
  summary: 'List every problem: pages that do not parse, broken links, macros and tables',
  querystring: Exact({ glob }),
  response: {
    200: JsonReply(
      'By page, and then by line.',
      Type.Object({
        problems: Type.Array(PageProblem),
        pages: Type.Integer({ description: 'How many were checked.' }),
      }),
    ),
    default: ProblemReply,
  },
};

export const checkRoutes: RouteGroup = (app, services) => {
  app.get('/check', { schema }, ({ query }) => checkWiki(services, query.glob));
};
