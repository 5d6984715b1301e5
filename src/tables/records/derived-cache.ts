import { detached } from '../../memory/detached.js';

const mostEntries = 256;

/** Something that was worked out from all of a table's records. */
export interface Derived {
  /** The memory that it takes, by estimate. */
  readonly bytes: number;
}

/** Keeps what transforms have worked out from a table's records, until one of those records changes. */
export class DerivedCache {
  readonly #entries = new Map<string, { readonly value: Derived; isUsed: boolean }>();

  get bytes(): number {
    let bytes = 0;
    for (const [key, { value }] of this.#entries) bytes += 2 * key.length + value.bytes;
    return bytes;
  }

  /** @param key starts with a word for the type of the value, and names all that it depends on besides the records */
  get<T extends Derived>(key: string): T | undefined {
    const entry = this.#entries.get(key);
    if (entry) entry.isUsed = true;
    return entry?.value as T | undefined;
  }

  /** The value must not hold on to the schema of a query. */
  set<T extends Derived>(key: string, value: T): T {
    if (this.#entries.size >= mostEntries) this.clear();
    this.#entries.set(detached(key), { value, isUsed: true });
    return value;
  }

  /** If the entries take more than `bytes`, drops those that no query has used since the last call. */
  dropUnusedPast(bytes: number): void {
    const isOver = this.bytes > bytes;
    for (const [key, entry] of this.#entries) {
      if (isOver && !entry.isUsed) this.#entries.delete(key);
      entry.isUsed = false;
    }
  }

  clear(): void {
    if (this.#entries.size > 0) this.#entries.clear();
  }
}
