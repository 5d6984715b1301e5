/** Work that can be paused at each `yield`. A step takes a few milliseconds at most. */
export type Steps<Result = void> = Generator<void, Result, void>;

/** Does all the steps at once. */
export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
