import { WikiError } from '../../../errors.js';
import { stringifyJson } from '../../../formats/data-json.js';
import { listPieces } from '../../../formats/json-pieces.js';
import type { Edit, Item } from '../../../items/index.js';
import { readInSlices } from '../../../memory/heap-guard.js';
import { TimeSlice } from '../../../time-slice.js';
import { bodyOf } from '../../http/long-body.js';
import type { RouteGroup } from '../route-group.js';
import {
  AnyData,
  Count,
  components,
  dryRun,
  Exact,
  JsonReply,
  NewRevision,
  ProblemReply,
  Ref,
  TaggedBy,
} from '../schemas/common-schemas.js';
import { addition, as, FormatChanges, JsonPatch, parents, part, position, value } from '../schemas/item-schemas.js';
import Type from '../schemas/typebox.js';
import { json } from '../views.js';

const { Optional } = Type;

const EditOf = (op: Edit['op'], properties: Type.TProperties = {}): Type.TSchema =>
  Exact({
    op: Type.Literal(op),
    resource: Type.String(),
    ifMatch: Optional(Type.String({ description: 'Only if the item has this version; * for any.' })),
    as,
    ...properties,
  });

const updateLinks = Optional(
  Type.Boolean({ description: 'Rewrite the links, includes, tables and reference cells that refer to it.' }),
);

export const EditSchema = TaggedBy('op', [
  EditOf('set', {
    ...value,
    bytes: Optional(Type.String({ description: 'In place of content or data: the bytes of a whole page, in base64.' })),
    part,
    createOnly: Optional(Type.Boolean({ description: 'Only if there is no such page.' })),
    parents,
    updateLinks,
  }),
  EditOf('update', { data: AnyData }),
  EditOf('patch', { operations: JsonPatch }),
  EditOf('add', addition),
  EditOf('append', { content: Type.String() }),
  EditOf('prepend', { content: Type.String() }),
  EditOf('remove'),
  EditOf('rename', { name: Type.String(), updateLinks }),
  EditOf('move', {
    to: Optional(Type.String({ description: 'The new parent, or the new name of a page.' })),
    ...position,
    updateLinks,
  }),
  EditOf('revert', { rev: Count('The revision as of which the item is wanted.') }),
  EditOf('add_column', { name: Type.String(), value: Optional(Type.String()) }),
  EditOf('rename_column', { name: Type.String(), to: Type.String(), updateLinks }),
  EditOf('remove_column', {
    name: Type.String(),
    updateLinks: Optional(Type.Boolean({ description: 'List the tables that break, in linkProblems.' })),
  }),
]);

const ShortItem = Type.Pick(components.Item, ['resource', 'kind', 'name', 'format', 'version'], {
  description: 'An item without its content and data, in a reply that would otherwise be too large.',
});

const schema = {
  tags: ['Items'],
  operationId: 'write',
  summary: 'Make several edits, on any pages, all or nothing',
  querystring: Exact({}),
  body: Exact({
    edits: Type.Array(EditSchema, { description: 'Each sees the result of those before it.' }),
    dryRun,
    message: Optional(Type.String({ maxLength: 10_000, description: 'Kept in history.' })),
  }),
  response: {
    200: JsonReply(
      'What was written.',
      Type.Object({
        revision: NewRevision,
        items: Type.Array(Type.Union([Ref('Item'), ShortItem, Type.Null()]), {
          description: 'One for each edit; null for an item that is gone.',
        }),
        diff: Type.String(),
        formatChanges: FormatChanges,
        linkProblems: Optional(Type.Array(Ref('Problem'), { description: 'What updateLinks could not keep.' })),
      }),
    ),
    default: ProblemReply,
  },
};

export const writeRoutes: RouteGroup = (app, { wiki }) => {
  app.post('/write', { schema }, async ({ body: { edits, dryRun, message }, caller, headers }, reply) => {
    if (headers['if-match'] !== undefined) {
      throw new WikiError(
        'bad_request',
        'A write has several items, so each edit carries its own "ifMatch" in place of If-Match.',
      );
    }
    const { revision, items, diffInSlices, formatChanges, linkProblems } = await wiki.write(edits as Edit[], {
      dryRun,
      message,
      author: caller?.name,
    });
    const diff = await diffInSlices();
    const described = await describeWithin(items, wiki.limits.bodyBytes);
    reply.type(json);
    return bodyOf(answerJson(revision, described, { diff, formatChanges, linkProblems }));
  });
};

function* answerJson(revision: number | null, items: readonly Iterable<string>[], rest: object): Generator<string> {
  yield `{"revision":${revision},"items":`;
  yield* listPieces(items.length, (index) => items[index] ?? []);
  yield `,${stringifyJson(rest).slice(1)}`;
}

/**
 * The JSON of each item, in pieces. Many edits of one large item would repeat it as often, so past a budget items come
 * without content and data.
 */
async function describeWithin(items: readonly (Item | null)[], budget: number): Promise<Iterable<string>[]> {
  const timeSlice = new TimeSlice();
  const described: Iterable<string>[] = [];
  let left = budget;
  for (const item of items) {
    if (item && left < 0) {
      const { resource, kind, name, format, version } = item;
      described.push([stringifyJson({ resource, kind, name, format, version })]);
    } else {
      left -= (item?.getContent().length ?? 0) * describedPerCharacter;
      if (item?.isLong) described.push(item.descriptionJson(undefined, await readInSlices(item.findProblems())));
      else described.push([stringifyJson(item?.describe() ?? null)]);
    }
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  return described;
}

/** Content and data together take about this many bytes for each character of content. */
const describedPerCharacter = 4;
