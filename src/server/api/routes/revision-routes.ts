import { WikiError } from '../../../errors.js';
import type { RouteGroup } from '../route-group.js';
import {
  AnyData,
  Count,
  dryRun,
  Exact,
  glob,
  JsonReply,
  NewRevision,
  OneOf,
  ProblemReply,
} from '../schemas/common-schemas.js';
import { message } from '../schemas/item-schemas.js';
import Type from '../schemas/typebox.js';
import { revisionFacts } from './history-routes.js';

const { Optional } = Type;
const tags = ['History'];
const { action, ...facts } = revisionFacts;

const params = Type.Object({
  rev: Type.String({
    pattern: '^(?:\\d{1,15}|latest)$',
    description: "A revision's number, or `latest` for the newest write that was made with this token's name.",
  }),
});

const readSchema = {
  tags,
  operationId: 'getRevision',
  summary: 'Read one revision, with a diff of each page',
  params,
  querystring: Exact({}),
  response: {
    200: JsonReply(
      'The revision.',
      Type.Object({
        ...facts,
        changes: Type.Array(
          Type.Object({
            page: Type.String(),
            action,
            diff: Type.String(),
            shortened: Optional(Type.Boolean({ description: 'The diff was cut or left out, and is no patch.' })),
          }),
        ),
      }),
    ),
    default: ProblemReply,
  },
};

const undoSchema = {
  tags,
  operationId: 'undo',
  summary: 'Take back one revision on all its pages, and keep later edits',
  description: 'If a later edit conflicts, the answer is 412 with the `conflicts`, and nothing is stored.',
  params,
  querystring: Exact({}),
  body: Exact({
    dryRun,
    message,
  }),
  response: {
    200: JsonReply(
      'What was written.',
      Type.Object({
        revision: NewRevision,
        undone: Type.Integer({ description: 'The revision that was taken back.' }),
        changes: Type.Array(Type.Object({ page: Type.String(), action })),
        diff: Type.String(),
      }),
    ),
    default: ProblemReply,
  },
};

const diffSchema = {
  tags,
  operationId: 'diff',
  summary: 'List what differs between two revisions, by item',
  querystring: Exact({
    from: Count('The revision to start from.'),
    to: Count('The revision to compare it with.'),
    glob,
  }),
  response: {
    200: JsonReply(
      'The differences.',
      Type.Object({
        differences: Type.Array(
          Type.Object({
            resource: Type.String(),
            action: OneOf(
              ['added', 'removed', 'changed', 'moved', 'renamed', 'text'],
              '`text` is a change to prose, a comment, spelling or layout.',
            ),
            column: Optional(Type.String({ description: 'Set if it is this column of the table that differs.' })),
            renamedFrom: Optional(Type.String({ description: 'What a renamed item or column was called.' })),
            before: Optional(AnyData),
            after: Optional(AnyData),
          }),
        ),
      }),
    ),
    default: ProblemReply,
  },
};

const numberOf = (rev: string): number | undefined => (rev === 'latest' ? undefined : Number(rev));

export const revisionRoutes: RouteGroup = (app, { wiki }) => {
  app.get('/revisions/:rev', { schema: readSchema }, ({ params, caller }) =>
    wiki.getRevision(numberOf(params.rev), { author: caller?.name }),
  );

  app.get('/diff', { schema: diffSchema }, async ({ query: { from, to, glob } }) => ({
    differences: await wiki.diff(from, to, { glob }),
  }));

  app.post(
    '/revisions/:rev/undo',
    {
      schema: undoSchema,
      // Every key of the body is optional, so the body is too.
      async preValidation(request) {
        request.body ??= {};
      },
    },
    ({ params, body, caller, headers }) => {
      if (headers['if-match'] !== undefined) {
        throw new WikiError('bad_request', 'An undo takes no If-Match. It is refused if a later edit conflicts.');
      }
      return wiki.undo(numberOf(params.rev), { ...body, author: caller?.name });
    },
  );
};
