import type { RouteGroup } from '../route-group.js';
import { Count, Exact, JsonReply, Nullable, OneOf, ProblemReply, ResourceParams } from '../schemas.js';
import Type from '../typebox.js';

const tags = ['History'];

export const revisionFacts = {
  rev: Type.Integer(),
  time: Type.String({ description: 'ISO 8601, in UTC.' }),
  author: Nullable(Type.String()),
  message: Nullable(Type.String()),
  origin: OneOf(['write', 'disk'], '`disk` for an edit that was found in a file.'),
  action: OneOf(['created', 'changed', 'deleted']),
};

const listSchema = {
  tags,
  summary: 'List the revisions that changed an item',
  params: ResourceParams,
  querystring: Exact({
    limit: Type.Optional(Count('100 by default.')),
    before: Type.Optional(Count('Only revisions below this one.')),
  }),
  response: {
    200: JsonReply(
      'Newest first.',
      Type.Object({ revisions: Type.Array(Type.Object({ ...revisionFacts, diff: Type.String() })) }),
    ),
    default: ProblemReply,
  },
};

const pruneSchema = {
  tags,
  summary: 'Forget old revisions',
  description: 'Needs the role admin. The pages stay as they are.',
  querystring: Exact({ before: Count('Revisions below this one go.') }),
  response: {
    200: JsonReply('How many revisions went.', Type.Object({ pruned: Type.Integer() })),
    default: ProblemReply,
  },
};

export const historyRoutes: RouteGroup = (app, { wiki }) => {
  app.get('/history/*', { schema: listSchema }, async ({ params, query }) => ({
    revisions: await wiki.history(params['*'], query),
  }));

  app.delete('/history', { schema: pruneSchema, config: { role: 'admin' } }, async ({ query }) => ({
    pruned: await wiki.pruneHistory(query.before),
  }));
};
