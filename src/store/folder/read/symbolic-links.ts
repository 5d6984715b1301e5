import path from 'node:path';

/** The wiki's symbolic links, by which one file can have several names. */
export class SymbolicLinks {
  readonly #targets = new Map<string, string | undefined>();
  readonly #byTarget = new Map<string, Set<string>>();

  names(): Iterable<string> {
    return this.#targets.keys();
  }

  /** `target` is `undefined` for a link that may not be followed. */
  set(name: string, target: string | undefined): void {
    if (this.#targets.has(name) && this.#targets.get(name) === target) return;
    this.delete(name);
    this.#targets.set(name, target);
    if (target !== undefined) this.#byTarget.set(target, (this.#byTarget.get(target) ?? new Set<string>()).add(name));
  }

  delete(name: string): void {
    const target = this.#targets.get(name);
    this.#targets.delete(name);
    if (target === undefined) return;
    const names = this.#byTarget.get(target);
    names?.delete(name);
    if (names?.size === 0) this.#byTarget.delete(target);
  }

  /** The names that reach a file through a link to it, or to a folder above it. */
  *leadingTo(file: string): Generator<string> {
    if (this.#byTarget.size === 0) return;
    for (let target = file; target !== path.dirname(target); target = path.dirname(target)) {
      const rest = file.slice(target.length).replaceAll(path.sep, '/');
      for (const name of this.#byTarget.get(target) ?? []) yield name + rest;
    }
  }
}
