import { LRUCache } from 'lru-cache';
import type { Agent, Response } from 'undici';
import { quote, WikiError } from '../../errors.js';
import { decode, fromWindows1252 } from '../../formats/encoding.js';
import type { Limits } from '../../limits.js';
import type { Text } from './text.js';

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
  readonly #replies = new LRUCache<string, Promise<readonly Text[]>>({ max: mostKept });
  #agent: Agent | undefined;

  constructor(
    origins: readonly string[],
    private readonly limits: Pick<Limits, 'fetchMs' | 'fetchBytes'>,
  ) {
    this.#origins = new Set(origins);
  }

  texts(url: string): Promise<readonly Text[]> {
    const known = this.#replies.get(url);
    if (known) return known;
    const reply = this.#fetch(url).then((text) => [{ resource: url, name: url, read: async () => text }]);
    const keep = (ttl: number) => (): unknown => this.#replies.set(url, reply, { ttl });
    this.#replies.set(url, reply);
    reply.then(keep(keptMs), keep(failureKeptMs));
    return reply;
  }

  async close(): Promise<void> {
    await this.#agent?.destroy();
  }

  async #fetch(address: string): Promise<string> {
    const url = this.#checked(parseUrl(address), quote(address));
    const signal = AbortSignal.timeout(this.limits.fetchMs);
    try {
      const reply = await this.#follow(url, signal);
      return decodeReply(await this.#bodyOf(reply, address), reply.headers.get('content-type') ?? '');
    } catch (error) {
      if (error instanceof WikiError) throw error;
      const reason = signal.aborted ? `no complete answer within ${this.limits.fetchMs} ms` : reasonOf(error);
      throw new WikiError('unavailable', `${quote(address)} could not be fetched: ${reason}.`, {}, { cause: error });
    }
  }

  async #follow(first: URL, signal: AbortSignal): Promise<Response> {
    const undici = await import('undici');
    this.#agent ??= new undici.Agent();
    const options = {
      dispatcher: this.#agent,
      redirect: 'manual',
      headers: { 'user-agent': 'tbitems' },
      signal,
    } as const;
    for (let [url, hops] = [first, 0]; hops <= mostRedirects; hops += 1) {
      const reply = await undici.fetch(url, options);
      if (reply.ok) return reply;
      await reply.body?.cancel();
      const location = redirects.has(reply.status) && reply.headers.get('location');
      if (!location) throw new WikiError('unavailable', `${quote(url.href)} answered with the status ${reply.status}.`);
      url = this.#checked(parseUrl(location, url), `${quote(first.href)} redirects to ${quote(location)}, which`);
    }
    throw new WikiError('unavailable', `${quote(first.href)} redirects more than ${mostRedirects} times.`);
  }

  #checked(url: URL | undefined, subject: string): URL {
    if (!url || !/^https?:$/.test(url.protocol)) throw new WikiError('invalid', `${subject} is no http or https URL.`);
    if (this.#origins.has(url.origin)) return url;
    throw new WikiError('forbidden', `${subject} is closed to tables. Open it with --allow-url ${url.origin}.`);
  }

  /** Counted after decompression, so that a small reply cannot unfold into a huge one. */
  async #bodyOf(reply: Response, address: string): Promise<Buffer> {
    const limit = this.limits.fetchBytes;
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of reply.body ?? []) {
      size += chunk.length;
      if (size > limit) {
        const detail = `${quote(address)} is larger than the ${limit} bytes that an outside source may have.`;
        throw new WikiError('too_large', detail, { limit });
      }
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }
}

function reasonOf(error: unknown): string {
  const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
  return cause instanceof Error ? cause.message || String((cause as NodeJS.ErrnoException).code) : String(cause);
}

/** As a browser does: a byte-order mark, then the header, then a `<meta>` tag, then the bytes themselves. */
function decodeReply(bytes: Buffer, contentType: string): string {
  const detected = decode(bytes);
  const declared = /charset\s*=\s*["']?([\w.:-]+)/i;
  const meta = /<meta\s[^>]*charset[^>]*>/i.exec(bytes.toString('latin1', 0, 1024))?.[0] ?? '';
  const charset = (declared.exec(contentType) ?? declared.exec(meta))?.[1];
  if (charset === undefined || detected.encoding.mark.length > 0) return detected.text;
  try {
    const decoder = new TextDecoder(charset);
    return decoder.encoding === 'windows-1252' ? fromWindows1252(bytes) : decoder.decode(bytes);
  } catch {
    return detected.text;
  }
}
