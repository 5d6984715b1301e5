import { randomUUID } from 'node:crypto';
import { Agent, type Dispatcher } from 'undici';
import { type ErrorCode, type ErrorFacts, errorStatus, hasCode, quote, WikiError } from '../errors.js';
import { type Data, isRecord } from '../formats/core/data.js';
import { parseJson, stringifyJson } from '../formats/data-json.js';
import { Retries } from './retries.js';

export interface ClientOptions {
  /** The secret of a bearer token. */
  token?: string;
  /** How long the server may stay silent; five minutes by default. */
  timeoutMs?: number;
  /** For how long a write is sent again if the server is `unavailable`; ten seconds by default, and 0 for never. */
  retryMs?: number;
  /** For a proxy or a private certificate authority. The client leaves it open. */
  dispatcher?: Dispatcher;
}

export interface RequestOptions {
  method?: 'GET' | 'PUT' | 'PATCH' | 'POST' | 'DELETE';
  /** Undefined values are left out, and a list repeats its key. */
  query?: object;
  headers?: Record<string, string | undefined>;
  json?: unknown;
  body?: string | Uint8Array;
  signal?: AbortSignal;
  timeoutMs?: number;
}

/** The server enforces its own limit. This one only keeps a reply from some other server from exhausting the stack. */
const deepestReply = 2000;

const defaultRetryMs = 10_000;
/** A server that takes longer than this to say whether it keeps idempotency keys counts as out of reach. */
const longestHealthMs = 5000;

/** Sends requests to one server, and turns every way in which they fail into a `WikiError`. */
export class Connection {
  readonly #url: URL;
  readonly #options: ClientOptions;
  readonly #dispatcher: Dispatcher;
  readonly #retries: Retries;

  constructor(url: string | URL, options: ClientOptions) {
    this.#url = serverUrl(String(url));
    if (options.token !== undefined && !/^[!-~]+$/.test(options.token)) {
      throw new WikiError('bad_request', "A token's secret is printable ASCII without spaces, and not empty.");
    }
    this.#options = options;
    this.#dispatcher = options.dispatcher ?? new Agent();
    this.#retries = new Retries(options.retryMs ?? defaultRetryMs, () => this.#keepsKeys());
  }

