import { setImmediate as nextTurn } from 'node:timers/promises';
import { Mutex } from './mutex.js';

const sliceMs = 5;

/**
 * Node accepts one connection in each turn of its event loop, so with one turn to a slice new clients would queue up.
 */
const turnsPerPause = 8;

/** Pauses end one at a time. So a short request waits for one slice, however many long ones are under way. */
const pauses = new Mutex();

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

  protected pause(): Promise<void> {
    return pauses.run(async () => {
      for (let turn = 0; turn < turnsPerPause; turn += 1) await nextTurn();
    });
  }
}
