/** Writes that wait for their pages to be still. They are all taken up again when the first of them is due. */
export class Postponed<Write> {
  #writes: Write[] = [];
  readonly #pages = new Set<string>();
  #dueAt = Number.POSITIVE_INFINITY;
  #endWait: (() => void) | undefined;

  get length(): number {
    return this.#writes.length;
  }

  /** @param waitMs 0 for a write that only waits behind others */
  add(write: Write, pages: Iterable<string>, waitMs: number): void {
    this.#writes.push(write);
    for (const page of pages) this.#pages.add(page);
    if (waitMs > 0) this.#dueAt = Math.min(this.#dueAt, performance.now() + waitMs);
  }

  touchesAny(pages: readonly string[]): boolean {
    return pages.some((page) => this.#pages.has(page));
  }

  /** Resolves when the writes are due, or at `interrupt`. */
  waitUntilDue(): Promise<void> {
    return new Promise((resolve) => {
      const waitMs = Math.ceil(this.#dueAt - performance.now());
      const timer = Number.isFinite(waitMs) ? setTimeout(resolve, waitMs) : undefined;
      this.#endWait = () => resolve(clearTimeout(timer));
    });
  }

  interrupt(): void {
    this.#endWait?.();
    this.#endWait = undefined;
  }

  /** The writes in the order in which they came, or none if they are not due yet. */
  takeIfDue(): Write[] {
    if (performance.now() < this.#dueAt) return [];
    const writes = this.#writes;
    this.#writes = [];
    this.#pages.clear();
    this.#dueAt = Number.POSITIVE_INFINITY;
    return writes;
  }
}
