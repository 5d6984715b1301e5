import Type from './typebox.js';

const Header = (description: string): Type.TOptional<Type.TString> => Type.Optional(Type.String({ description }));

/* The headers of requests. */

export const ifMatch = { 'if-match': Header('Write only if the item has this version or ETag; * for any.') };
export const createOnly = { 'if-none-match': Header('*, to write only if there is no such page.') };
/** A route need not list this header: the API description adds it to each that can answer 304. */
export const ifNoneMatch = { 'if-none-match': Header('The ETag of a copy. If that is current, the answer is 304.') };
/** A route need not list this header either: it is added to each that can change pages. */
export const idempotencyKey = {
  'idempotency-key': Header('Such as a UUID in double quotes. A retry with the same key gets the first answer again.'),
};
export const range = {
  range: Header('One range of bytes, such as bytes=0-1023.'),
  'if-range': Header('An ETag. If the page has another by now, all of it is sent.'),
};
export const lastEventId = { 'last-event-id': Header('For a stream: the last revision already seen.') };

/* The headers of replies. */

export const etag = { etag: Header('It starts with the version, and serves in If-Match and If-None-Match.') };
export const location = { location: Header('The address of the item, or of the page to go to.') };
export const contentRange = { 'content-range': Header('Such as bytes 0-1023/4096.') };
export const formatChange = {
  'tbitems-format-change': Header('Set if a record changed its format, as in from=tbattr, to=tbmarkup.'),
};
export const streamStart = {
  'tbitems-revision': Header('For a stream: the revision that it starts after.'),
  'tbitems-revision-time': Header('For a stream: when that revision was made, if history still knows.'),
};
export const takesKeys = { 'tbitems-idempotency': Header('keys, if the server takes idempotency keys.') };
