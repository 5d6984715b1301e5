import fs from 'node:fs';
import path from 'node:path';
import { unlessMissing } from './faults.js';
import type { Place } from './folder.js';
import { settledStamp, stampAt, stampOf } from './stamp.js';

/**
 * A file that is there from before a write touches its first page until it is finished or undone. It lists the files
 * of that write, so that a reader can tell, without opening the database, whether what it has read can be trusted.
 */
export class WriteMarker {
  readonly #root: string;
  readonly #file: string;
  /** `files` is missing for a marker that could not be read, which may then stand for any file. */
  #seen: { stamp: number | undefined; files: ReadonlySet<string> | undefined } | undefined;
  #ignoredStamp: number | undefined;

  constructor(root: string, stateFolder: string) {
    this.#root = root;
    this.#file = path.join(stateFolder, 'writing');
  }

  get exists(): boolean {
    return fs.existsSync(this.#file);
  }

  /** Whether it exists and is heeded. */
  get raised(): boolean {
    return this.exists && (this.#ignoredStamp === undefined || stampAt(this.#file) !== this.#ignoredStamp);
  }

  raise(files: readonly string[]): void {
    const text = JSON.stringify(files.map((file) => path.relative(this.#root, file)));
    unlessMissing(() => fs.writeFileSync(this.#file, text));
  }

  lower(): void {
    unlessMissing(() => fs.unlinkSync(this.#file));
  }

  /** Stops heeding the marker that is there now, for a write that cannot be recovered. */
  ignore(): void {
    this.#ignoredStamp = stampAt(this.#file);
  }

  covers({ entry, file }: Place): boolean {
    const stats = this.raised && fs.statSync(this.#file, { throwIfNoEntry: false });
    if (!stats) return false;
    if (this.#seen?.stamp !== stampOf(stats)) this.#seen = { stamp: settledStamp(stats), files: this.#read() };
    const { files } = this.#seen;
    return !files || files.has(file) || files.has(entry);
  }

  #read(): Set<string> | undefined {
    try {
      const files: string[] = JSON.parse(fs.readFileSync(this.#file, 'utf8'));
      return new Set(files.map((file) => path.resolve(this.#root, file)));
    } catch {
      return undefined;
    }
  }
}
