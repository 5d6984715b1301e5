import { AsyncLocalStorage } from 'node:async_hooks';
import type { KeyedRequest } from '../../store/page-store.js';

const current = new AsyncLocalStorage<KeyedWrite | undefined>();
let running = 0;

/**
 * The write that a request with an idempotency key makes. The write queue finds it in the asynchronous context, so the
 * code between a route and the queue need not hand it on, and cannot forget to.
 */
export class KeyedWrite {
  /** Undefined until the write has succeeded, and null if it changed nothing. */
  revision: number | null | undefined;
  readonly #isReplay: boolean;
  readonly #notes: Record<string, string>;
  #isOver = false;

  /** @param notes those of a receipt, if the request is run once more to work out its answer */
  constructor(
    readonly key: string,
    readonly fingerprint: string,
    notes?: string,
  ) {
    this.#isReplay = notes !== undefined;
    this.#notes = JSON.parse(notes ?? '{}');
  }

  /** The keyed write that the running code is to make, if it has not been stored yet. */
  static get pending(): KeyedWrite | undefined {
    const write = current.getStore();
    return write && !write.#isOver && typeof write.revision !== 'number' ? write : undefined;
  }

  get request(): KeyedRequest {
    return { key: this.key, fingerprint: this.fingerprint, notes: JSON.stringify(this.#notes) };
  }

  /** Runs the request's handler. */
  async run<T>(handler: () => T | PromiseLike<T>): Promise<T> {
    running += 1;
    try {
      return await current.run(this, async () => await handler());
    } finally {
      this.#isOver = true;
      running -= 1;
      // Following the context slows every promise of the process, so it is done only while it is needed.
      if (running === 0) current.disable();
    }
  }

  /** See `sameOnRetry`. */
  note(name: string, make: () => string): string {
    const value = (this.#isReplay ? this.#notes[name] : undefined) ?? make();
    this.#notes[name] = value;
    return value;
  }
}

/** Runs work as part of a keyed write, or of none, whichever request has called it. */
export const asPartOf = <T>(write: KeyedWrite | undefined, work: () => T): T =>
  current.getStore() === write ? work() : current.run(write, work);

/** Runs upkeep whose writes are the server's own, so that they do not take the key of the request that set it off. */
export const withoutKey = <T>(work: () => T): T => asPartOf(undefined, work);

/**
 * Makes a value that a write stores and that differs each time, such as a time stamp. A keyed write keeps it in its
 * receipt, so that the answer to a retry can be worked out with the same value.
 */
export const sameOnRetry = (name: string, make: () => string): string => KeyedWrite.pending?.note(name, make) ?? make();
