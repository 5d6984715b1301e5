import { Count, dryRun, EmptyReply, Exact, JsonReply, ProblemReply, Reply } from './common-schemas.js';
import { contentRange, etag, location, range } from './header-schemas.js';
import { message, notModified, StoredItem, setConditions } from './item-schemas.js';
import Type from './typebox.js';

const { Optional } = Type;
const tags = ['Files'];
const params = Type.Object({ '*': Type.String({ description: 'The name of a page, such as photos/rack.png.' }) });
const anyBytes = { '*/*': Type.Unsafe({ description: 'The bytes of the file.' }) };

export const getFileSchema = {
  tags,
  operationId: 'getFile',
  summary: "Get a page's exact bytes",
  params,
  querystring: Exact({ rev: Optional(Count('Read the page as of this revision.')) }),
  headers: Type.Object(range),
  response: {
    200: Reply('The page, with its media type.', anyBytes, etag),
    206: Reply('The one range that the Range header asked for.', anyBytes, { ...etag, ...contentRange }),
    304: notModified,
    416: EmptyReply('The range lies past the end.', { ...etag, ...contentRange }),
    default: ProblemReply,
  },
};

export const putFileSchema = {
  tags,
  operationId: 'putFile',
  summary: 'Store bytes as a page',
  description: 'Replacing a page needs If-Match. If-None-Match: * creates only. The type of the body is ignored.',
  params,
  querystring: Exact({
    message,
    dryRun,
  }),
  headers: setConditions,
  body: { content: { 'application/octet-stream': { schema: anyBytes['*/*'] } } },
  response: {
    200: JsonReply('The page that was replaced, as stored.', StoredItem, etag),
    201: JsonReply('The page that was created.', StoredItem, { ...etag, ...location }),
    default: ProblemReply,
  },
};
