/** Work that can be paused at each `yield`. A step takes a few milliseconds at most. */
export type Steps<Result = void> = Generator<void, Result, void>;

/** Does all the steps at once. */
export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** What a `TimeSlice` offers. That class needs Node, and the browser's scripts load the formats too. */
interface Slicer {
  readonly isUsedUp: boolean;
  yield(): Promise<void>;
}

/** Does all the steps, and lets other work pass between them. */
export async function finishInSlices<Result>(steps: Steps<Result>, timeSlice: Slicer): Promise<Result> {
  for (;;) {
    if (timeSlice.isUsedUp) await timeSlice.yield();
    const step = steps.next();
    if (step.done) return step.value;
  }
}
