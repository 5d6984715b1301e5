import { Count, EmptyReply, Exact, JsonReply, ProblemReply, Ref, Reply } from './common-schemas.js';
import { conditions, message, notModified } from './item-schemas.js';
import Type from './typebox.js';

const { Optional } = Type;
const tags = ['Files'];
const params = Type.Object({ '*': Type.String({ description: 'The name of a page, such as photos/rack.png.' }) });
const anyBytes = { '*/*': Type.Unsafe({ description: 'The bytes of the file.' }) };

export const getFileSchema = {
  tags,
  summary: "Get a page's exact bytes",
  params,
  querystring: Exact({ rev: Optional(Count('Read the page as of this revision.')) }),
  response: {
    200: Reply('The page, with its media type.', anyBytes),
    206: Reply('The one range that the Range header asked for.', anyBytes),
    304: notModified,
    416: EmptyReply('The range lies past the end.'),
    default: ProblemReply,
  },
};

export const putFileSchema = {
  tags,
  summary: 'Store bytes as a page',
  description: 'Replacing a page needs If-Match. If-None-Match: * creates only. The type of the body is ignored.',
  params,
  querystring: Exact({
    message,
    dryRun: Optional(Type.Boolean({ description: 'Answer as usual, but store nothing.' })),
  }),
  headers: conditions,
  body: { content: { 'application/octet-stream': { schema: anyBytes['*/*'] } } },
  response: {
    200: JsonReply('The page that was replaced, as stored.', Ref('Item')),
    201: JsonReply('The page that was created.', Ref('Item')),
    default: ProblemReply,
  },
};