  /** Answers with a successful reply, whose body is still to be read. */
  async open(path: string, call: RequestOptions = {}): Promise<Dispatcher.ResponseData> {
    const { token } = this.#options;
    const { method = 'GET', json, signal, timeoutMs = this.#options.timeoutMs } = call;
    const reply = await this.#dispatcher
      .request({
        origin: this.#url.origin,
        path: this.#url.pathname.replace(/\/+$/, '') + path + queryString(call.query ?? {}),
        method,
        headers: {
          authorization: token && `Bearer ${token}`,
          'content-type': json === undefined ? undefined : 'application/json',
          ...call.headers,
        },
        body: json === undefined ? call.body : stringifyJson(json),
        signal,
        headersTimeout: timeoutMs,
        bodyTimeout: timeoutMs,
      })
      .catch(this.lost);
    if (reply.statusCode < 300) return reply;
    throw this.refusal(reply.statusCode, await reply.body.text().catch(this.lost));
  }

  /** A write goes with an idempotency key, and is sent again if that is safe. */
  async bytes(path: string, call: RequestOptions = {}): Promise<Buffer> {
    if ((call.method ?? 'GET') === 'GET') return this.#bytesOnce(path, call);
    // The body is made once, since the caller may change its data between two attempts.
    const { json, ...keyed } = call;
    keyed.headers = { 'idempotency-key': `"${randomUUID()}"`, ...call.headers };
    if (json !== undefined) {
      keyed.headers = { 'content-type': 'application/json', ...keyed.headers };
      keyed.body = stringifyJson(json);
    }
    return this.#retries.send(() => this.#bytesOnce(path, keyed), call.signal);
  }

  async text(path: string, call?: RequestOptions): Promise<string> {
    // Undici's own `text()` would drop a U+FEFF at the start of a value.
    return (await this.bytes(path, call)).toString();
  }

  async json<T>(path: string, call?: RequestOptions): Promise<T> {
    const data = dataOf(await this.text(path, call));
    if (data === undefined) throw this.#foreignReply('bad_request', 'something other than JSON');
    return data as T;
  }

  async close(): Promise<void> {
    await this.#retries.idle();
    if (!this.#options.dispatcher && !(this.#dispatcher as Agent).closed) await this.#dispatcher.close();
  }

  /** Throws the error for a connection that could not be made, or broke. */
  readonly lost = (cause: unknown): never => {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code === 'UND_ERR_INVALID_ARG') throw new WikiError('bad_request', `The request cannot be sent: ${message}.`);
    const detail = `There is no answer from ${this.#url.origin} (${message || code}). Is the server running?`;
    throw new WikiError('unavailable', detail, {}, { cause });
  };

  /** The error that a reply's status and body stand for. */
  refusal(statusCode: number, text: string): WikiError {
    const problem = dataOf(text);
    if (isRecord(problem) && Object.hasOwn(errorStatus, String(problem.code))) {
      const { type: _type, title: _title, status: _status, code, detail, ...facts } = problem;
      return new WikiError(code as ErrorCode, String(detail), facts as ErrorFacts);
    }
    // A reply that is no problem document comes from a proxy, or from some other server.
    const code = proxyCodes.get(statusCode) ?? (statusCode >= 500 ? 'unavailable' : 'bad_request');
    return this.#foreignReply(code, `HTTP ${statusCode}`);
  }

  async #bytesOnce(path: string, call: RequestOptions): Promise<Buffer> {
    const { body } = await this.open(path, call);
    return Buffer.from(await body.arrayBuffer().catch(this.lost));
  }

  /** Whether the server says that it keeps idempotency keys; `undefined` if it cannot be reached. */
  async #keepsKeys(): Promise<boolean | undefined> {
    try {
      const timeoutMs = Math.min(this.#options.timeoutMs || longestHealthMs, longestHealthMs);
      const { headers, body } = await this.open('/health', { timeoutMs });
      await body.dump();
      return headers['tbitems-idempotency'] !== undefined;
    } catch (error) {
      return hasCode(error, 'unavailable') ? undefined : false;
    }
  }

  #foreignReply(code: ErrorCode, answer: string): WikiError {
    return new WikiError(code, `${this.#url.origin} answered with ${answer}, and not as tbitems does. Check the URL.`);
  }
}

const proxyCodes = new Map<number, ErrorCode>([
  [401, 'unauthorized'],
  [403, 'forbidden'],
  [413, 'too_large'],
  [429, 'unavailable'],
]);

function serverUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url;
  const fault = text.includes('@')
    ? 'A token does not go in the URL. Give it by itself.'
    : `${quote(text)} is not the URL of a server, such as http://127.0.0.1:8080.`;
  throw new WikiError('bad_request', fault);
}

function queryString(query: object): string {
  const parameters = new URLSearchParams();
  for (const [key, values] of Object.entries(query)) {
    for (const value of [values ?? []].flat()) {
      parameters.append(key, String(value === Infinity ? Number.MAX_SAFE_INTEGER : value));
    }
  }
  return parameters.size > 0 ? `?${parameters}` : '';
}

function dataOf(text: string): Data | undefined {
  try {
    return parseJson(text, deepestReply);
  } catch {
    return undefined;
  }
}

/**
 * The URL path of a resource. Slashes stay as they are, since some proxies refuse `%2F`. They are
 * escaped only around an empty, `.` or `..` segment, which a proxy would normalise away.
 */
export function resourcePath(route: string, resource: string): string {
  const encoded = encodeURIComponent(resource.toWellFormed());
  const hasDotSegment = /(?:^|\/)\.{0,2}(?:\/|$)/.test(resource);
  return `${route}/${hasDotSegment ? encoded : encoded.replaceAll('%2F', '/')}`;
}
