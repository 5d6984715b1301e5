import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from '../errors.js';

const shortestPauseMs = 50;
const longestPauseMs = 2000;

/**
 * Sends writes, and retries those that cannot be applied twice. A retry is safe if the server kept idempotency keys
 * both before the first attempt and before the retry, so the server is asked at both times.
 */
export class Retries {
  /**
   * Whether the server keeps keys. It is asked again after a failure, since another server may have taken its place.
   */
  #keepsKeys: Promise<boolean | undefined> | undefined;
  readonly #underWay = new Set<Promise<unknown>>();

  /**
   * @param retryMs for how long after its first failure a write is sent again
   * @param askServer answers whether the server keeps keys, or `undefined` if it cannot be reached
   */
  constructor(
    private readonly retryMs: number,
    private readonly askServer: () => Promise<boolean | undefined>,
  ) {}

  /** @param attempt sends the write, with the same key each time, and reads the whole reply */
  send<T>(attempt: () => Promise<T>, signal: AbortSignal | undefined): Promise<T> {
    const sending = this.#send(attempt, signal).finally(() => this.#underWay.delete(sending));
    this.#underWay.add(sending);
    return sending;
  }

  /** Resolves when every write so far has succeeded or failed for good. */
  async idle(): Promise<void> {
    await Promise.allSettled(this.#underWay);
  }

  async #send<T>(attempt: () => Promise<T>, signal: AbortSignal | undefined): Promise<T> {
    const mayRetry = this.retryMs > 0 && (await this.#serverKeepsKeys());
    let deadline: number | undefined;
    let pauseMs = shortestPauseMs;
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        if (!hasCode(error, 'unavailable')) throw error;
        this.#keepsKeys = undefined;
        if (!mayRetry) throw error;
        deadline ??= performance.now() + this.retryMs;
        let keepsKeys: boolean | undefined;
        while (keepsKeys === undefined && performance.now() < deadline && !signal?.aborted) {
          // The pause is random, so that a restarted server does not meet all its clients at once.
          await sleep(Math.min(pauseMs * (0.5 + Math.random() / 2), Math.max(deadline - performance.now(), 0)));
          pauseMs = Math.min(pauseMs * 2, longestPauseMs);
          keepsKeys = await this.askServer();
        }
        if (!keepsKeys) throw error;
      }
    }
  }

  async #serverKeepsKeys(): Promise<boolean> {
    this.#keepsKeys ??= this.askServer();
    const keepsKeys = await this.#keepsKeys;
    if (keepsKeys === undefined) this.#keepsKeys = undefined;
    return keepsKeys === true;
  }
}
