import { once } from 'node:events';
import type { OutgoingHttpHeaders } from 'node:http';
import type { FastifyReply } from 'fastify';

/** Keeps proxies from closing a quiet stream, and finds readers that have gone. */
const heartbeatMs = 15_000;
/** How long a reader may leave its connection full before it is dropped. */
const patienceMs = 5000;

/** A reply as server-sent events. It holds at most one batch for a slow reader, and drops one that stays behind. */
export class EventStream {
  readonly #ended = new AbortController();
  readonly #response: FastifyReply['raw'];

  constructor(reply: FastifyReply) {
    this.#response = reply.hijack().raw;
    this.#response.writeHead(200, {
      ...(reply.getHeaders() as OutgoingHttpHeaders),
      'content-type': 'text/event-stream; charset=utf-8',
      'cache-control': 'no-store',
      'x-accel-buffering': 'no',
      connection: 'close',
    });
    const heartbeat = setInterval(() => this.send(':\n\n'), heartbeatMs);
    this.signal.addEventListener('abort', () => clearInterval(heartbeat));
    this.#response.on('close', () => this.end());
    if (this.#response.destroyed) this.end();
  }

  /** Aborts once the stream has ended, from either side. */
  get signal(): AbortSignal {
    return this.#ended.signal;
  }

  async send(text: string): Promise<void> {
    if (this.signal.aborted || this.#response.write(text)) return;
    const timer = setTimeout(() => this.end(), patienceMs);
    await once(this.#response, 'drain', { signal: this.signal }).catch(() => this.end());
    clearTimeout(timer);
  }

  end(): void {
    if (this.signal.aborted) return;
    this.#ended.abort();
    if (this.#response.writableLength > 0) this.#response.destroy();
    else this.#response.end();
  }
}
