import { setTimeout as sleep } from 'node:timers/promises';
import { TimeSlice } from '../time-slice.js';

const sameErrorQuietMs = 60_000;
const pauseAfterErrorMs = 1000;
const idlePauseMs = 4;
const busyPauseMs = 80;
/** After so many pauses the work goes on anyway, so that it also gets done in a process that is never idle. */
const mostBusyPauses = 5;

/**
 * A time slice for work that nobody waits for. It gives way to a busy process, keeps none alive, and throws once
 * aborted.
 */
class BackgroundTimeSlice extends TimeSlice {
  readonly #options: { signal: AbortSignal; ref: false };

  constructor(signal: AbortSignal) {
    super();
    this.#options = { signal, ref: false };
  }

  protected override async pause(): Promise<void> {
    for (let pauses = 0; pauses <= mostBusyPauses; pauses += 1) {
      const load = performance.eventLoopUtilization();
      await sleep(pauses === 0 ? idlePauseMs : busyPauseMs, undefined, this.#options);
      if (performance.eventLoopUtilization(load).utilization <= 0.5) return;
    }
  }
}

/** A store's recurring work. None of it keeps the process alive, and its errors go to `onError`. */
export class Background {
  readonly #stop = new AbortController();
  readonly #loops: Promise<void>[] = [];
  readonly #onError: ((error: Error) => void) | undefined;
  readonly #recentErrors = new Set<string>();

  constructor(onError: ((error: Error) => void) | undefined) {
    this.#onError = onError;
  }

  get stopped(): boolean {
    return this.#stop.signal.aborted;
  }

  /** Runs a step after `firstPauseMs`, and again after each pause that it answers with, in milliseconds. */
  repeat(firstPauseMs: number, step: (timeSlice: TimeSlice) => Promise<number>): void {
    this.#loops.push(this.#loop(firstPauseMs, step));
  }

  /** Passes on an error that has no caller to go to. A lasting fault is told once a minute. */
  readonly report = (thrown: unknown): void => {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    if (this.stopped || this.#recentErrors.has(error.message)) return;
    this.#recentErrors.add(error.message);
    setTimeout(() => this.#recentErrors.delete(error.message), sameErrorQuietMs).unref();
    this.#onError?.(error);
  };

  async stop(): Promise<void> {
    this.#stop.abort();
    await Promise.all(this.#loops);
  }

  async #loop(firstPauseMs: number, step: (timeSlice: TimeSlice) => Promise<number>): Promise<void> {
    const { signal } = this.#stop;
    for (let pauseMs = firstPauseMs; !signal.aborted; ) {
      try {
        await sleep(pauseMs, undefined, { signal, ref: false });
        pauseMs = await step(new BackgroundTimeSlice(signal));
      } catch (error) {
        this.report(error);
        pauseMs = pauseAfterErrorMs;
      }
    }
  }
}
