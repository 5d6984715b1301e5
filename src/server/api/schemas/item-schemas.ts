import {
  AnyData,
  Count,
  components,
  EmptyReply,
  Exact,
  Format,
  JsonReply,
  Kind,
  OneOf,
  ProblemReply,
  Ref,
  Reply,
  ResourceParams,
  UnreadableFolders,
} from './common-schemas.js';
import { createOnly, etag, formatChange, ifMatch, location } from './header-schemas.js';
import Type from './typebox.js';

const { Optional } = Type;
const tags = ['Items'];
const params = ResourceParams;

export const as = Optional(
  Type.Unsafe<Type.Static<typeof Format>>({ ...Format, description: 'Read the item in this format.' }),
);
export const part = Optional(OneOf(['content', 'outer'], '`outer` takes in the heading, fences or name.'));
export const message = Optional(Type.String({ maxLength: 10_000, description: 'Kept in history.' }));
const Sibling = Type.Union([Type.String(), Type.Integer({ minimum: 0 })], {
  description: "A sibling's path or position.",
});

export const position = { before: Optional(Sibling), after: Optional(Sibling) };
export const value = { content: Optional(Type.String()), data: Optional(AnyData) };
export const addition = {
  kind: Optional(OneOf(['block', 'section', 'row', 'field'], 'By default a row, or a field if there is a name.')),
  name: Optional(Type.String()),
  ...value,
  rows: Optional(Type.Array(AnyData, { description: 'Several rows at once.' })),
  level: Optional(Type.Integer({ minimum: 1, maximum: 6, description: "A section's heading level." })),
  processor: Optional(Type.String({ pattern: '^[^\\s:]+$', description: "A block's processor." })),
  hidden: Optional(Type.Boolean({ description: 'Whether a block is hidden.' })),
  ...position,
};

const pointer = Type.String({ description: 'A JSON Pointer.' });
export const JsonPatch = Type.Array(
  Type.Unsafe({
    type: 'object',
    required: ['op'],
    discriminator: { propertyName: 'op' },
    oneOf: [
      ...['add', 'replace', 'test'].map((op) => Type.Object({ op: Type.Literal(op), path: pointer, value: AnyData })),
      ...['move', 'copy'].map((op) => Type.Object({ op: Type.Literal(op), path: pointer, from: pointer })),
      Type.Object({ op: Type.Literal('remove'), path: pointer }),
    ],
  }),
  { maxItems: 10_000 },
);

export const SetBody = Exact(value);
export const AddBody = Exact(addition);

const bodyOf = (types: Record<string, Type.TSchema>): object => ({
  content: Object.fromEntries(Object.entries(types).map(([type, schema]) => [type, { schema }])),
});

const conditions = Type.Object(ifMatch);
/** The conditions of a write that can create a page. */
export const setConditions = Type.Object({ ...ifMatch, ...createOnly });

export const notModified = EmptyReply('If-None-Match holds the current ETag.', etag);

export const FormatChanges = Optional(
  Type.Array(Type.Object({ resource: Type.String(), from: Format, to: Format, detail: Type.String() }), {
    description: 'The pages and blocks that were records, and that the write leaves in another format.',
  }),
);

export const StoredItem = Type.Ref('StoredItem');
const stored = JsonReply('The item as stored.', StoredItem, etag);
export const noItem = EmptyReply('Stored, and the item is gone by that.', formatChange);

export const listSchema = {
  tags,
  operationId: 'listPages',
  summary: 'List pages',
  querystring: Exact({
    glob: Optional(Type.String({ description: 'Such as runs/*.json.' })),
    limit: Optional(Count('1,000 by default.')),
    offset: Optional(Count('How many to skip.')),
  }),
  response: {
    200: JsonReply(
      'Sorted by name.',
      Type.Object({
        pages: Type.Array(Type.Object({ resource: Type.String(), name: Type.String() })),
        total: Type.Integer(),
        problems: UnreadableFolders,
      }),
    ),
    default: ProblemReply,
  },
};

