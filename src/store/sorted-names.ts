import { bisect } from '../bisect.js';

/** A sorted array of names that takes changes cheaply, and stays the same array while the names are the same. */
export class SortedNames {
  #sorted: readonly string[] = [];
  readonly #added = new Set<string>();
  readonly #removed = new Set<string>();

  get all(): readonly string[] {
    if (this.#added.size + this.#removed.size === 0) return this.#sorted;
    const kept = this.#removed.size === 0 ? this.#sorted : this.#sorted.filter((name) => !this.#removed.has(name));
    // Sorting finds the run that is already in order, so this is a merge.
    this.#sorted = kept.concat([...this.#added]).sort();
    this.#added.clear();
    this.#removed.clear();
    return this.#sorted;
  }

  has(name: string): boolean {
    if (this.#added.has(name)) return true;
    const location = bisect(this.#sorted.length, (at) => (this.#sorted[at] as string) < name);
    return this.#sorted[location] === name && !this.#removed.has(name);
  }

  add(name: string): void {
    if (!this.#removed.delete(name) && !this.has(name)) this.#added.add(name);
  }

  delete(name: string): void {
    if (!this.#added.delete(name) && this.has(name)) this.#removed.add(name);
  }
}
