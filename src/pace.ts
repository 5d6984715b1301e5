import { setImmediate as nextTurn } from 'node:timers/promises';

const sliceMs = 5;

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
