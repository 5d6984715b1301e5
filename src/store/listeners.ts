export type Listener = (pages: readonly string[]) => void;

/** Those who watch a store. One that throws harms neither the others nor the write that is being reported. */
export class Listeners {
  readonly #entries = new Set<{ listener: Listener }>();
  readonly #onError: (error: unknown) => void;

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError;
  }

  add(listener: Listener): () => void {
    const entry = { listener };
    this.#entries.add(entry);
    return () => void this.#entries.delete(entry);
  }

  notify(pages: Iterable<string>): void {
    const distinct = [...new Set(pages)];
    if (distinct.length === 0) return;
    for (const { listener } of this.#entries) {
      try {
        listener(distinct);
      } catch (error) {
        this.#onError(error);
      }
    }
  }
}
