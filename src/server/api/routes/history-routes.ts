import { WikiError } from '../../../errors.js';
import { defaultHistoryLength, type Revision } from '../../../items/index.js';
import type { RouteGroup } from '../route-group.js';
import { Count, Exact, JsonReply, Nullable, OneOf, ProblemReply, ResourceParams } from '../schemas/common-schemas.js';
import Type from '../schemas/typebox.js';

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
  operationId: 'getHistory',
  summary: 'List the revisions that changed an item',
  params: ResourceParams,
  querystring: Exact({
    limit: Type.Optional(Count('100 by default.')),
    before: Type.Optional(Count('Only revisions below this one.')),
    rows: Type.Optional(
      Type.Boolean({ description: "List the changes to a table's rows too. By default, only for a Table block." }),
    ),
  }),
  response: {
    200: JsonReply(
      'Newest first.',
      Type.Object({
        revisions: Type.Array(
          Type.Object({
            ...revisionFacts,
            diff: Type.String(),
            shortened: Type.Optional(
              Type.Boolean({ description: 'The diff was too long to give whole, and is no patch.' }),
            ),
            renamedFrom: Type.Optional(Type.String({ description: "The page's name before this revision." })),
            renamedTo: Type.Optional(Type.String({ description: 'The name that this revision gave the page.' })),
            rowsIn: Type.Optional(
              Type.Array(Type.String(), { description: "The first 100 changed items that hold a table's rows." }),
            ),
            rowsOnly: Type.Optional(Type.Boolean({ description: 'Only those changed, and not the item itself.' })),
          }),
        ),
        next: Type.Optional(
          Type.Integer({ description: 'The `before` for the next request, if `limit` was reached.' }),
        ),
      }),
    ),
    default: ProblemReply,
  },
};

const pruneSchema = {
  tags,
  operationId: 'pruneHistory',
  summary: 'Forget old revisions',
  description: 'Needs the role admin. The pages stay as they are.',
  querystring: Exact({ before: Count('Revisions below this one go.') }),
  response: {
    200: JsonReply('How many revisions went.', Type.Object({ pruned: Type.Integer() })),
    default: ProblemReply,
  },
};

const longestReply = 64 * 1024 * 1024;
const charactersPerRevision = 200;

/**
 * Refuses a reply that is too long, which only a very high `limit` can cause. Cutting it short
 * instead would make the caller think that there are no older revisions.
 */
function requireFit(revisions: readonly Revision[]): void {
  let length = 0;
  for (const [count, { diff, message }] of revisions.entries()) {
    length += charactersPerRevision + diff.length + (message?.length ?? 0);
    if (length <= longestReply) continue;
    const detail = `These revisions are too many for one reply. Ask with limit=${count}, and page on with before.`;
    throw new WikiError('too_large', detail, { limit: count });
  }
}

export const historyRoutes: RouteGroup = (app, { wiki }) => {
  app.get('/history/*', { schema: listSchema }, async ({ params, query }) => {
    const revisions = await wiki.history(params['*'], query);
    requireFit(revisions);
    const isFull = revisions.length === (query.limit ?? defaultHistoryLength);
    return { revisions, next: isFull ? revisions.at(-1)?.rev : undefined };
  });

  app.delete('/history', { schema: pruneSchema, config: { role: 'admin' } }, async ({ query }) => ({
    pruned: await wiki.pruneHistory(query.before),
  }));
};
