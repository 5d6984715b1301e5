import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Static } from 'typebox';
import { stringifyJson } from '../formats/json/text.js';
import type { Item } from '../items/item.js';
import { defaultListLength } from '../items/listing.js';
import { etagOf, isCached } from './conditions.js';
import type { getSchema } from './routes/items.schema.js';

export const json = 'application/json; charset=utf-8';

/** The body for `GET /items/R`. Its status and headers are set on the reply. */
export function viewOf(
  item: Item,
  { view, part, depth, limit = defaultListLength, offset }: Static<typeof getSchema.querystring>,
  request: FastifyRequest,
  reply: FastifyReply,
): string | Promise<string> {
  reply.type(json);
  // These three draw on more than the item's content, so its version does not vouch for them.
  if (view === 'evaluated') return item.evaluateContent().then(stringifyJson);
  if (view === 'outline') return stringifyJson(item.outline({ depth, limit, offset }));
  if (view === 'html') {
    reply.header('content-security-policy', "default-src 'none'").type('text/html; charset=utf-8');
    return item.toHtml();
  }

  const { version } = item;
  reply.header('etag', etagOf(version));
  if (part !== 'outer' && isCached(request, version)) {
    reply.code(304);
    return '';
  }
  if (view !== 'raw') return stringifyJson(view === 'data' ? item.contentToData() : item.describe(part));
  reply.header('x-content-type-options', 'nosniff').type('text/plain; charset=utf-8');
  return item.getContent(part);
}
