import { finish, type Steps } from '../core/chunks/steps.js';
import { type KeyAt, KeyIndex } from '../core/key-index.js';
import type { KeptChildren } from '../core/node.js';

/** The look-ups of `Columns`, which are the same in every format once it can read a cell. */
export abstract class IndexedColumns {
  readonly #indexes = new Map<number, KeyIndex>();

  constructor(protected readonly rowCount: number) {}

  protected abstract keyAt(column: number): KeyAt;

  rowsWith(column: number, value: string): readonly number[] {
    return this.#index(column).rowsWith(value, this.keyAt(column));
  }

  isUnique(column: number): boolean {
    return this.#index(column).isUnique(this.keyAt(column));
  }

  *indexAhead(column: number): Steps {
    if (!this.#indexes.has(column)) this.#indexes.set(column, yield* KeyIndex.build(this.rowCount, this.keyAt(column)));
  }

  *inherit(earlier: object, kept: readonly KeptChildren[]): Steps {
    if (!(earlier instanceof IndexedColumns) || earlier.constructor !== this.constructor) return;
    for (const [column, index] of earlier.#indexes) {
      const inherited = yield* index.afterEdit(this.rowCount, kept, this.keyAt(column));
      if (inherited) this.#indexes.set(column, inherited);
    }
  }

  #index(column: number): KeyIndex {
    if (!this.#indexes.has(column)) finish(this.indexAhead(column));
    return this.#indexes.get(column) as KeyIndex;
  }
}
