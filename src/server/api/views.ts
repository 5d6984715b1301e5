import type { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Static } from 'typebox';
import { stringifyJson } from '../../formats/data-json.js';
import { listPieces } from '../../formats/json-pieces.js';
import {
  defaultListLength,
  type Item,
  markOfChunks,
  type Outline,
  replyMark,
  type WriteResult,
} from '../../items/index.js';
import { readInSlices } from '../../memory/heap-guard.js';
import { bodyOf, chunksOf } from '../http/long-body.js';
import { etagOf, isCached } from './conditions.js';
import { fileBody } from './file-body.js';
import type { getSchema } from './schemas/item-schemas.js';

interface ViewOptions extends Static<typeof getSchema.querystring> {
  /** The resource string that led to the item, where it may spell the page's name in another way. */
  asked?: string;
}

type Body = string | Buffer | Readable;

export const json = 'application/json; charset=utf-8';

/**
 * The body that shows an item. Its headers are set on the reply, and the status 304 if the client has it already.
 * The ETag starts with the item's version, so that it serves in `If-Match`, and changes whenever the body does.
 */
export function viewOf(
  item: Item,
  options: ViewOptions,
  request: FastifyRequest,
  reply: FastifyReply,
): Body | Promise<Body> {
  const { view, part, depth, limit = defaultListLength, offset } = options;
  const withReplyMark = async (pieces: Iterable<string>): Promise<Body> => {
    const chunks: string[] = [];
    for await (const chunk of chunksOf(pieces)) chunks.push(chunk);
    const tag = versionOf(item, options) + (await markOfChunks('r', chunksOf(chunks)));
    return piecesUnlessCached(request, reply, tag, () => chunks);
  };

  reply.type(json);
  if (view === 'evaluated') return item.evaluateContent().then((data) => withReplyMark([stringifyJson(data)]));
  if (view === 'outline') {
    return readInSlices(item.readOutline({ depth, limit, offset })).then((outline) =>
      withReplyMark(outlineJson(outline)),
    );
  }
  if (view === 'html') {
    reply.header('content-security-policy', "default-src 'none'").type('text/html; charset=utf-8');
    return item.toHtml().then((html) => withReplyMark([html]));
  }
  if (view === 'raw' && item.isBinary) return fileBody(item, request, reply);
  if (view === 'raw') {
    reply.header('x-content-type-options', 'nosniff').type('text/plain; charset=utf-8');
    return bodyUnlessCached(request, reply, versionOf(item, options), () => item.getContent(part));
  }
  return (item.isLong ? jsonInPieces : jsonAtOnce)(item, options, reply);
}

function* outlineJson({ items, total }: Outline): Generator<string> {
  yield '{"items":';
  yield* listPieces(items.length, (index) => [stringifyJson(items[index])]);
  yield `,"total":${total}}`;
}

const versionOf = (item: Item, { part }: ViewOptions): string => (part === 'outer' ? item.outerVersion : item.version);

/**
 * A page's reply follows from its name and content, so its version is enough for the ETag. The reply for an item
 * inside a page also depends on the text around it, so its ETag covers the body too.
 */
const followsFromVersion = (item: Item, { asked = item.pageName }: ViewOptions): boolean =>
  item.kind === 'page' && asked.startsWith(item.pageName);

/** An item's data or its description. */
function jsonAtOnce(item: Item, options: ViewOptions, reply: FastifyReply): string {
  const version = versionOf(item, options);
  const { view, part } = options;
  const print = (): string => stringifyJson(view === 'data' ? item.contentToData() : item.describe(part));
  if (followsFromVersion(item, options)) return bodyUnlessCached(reply.request, reply, version, print);
  const body = print();
  return bodyUnlessCached(reply.request, reply, version + item.dataMark + replyMark(body), () => body);
}

/** The same bytes and ETag as `jsonAtOnce` gives. A body that the ETag covers is made twice, and never kept. */
async function jsonInPieces(item: Item, options: ViewOptions, reply: FastifyReply): Promise<Body> {
  const { view, part } = options;
  const print = async (): Promise<Iterable<string>> => {
    if (view !== 'data') return item.descriptionJson(part, await readInSlices(item.findProblems()));
    item.requireData();
    return item.dataJson();
  };
  // The page may have been parsed in this very turn, and its version takes another pass over it.
  await nextTurn();
  let tag = versionOf(item, options);
  if (!followsFromVersion(item, options)) {
    if (item.hasDataMark) tag += await markOfChunks('d', chunksOf(item.dataJson()));
    tag += await markOfChunks('r', chunksOf(await print()));
  }
  return piecesUnlessCached(reply.request, reply, tag, print);
}

/** The body that answers a write of one item: the item as stored, with the write's `formatChanges`. */
export function storedView(
  item: Item,
  { formatChanges }: WriteResult,
  options: Pick<ViewOptions, 'part' | 'asked'>,
  reply: FastifyReply,
): Body | Promise<Body> {
  if (item.isLong && !formatChanges) return jsonInPieces(item, options, reply.type(json));
  const body = jsonAtOnce(item, options, reply.type(json));
  return formatChanges ? stringifyJson({ ...item.describe(options.part), formatChanges }) : body;
}

/** Sets the ETag. If the client has that one, the status is 304 and the body is never made. */
export function bodyUnlessCached(
  request: FastifyRequest,
  reply: FastifyReply,
  tag: string,
  body: () => string,
): string {
  if (isCached(request, tag)) {
    reply.code(304).header('etag', etagOf(tag));
    return '';
  }
  // The body is made first, so that an error from it is not sent with the ETag.
  const text = body();
  reply.header('etag', etagOf(tag));
  return text;
}

/** As `bodyUnlessCached`, for a body that may be long. */
async function piecesUnlessCached(
  request: FastifyRequest,
  reply: FastifyReply,
  tag: string,
  pieces: () => Iterable<string> | Promise<Iterable<string>>,
): Promise<Body> {
  if (isCached(request, tag)) return bodyUnlessCached(request, reply, tag, () => '');
  const body = await bodyOf(await pieces());
  reply.header('etag', etagOf(tag));
  return body;
}
