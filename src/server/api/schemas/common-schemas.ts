import type { Static, TObject, TProperties, TSchema, TUnsafe } from 'typebox';
import { errorStatus } from '../../../errors.js';
import type { Data } from '../../../formats/core/data.js';
import { kinds } from '../../../formats/core/node.js';
import { formats } from '../../../formats/registry.js';
import Type from './typebox.js';

/* The pieces that several routes' schemas share. */

/** An object that refuses keys it does not know. */
export const Exact = <P extends TProperties>(properties: P, description?: string): TObject<P> =>
  Type.Object(properties, { additionalProperties: false, ...(description && { description }) });

export const OneOf = <const T extends readonly string[]>(values: T, description?: string): TUnsafe<T[number]> =>
  Type.Unsafe<T[number]>({ type: 'string', enum: values, ...(description && { description }) });

/** A union of objects that are told apart by one key, so that an error speaks of the variant that was meant. */
export const TaggedBy = <const T extends readonly TSchema[]>(key: string, variants: T): TUnsafe<Static<T[number]>> =>
  Type.Unsafe<Static<T[number]>>({
    type: 'object',
    required: [key],
    discriminator: { propertyName: key },
    oneOf: variants,
  });

export const Count = (description: string): Type.TInteger =>
  Type.Integer({ minimum: 0, maximum: Number.MAX_SAFE_INTEGER, description });

export const AnyData = Type.Unsafe<Data>({ description: 'Any JSON value. Numbers keep every digit.' });
export const Format = OneOf(formats);
export const Kind = OneOf(kinds);
export const Nullable = <T extends TSchema>(schema: T): Type.TUnion<[T, Type.TNull]> =>
  Type.Union([schema, Type.Null()]);

export const ResourceParams = Type.Object({
  '*': Type.String({ description: 'A resource string, such as Lab:Data/id=bbb/status. Write "#" as %23.' }),
});

export const dryRun = Type.Optional(Type.Boolean({ description: 'Answer as usual, but store nothing.' }));
export const glob = Type.Optional(Type.String({ description: 'Only pages whose names match, such as runs/*.json.' }));
export const NewRevision = Nullable(Type.Integer({ description: 'Null if nothing was stored.' }));

const located = {
  code: OneOf(Object.keys(errorStatus)),
  detail: Type.String({ description: 'The cause and the remedy.' }),
  resource: Type.Optional(Type.String()),
  line: Type.Optional(Type.Integer({ description: 'From 1.' })),
  column: Type.Optional(Type.Integer({ description: 'From 1.' })),
};

/** Named schemas, which the API description lists once. */
export const components = {
  Problem: Type.Object(located, { description: 'A fault that is reported beside a result.' }),
  Item: Type.Object({
    resource: Type.String(),
    kind: Kind,
    name: Type.String(),
    format: Format,
    version: Type.String({ description: 'A hash of the content, for If-Match. The ETag starts with it.' }),
    outerVersion: Type.Optional(
      Type.String({ description: 'With part=outer: a version that covers the heading, fences or name too.' }),
    ),
    content: Type.String({ description: 'The exact source text. A binary page has none: see /files.' }),
    data: AnyData,
    size: Type.Optional(Type.Integer({ description: 'For a binary page: its length in bytes.' })),
    mediaType: Type.Optional(Type.String({ description: 'For a binary page, such as image/png.' })),
    problems: Type.Array(Type.Ref('Problem')),
  }),
  ProblemDocument: Type.Object(
    {
      type: Type.String(),
      title: Type.String(),
      status: Type.Integer(),
      ...located,
      candidates: Type.Optional(Type.Array(Type.String(), { description: 'What may have been meant.' })),
      current: Type.Optional(Type.Ref('Item')),
      conflicts: Type.Optional(Type.Array(Type.Ref('Problem'), { description: 'What is in the way of an undo.' })),
      limit: Type.Optional(Type.Integer({ description: 'The limit that was passed.' })),
      field: Type.Optional(Type.String({ description: 'The column whose rule was broken.' })),
      edit: Type.Optional(Type.Integer({ description: 'The position of the edit that failed, from 0.' })),
    },
    { description: 'An error, as in RFC 9457.' },
  ),
};

export const Ref = (name: keyof typeof components): TUnsafe<unknown> => Type.Unsafe<unknown>({ $ref: name });

/** A reply that is only described: replies are neither filtered nor typed by their schema. */
export const Reply = (description: string, content: Record<string, TSchema>, headers?: TProperties): TUnsafe<unknown> =>
  Type.Unsafe<unknown>({
    description,
    ...(headers && { headers }),
    content: Object.fromEntries(Object.entries(content).map(([type, schema]) => [type, { schema }])),
  });

export const EmptyReply = (description: string, headers?: TProperties): TUnsafe<unknown> =>
  Type.Unsafe<unknown>({ type: 'null', description, ...(headers && { headers }) });

export const JsonReply = (description: string, schema: TSchema, headers?: TProperties): TUnsafe<unknown> =>
  Reply(description, { 'application/json': schema }, headers);

export const UnreadableFolders = Type.Optional(
  Type.Array(Ref('Problem'), { description: 'Present if a folder could not be read.' }),
);

/** Every route's `default` response. */
export const ProblemReply = Reply('An error.', { 'application/problem+json': Ref('ProblemDocument') });