const Outline = Type.Object({
  items: Type.Array(
    Type.Object({ resource: Type.String(), kind: Kind, name: Type.String(), format: Format, line: Type.Integer() }),
  ),
  total: Type.Integer(),
});

/** Named schemas, which become the names of a generated client's types. */
export const itemComponents = {
  StoredItem: Type.Object({ ...components.Item.properties, formatChanges: FormatChanges }),
  Outline,
};

export const getSchema = {
  tags,
  operationId: 'getItem',
  summary: 'Get an item',
  params,
  querystring: Exact({
    view: Optional(OneOf(['raw', 'data', 'html', 'evaluated', 'outline'], 'Just this of the item.')),
    as,
    part,
    rev: Optional(Count('Read the item as of this revision.')),
    depth: Optional(Count('For an outline: how many levels.')),
    limit: Optional(Count('For an outline: how many items; 1,000 by default.')),
    offset: Optional(Count('For an outline: how many items to skip.')),
  }),
  response: {
    200: Reply(
      'The item, or the view that was asked for. OpenAPI cannot choose a schema by the query, so each JSON view is ' +
        'listed here with its `view` after the media type. It is sent as plain application/json.',
      {
        'application/json': Ref('Item'),
        'application/json; view=data': AnyData,
        'application/json; view=evaluated': AnyData,
        'application/json; view=outline': Type.Ref('Outline'),
        'text/plain': Type.String(),
        'text/html': Type.String(),
        '*/*': Type.Unsafe({ description: 'With view=raw, the bytes of a binary page.' }),
      },
      etag,
    ),
    302: EmptyReply('A browser, which prefers HTML and sends no query, is led to the page for people.', location),
    304: notModified,
    default: ProblemReply,
  },
};

export const parents = Optional(
  Type.Boolean({
    description: 'If the item is missing, create it, with the records or sections on the way. Never a row.',
  }),
);

export const setSchema = {
  tags,
  operationId: 'setItem',
  summary: "Set an item's content or data, or create a page",
  description: 'Replacing a whole page needs If-Match. If-None-Match: * creates a page only if there is none.',
  params,
  headers: setConditions,
  querystring: Exact({
    view: Optional(OneOf(['raw', 'data'], 'With `data`, the body is the data itself.')),
    as,
    part,
    parents,
    message,
  }),
  body: bodyOf({ 'application/json': SetBody, 'text/plain': Type.String() }),
  response: {
    200: stored,
    201: JsonReply('The new page.', StoredItem, { ...etag, ...location }),
    204: noItem,
    default: ProblemReply,
  },
};

export const updateSchema = {
  tags,
  operationId: 'updateItem',
  summary: "Update an item's data",
  params,
  headers: conditions,
  querystring: Exact({ as, message }),
  body: bodyOf({
    'application/merge-patch+json': AnyData,
    'application/json': AnyData,
    'application/json-patch+json': JsonPatch,
  }),
  response: { 200: stored, 204: noItem, default: ProblemReply },
};

export const addSchema = {
  tags,
  operationId: 'addToItem',
  summary: 'Add a child to an item, or append text',
  params,
  headers: conditions,
  querystring: Exact({ as, message }),
  body: bodyOf({ 'application/json': AddBody, 'text/plain': Type.String() }),
  response: {
    201: JsonReply('The new child, or the item with the text appended.', StoredItem, { ...etag, ...location }),
    204: noItem,
    default: ProblemReply,
  },
};

export const removeSchema = {
  tags,
  operationId: 'removeItem',
  summary: 'Remove an item',
  description: 'Deleting a whole page needs If-Match.',
  params,
  headers: conditions,
  querystring: Exact({ as, message }),
  response: {
    204: EmptyReply('Removed.', formatChange),
    default: ProblemReply,
  },
};
