import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

const sliceMs = 8;

/** Cuts long synchronous work into slices: `if (pace.due) await pace.rest()`. */
export class Pace {
  #sliceStart = performance.now();

  get due(): boolean {
    return performance.now() - this.#sliceStart > sliceMs;
  }

  async rest(): Promise<void> {
    await this.pause();
    this.#sliceStart = performance.now();
  }

  protected async pause(): Promise<void> {
    await nextTurn();
  }
}

/** For work that nobody waits for. It gives way to a busy process, keeps none alive, and throws once aborted. */
export class BackgroundPace extends Pace {
  readonly #options: { signal: AbortSignal; ref: false };

  constructor(signal: AbortSignal) {
    super();
    this.#options = { signal, ref: false };
  }

  protected override async pause(): Promise<void> {
    const load = performance.eventLoopUtilization();
    await sleep(sliceMs / 2, undefined, this.#options);
    if (performance.eventLoopUtilization(load).utilization > 0.5) await sleep(sliceMs * 10, undefined, this.#options);
  }
}
