import { setImmediate as nextTurn } from 'node:timers/promises';

const sliceMs = 5;

/** Cuts long synchronous work into slices: `if (timeSlice.isUsedUp) await timeSlice.yield()`. */
export class TimeSlice {
  #sliceStart = performance.now();

  get isUsedUp(): boolean {
    return performance.now() - this.#sliceStart > sliceMs;
  }

  async yield(): Promise<void> {
    await this.pause();
    this.#sliceStart = performance.now();
  }

  protected async pause(): Promise<void> {
    await nextTurn();
  }
}
