import type { FastifyRequest } from 'fastify';
import { WikiError } from '../../errors.js';
import { decode } from '../../formats/core/charsets/encoding.js';
import { type Data, isRecord } from '../../formats/core/data.js';
import { mediaType, RawBody } from './request-body.js';

const space = 0x20;
const mostFields = 10_000;

/** The fields of a request: those in its URL, overridden by those of a form or a JSON object in its body. */
export async function formFieldsOf(request: FastifyRequest, nesting: number): Promise<Map<string, Data>> {
  const query = /\?(.*)/s.exec(request.url)?.[1] ?? '';
  return new Map([...urlEncoded(query), ...(await bodyFields(request, nesting))]);
}

async function bodyFields(request: FastifyRequest, nesting: number): Promise<[string, Data][]> {
  const body = request.body as Data | RawBody | undefined;
  if (body === undefined) return [];
  if (!(body instanceof RawBody)) return jsonFields(body);
  if (mediaType(request) === 'multipart/form-data') return multipart(body, request.headers['content-type'] ?? '');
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
export const formDataOf = (bytes: Uint8Array, type: string): Promise<FormData> =>
  new Response(bytes, { headers: { 'content-type': type } }).formData().catch(() => {
    throw new WikiError('bad_request', 'The body is no form, or not the kind that its Content-Type says.');
  });

async function multipart({ bytes }: RawBody, type: string): Promise<[string, string][]> {
  const form = await formDataOf(bytes, type);
  const textOf = async (value: string | Blob): Promise<string> =>
    typeof value === 'string' ? value : decode(Buffer.from(await value.arrayBuffer())).text;
  return Promise.all([...form].map(async ([name, value]) => [name, await textOf(value)]));
}
