const forget = (): void => {};

/** Runs asynchronous work one piece at a time, in the order of asking. */
export class Mutex {
  #last: Promise<void> = Promise.resolve();

  run<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#last.then(work);
    this.#last = result.then(forget, forget);
    return result;
  }

  /** Resolves when the work asked for so far has ended. */
  idle(): Promise<void> {
    return this.#last;
  }
}
