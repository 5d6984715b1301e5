import fs, { type Stats } from 'node:fs';
import path from 'node:path';
import { unlessMissing } from '../files/file-errors.js';
import type { FileLocation } from '../files/folder.js';
import { createFile } from '../files/permissions.js';
import { settledStamp, stampAt, stampOf } from '../files/stamp.js';

/** A copy of a file has another inode or another time of birth, even where it keeps the name, mode and times. */
const identityOf = ({ ino, birthtimeMs }: Stats): string => `${ino}@${birthtimeMs}`;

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

  /** Whether the marker exists and is not being ignored. */
  get raised(): boolean {
    return this.exists && (this.#ignoredStamp === undefined || stampAt(this.#file) !== this.#ignoredStamp);
  }

  /** Answers with the marker's identity, which is empty if the state folder has just been deleted. */
  raise(files: readonly string[]): string {
    const fd = unlessMissing(() => createFile(this.#file));
    if (fd === undefined) return '';
    try {
      fs.writeFileSync(fd, JSON.stringify(files.map((file) => path.relative(this.#root, file))));
      return identityOf(fs.fstatSync(fd));
    } finally {
      fs.closeSync(fd);
    }
  }

  /**
   * Whether the marker is the very file that a write raised, and not a copy or the marker of another write.
   * @param identity what `raise` answered; without it, the marker must be no younger than the write's journal
   */
  wasRaisedBy(identity: string | undefined, journalTime: string | undefined): boolean {
    const stats = fs.statSync(this.#file, { throwIfNoEntry: false });
    if (!stats) return false;
    if (identity !== undefined) return identity === identityOf(stats);
    return journalTime === undefined || Math.floor(stats.ctimeMs) <= Date.parse(journalTime);
  }

  lower(): void {
    unlessMissing(() => fs.unlinkSync(this.#file));
  }

  /** Stops heeding the marker that is there now, for a write that cannot be recovered. */
  ignore(): void {
    this.#ignoredStamp = stampAt(this.#file);
  }

  /** Whether a write that is under way, or was cut short, may have touched this file. */
  covers({ entry, file }: FileLocation): boolean {
    if (!this.raised) return false;
    const stats = fs.statSync(this.#file, { throwIfNoEntry: false });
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
