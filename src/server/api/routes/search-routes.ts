import type { RouteGroup } from '../route-group.js';
import { Count, Exact, glob, JsonReply, Kind, ProblemReply, UnreadableFolders } from '../schemas/common-schemas.js';
import Type from '../schemas/typebox.js';

const Hit = Type.Object({
  resource: Type.String({ description: 'The smallest section, block or row that holds every word, or the page.' }),
  kind: Kind,
  title: Type.String({ description: "Plain text: a heading, a record's summary or key, or a page's title." }),
  pageTitle: Type.String({ description: 'The title of the page that holds the hit.' }),
  snippet: Type.String({ description: 'Plain text.' }),
  marks: Type.Array(Type.Array(Type.Integer()), { description: 'The [start, end] of each word in the snippet.' }),
});

const schema = {
  tags: ['Search'],
  operationId: 'search',
  summary: 'Find the items that hold some words',
  querystring: Exact({
    q: Type.String({ description: 'Words, "a phrase" or a prefix*. Case, accents and English endings do not count.' }),
    glob,
    limit: Type.Optional(Count('20 by default.')),
    offset: Type.Optional(Count('How many hits to skip.')),
  }),
  response: {
    200: JsonReply(
      'The best first.',
      Type.Object({ hits: Type.Array(Hit), total: Type.Integer(), problems: UnreadableFolders }),
    ),
    default: ProblemReply,
  },
};

export const searchRoutes: RouteGroup = (app, { search }) => {
  app.get('/search', { schema }, ({ query: { q, ...options } }) => search.find(q, options));
};
