import type { FastifyRequest } from 'fastify';
import { WikiError } from '../../errors.js';
import { decode } from '../../formats/core/charsets/encoding.js';
import { type Data, isRecord } from '../../formats/core/data.js';
import { mediaType, RawBody } from './request-body.js';

const space = 0x20;
const mostFields = 10_000;

/** The fields of a request: those in its URL, overridden by those of a form or a JSON object in its body. */
export async function formFieldsOf(request: FastifyRequest, nesting: number): Promise<Map<string, Data>> {
  return (await formOf(request, nesting)).fields;
}

/** As `formFieldsOf`, but the files that a multipart form sends as `fileField` are kept apart, and not read as text. */
export async function formOf(
  request: FastifyRequest,
  nesting: number,
  fileField?: string,
): Promise<{ fields: Map<string, Data>; files: File[] }> {
  const query = /\?(.*)/s.exec(request.url)?.[1] ?? '';
  const fields = new Map<string, Data>(urlEncoded(query));
  const files: File[] = [];
  const body = request.body as Data | RawBody | undefined;
  if (body instanceof RawBody && mediaType(request) === 'multipart/form-data') {
    for (const [name, value] of await formDataOf(body.bytes, request.headers['content-type'] ?? '')) {
      if (typeof value === 'string') fields.set(name, value);
      else if (name === fileField) files.push(value);
      else fields.set(name, decode(Buffer.from(await value.arrayBuffer())).text);
    }
  } else {
    for (const [name, value] of bodyFields(body, nesting)) fields.set(name, value);
  }
  return { fields, files };
}

function bodyFields(body: Data | RawBody | undefined, nesting: number): [string, Data][] {
  if (body === undefined) return [];
  if (!(body instanceof RawBody)) return jsonFields(body);
  const text = body.bytes.toString('latin1');
  // `curl -d` labels JSON as a form too.
  return /^\s*\{/.test(text) ? jsonFields(body.json(nesting)) : urlEncoded(text);
}

function jsonFields(body: Data): [string, Data][] {
  if (isRecord(body)) return Object.entries(body);
  throw new WikiError('bad_request', 'The body must be a form, or a JSON object.');
}

/** @param form the bytes of the form as Latin-1, so that each character is one byte */
function urlEncoded(form: string): [string, string][] {
  const pairs = form.split('&', mostFields + 1);
  if (pairs.length > mostFields) {
    throw new WikiError('too_large', `A form may have ${mostFields} fields.`, { limit: mostFields });
  }
  return pairs.filter(Boolean).map((pair) => {
    const equals = pair.includes('=') ? pair.indexOf('=') : pair.length;
    return [unescapeField(pair.slice(0, equals)), unescapeField(pair.slice(equals + 1))];
  });
}

/** `URLSearchParams` would lose bytes that are not UTF-8. Here they are decoded as they would be in a page. */
function unescapeField(field: string): string {
  const bytes = Buffer.from(field, 'latin1');
  let length = 0;
  for (let index = 0; index < field.length; index += 1, length += 1) {
    const hex = field[index] === '%' ? field.slice(index + 1, index + 3) : '';
    if (hex !== '' && /^[\da-f]{2}$/i.test(hex)) {
      bytes[length] = Number.parseInt(hex, 16);
      index += 2;
    } else {
      bytes[length] = field[index] === '+' ? space : field.charCodeAt(index);
    }
  }
  return decode(bytes.subarray(0, length)).text;
}

/** A urlencoded or multipart body, read as browsers write it. */
export async function formDataOf(bytes: Uint8Array, type: string): Promise<FormData> {
  const parse = (body: Uint8Array, bodyType: string): Promise<FormData | undefined> =>
    new Response(body, { headers: { 'content-type': bodyType } }).formData().catch(() => undefined);
  const form = (await parse(bytes, type)) ?? (await parse(...withRandomBoundary(bytes, type)));
  if (form) return form;
  throw new WikiError('bad_request', 'The body is no form, or not the kind that its Content-Type says.');
}

/** Node's parser fails on a part that holds the boundary's text anywhere, though only a line that starts so ends it. */
function withRandomBoundary(bytes: Uint8Array, type: string): [body: Uint8Array, type: string] {
  const boundary = /^multipart\/form-data\s*;.*\bboundary="?([^";]+)/i.exec(type)?.[1]?.trim();
  if (!boundary) return [bytes, type];
  const random = crypto.randomUUID();
  const text = `\r\n${Buffer.from(bytes).toString('latin1')}`.replaceAll(`\r\n--${boundary}`, `\r\n--${random}`);
  return [Buffer.from(text.slice(2), 'latin1'), `multipart/form-data; boundary=${random}`];
}
