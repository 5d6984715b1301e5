import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Static } from 'typebox';
import { stringifyJson } from '../../formats/data-json.js';
import { defaultListLength, type Item, replyMark, type WriteResult } from '../../items/index.js';
import { etagOf, isCached } from './conditions.js';
import { fileBody } from './file-body.js';
import type { getSchema } from './schemas/item-schemas.js';

interface ViewOptions extends Static<typeof getSchema.querystring> {
  /** The resource string that led to the item, where it may spell the page's name in another way. */
  asked?: string;
}

export const json = 'application/json; charset=utf-8';

/**
 * The body that shows an item. Its headers are set on the reply, and the status 304 if the client has it already.
 * The ETag starts with the item's version, so that it serves in `If-Match`, and changes whenever the body does.
 */
export function viewOf(
  item: Item,
  { view, part, depth, limit = defaultListLength, offset, asked = item.pageName }: ViewOptions,
  request: FastifyRequest,
  reply: FastifyReply,
): string | Buffer | Promise<string> {
  const version = part === 'outer' ? item.outerVersion : item.version;
  const withReplyMark = (tag: string, body: string): string =>
    bodyUnlessCached(request, reply, tag + replyMark(body), () => body);

  reply.type(json);
  if (view === 'evaluated') return item.evaluateContent().then((data) => withReplyMark(version, stringifyJson(data)));
  if (view === 'outline') return withReplyMark(version, stringifyJson(item.outline({ depth, limit, offset })));
  if (view === 'html') {
    reply.header('content-security-policy', "default-src 'none'").type('text/html; charset=utf-8');
    return item.toHtml().then((html) => withReplyMark(version, html));
  }
  if (view === 'raw' && item.isBinary) return fileBody(item, request, reply);
  if (view === 'raw') {
    reply.header('x-content-type-options', 'nosniff').type('text/plain; charset=utf-8');
    return bodyUnlessCached(request, reply, version, () => item.getContent(part));
  }

  const print = (): string => stringifyJson(view === 'data' ? item.contentToData() : item.describe(part));
  // A page's reply follows from its name and content, so its version is enough for the ETag. The reply
  // for an item inside a page also depends on the text around it, so its ETag covers the body too.
  if (item.kind === 'page' && asked.startsWith(item.pageName)) return bodyUnlessCached(request, reply, version, print);
  const body = print();
  return withReplyMark(version + item.dataMark, body);
}

/** The body that answers a write of one item: the item as stored, with the write's `formatChanges`. */
export function storedView(
  item: Item,
  { formatChanges }: WriteResult,
  options: Pick<ViewOptions, 'part' | 'asked'>,
  reply: FastifyReply,
): ReturnType<typeof viewOf> {
  const body = viewOf(item, options, reply.request, reply);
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
