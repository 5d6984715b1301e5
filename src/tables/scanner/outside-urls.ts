import { once } from 'node:events';
import { LRUCache } from 'lru-cache';
import type { Dispatcher } from 'undici';
import { quote, WikiError } from '../../errors.js';
import { type Decoded, decode, utf8 } from '../../formats/core/charsets/encoding.js';
import { windows1252 } from '../../formats/core/charsets/windows-1252.js';
import type { Limits } from '../../limits.js';
import { dispatcherFromEnvironment } from './proxy.js';
import { type InputText, scannableText } from './scan-input.js';

const keptMs = 10_000;
/** Long enough that a page with many tables waits for a dead server only once. */
const failureKeptMs = 1000;
const mostKept = 16;
const mostRedirects = 5;
const redirects = new Set([301, 302, 303, 307, 308]);

const parseUrl = (text: string, base?: URL): URL | undefined =>
  URL.canParse(text, base?.href) ? new URL(text, base) : undefined;

/** Fetches from the origins that are open, within the limits, and keeps each reply for a short while. */
export class OutsideUrls {
  readonly #origins: ReadonlySet<string>;
  readonly #replies = new LRUCache<string, Promise<readonly InputText[]>>({ max: mostKept, ttlAutopurge: true });
  #dispatcher: Promise<Dispatcher> | undefined;

  constructor(
    origins: readonly string[],
    private readonly limits: Pick<Limits, 'fetchMs' | 'fetchBytes'>,
  ) {
    this.#origins = new Set(origins);
  }

  texts(url: string): Promise<readonly InputText[]> {
    const known = this.#replies.get(url);
    if (known) return known;
    const reply = this.#fetch(url).then((decoded) => {
      const mend = 'The server should name the charset in its Content-Type, since "encodings" does not apply to URLs.';
      const text = scannableText(url, decoded, mend);
      return [{ resource: url, name: url, read: async () => text }];
    });
    const keep = (ttl: number) => (): unknown => this.#replies.set(url, reply, { ttl });
    this.#replies.set(url, reply);
    reply.then(keep(keptMs), keep(failureKeptMs));
    return reply;
  }

  async close(): Promise<void> {
    const dispatcher = await this.#dispatcher?.catch(() => undefined);
    await dispatcher?.destroy();
  }

  async #fetch(address: string): Promise<Decoded> {
    const url = this.#checked(parseUrl(address), quote(address));
    const signal = AbortSignal.timeout(this.limits.fetchMs);
    try {
      // A request heeds its signal only once it is connected, and a proxy may never answer the call for a tunnel.
      const timeout = once(signal, 'abort').then(() => Promise.reject(signal.reason));
      return await Promise.race([this.#read(url, address, signal), timeout]);
    } catch (error) {
      if (error instanceof WikiError) throw error;
      const reason = signal.aborted ? `no complete answer within ${this.limits.fetchMs} ms` : reasonOf(error);
      throw new WikiError('unavailable', `${quote(address)} could not be fetched: ${reason}.`, {}, { cause: error });
    }
  }

  async #read(url: URL, address: string, signal: AbortSignal): Promise<Decoded> {
    // Loaded on the first fetch, since most commands never need zlib.
    const { acceptedCodings, readReplyBody } = await import('./reply-body.js');
    const headers = { 'user-agent': 'tbitems', accept: '*/*', 'accept-encoding': acceptedCodings };
    const reply = await this.#follow(url, headers, signal);
    const bytes = await readReplyBody(reply, address, this.limits.fetchBytes);
    return decodeReply(bytes, String(reply.headers['content-type'] ?? ''));
  }

  /** Each URL is checked before it is asked for, so a proxy opens nothing that is closed without one. */
  async #follow(first: URL, headers: Record<string, string>, signal: AbortSignal): Promise<Dispatcher.ResponseData> {
    this.#dispatcher ??= dispatcherFromEnvironment();
    const dispatcher = await this.#dispatcher;
    let url = first;
    for (let hops = 0; hops <= mostRedirects; hops += 1) {
      const target = { origin: url.origin, path: url.pathname + url.search };
      const reply = await dispatcher.request({ ...target, method: 'GET', headers: { ...headers }, signal });
      const status = reply.statusCode;
      // 206 is a part of the text, which was not asked for.
      if (status < 300 && status !== 206) return reply;
      reply.body.on('error', () => {}).destroy();
      const location = redirects.has(status) && reply.headers.location?.toString();
      if (!location) throw new WikiError('unavailable', `${quote(url.href)} answered with the status ${status}.`);
      url = this.#checked(parseUrl(location, url), `${quote(first.href)} redirects to ${quote(location)}, which`);
    }
    throw new WikiError('unavailable', `${quote(first.href)} redirects more than ${mostRedirects} times.`);
  }

  #checked(url: URL | undefined, subject: string): URL {
    if (!url || !/^https?:$/.test(url.protocol)) throw new WikiError('invalid', `${subject} is no http or https URL.`);
    if (url.username || url.password) {
      throw new WikiError('invalid', `${subject} holds a user name, which is not sent.`);
    }
    if (this.#origins.has(url.origin)) return url;
    throw new WikiError('forbidden', `${subject} is closed to tables. Open it with --allow-url ${url.origin}.`);
  }
}

function reasonOf(error: unknown): string {
  const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
  return cause instanceof Error ? cause.message || String((cause as NodeJS.ErrnoException).code) : String(cause);
}

/** As a browser does: a byte-order mark, then the header, then a `<meta>` tag, then the bytes themselves. */
function decodeReply(bytes: Buffer, contentType: string): Decoded {
  const detected = decode(bytes);
  const declared = /charset\s*=\s*["']?([\w.:-]+)/i;
  const meta = /<meta\s[^>]*charset[^>]*>/i.exec(bytes.toString('latin1', 0, 1024))?.[0] ?? '';
  const charset = (declared.exec(contentType) ?? declared.exec(meta))?.[1];
  if (charset === undefined || detected.encoding.mark.length > 0) return detected;
  try {
    const decoder = new TextDecoder(charset);
    const text = decoder.encoding === 'windows-1252' ? windows1252.read(bytes).text : decoder.decode(bytes);
    return { text, encoding: utf8 };
  } catch {
    return detected;
  }
}
