import { once } from 'node:events';
import type { OutgoingHttpHeaders } from 'node:http';
import type { FastifyReply } from 'fastify';

/** Keeps proxies from closing a quiet stream, and finds readers that have gone. */
const heartbeatMs = 15_000;
/** How long a reader may leave its connection full before it is dropped. */
const patienceMs = 5000;

/** A reply as server-sent events. It holds at most one batch for a slow reader, and drops one that stays behind. */
export class EventStream {
  readonly #ended: AbortController;
  readonly #response: FastifyReply['raw'];

  /** @param ended is aborted once the stream has ended, from either side */
  constructor(reply: FastifyReply, ended: AbortController) {
    this.#ended = ended;
    this.#response = reply.hijack().raw;
    this.#response.writeHead(200, {
      ...(reply.getHeaders() as OutgoingHttpHeaders),
      'content-type': 'text/event-stream; charset=utf-8',
      'cache-control': 'no-store',
      'x-accel-buffering': 'no',
      connection: 'close',
    });
    const heartbeat = setInterval(() => this.send(':\n\n'), heartbeatMs);
    this.#ended.signal.addEventListener('abort', () => clearInterval(heartbeat));
    this.#response.on('close', () => this.end());
    if (this.#response.destroyed) this.end();
  }

  async send(text: string): Promise<void> {
    if (this.#ended.signal.aborted || this.#response.write(text)) return;
    const timer = setTimeout(() => this.end(), patienceMs);
    await once(this.#response, 'drain', { signal: this.#ended.signal }).catch(() => this.end());
    clearTimeout(timer);
  }

  /** Ends the stream once the reader has had this text, or the time to take it. */
  endWith(text: string): void {
    if (this.#ended.signal.aborted) return;
    this.#ended.abort();
    const timer = setTimeout(() => this.#response.destroy(), patienceMs);
    this.#response.on('close', () => clearTimeout(timer)).end(text);
  }

  end(): void {
    if (this.#ended.signal.aborted) return;
    this.#ended.abort();
    if (this.#response.writableLength > 0) this.#response.destroy();
    else this.#response.end();
  }
}
