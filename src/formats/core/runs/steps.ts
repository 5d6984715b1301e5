import type { TimeSlice } from '../../../time-slice.js';

/** Work that can be paused at each `yield`. A step takes a few milliseconds at most. */
export type Steps<Result = void> = Generator<void, Result, void>;

/** Does all the steps at once. */
export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Does all the steps, and lets other work pass between them. */
export async function finishInSlices<Result>(steps: Steps<Result>, timeSlice: TimeSlice): Promise<Result> {
  for (;;) {
    if (timeSlice.isUsedUp) await timeSlice.yield();
    const step = steps.next();
    if (step.done) return step.value;
  }
}
