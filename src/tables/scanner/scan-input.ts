import type { Problem } from '../../errors.js';

/** Something to scan. It is the same object for as long as it reads the same. */
export interface InputText {
  readonly resource: string;
  /** The page's name, the file's path or the URL. */
  readonly name: string;
  /** For an item of a page: the git conflicts that touch it, whose markers may lie outside its text. */
  readonly conflicts?: readonly Problem[];
  read(): Promise<string>;
}

/** One entry of a `source_spec`, which may stand for many texts. */
export interface ScanInput {
  /** For an input that chooses pages by name: what those names start with. */
  readonly pagePrefix?: string;
  /** The same array while nothing has changed. Throws if the whole input is closed or down. */
  texts(): Promise<readonly InputText[]>;
  /** For an input inside the wiki. */
  dependsOn?(page: string): boolean;
  /** For an input that learns of changed pages from the watcher. */
  notice?(pages: readonly string[]): void;
}

export const sameElements = <T>(a: readonly T[], b: readonly T[]): boolean =>
  a.length === b.length && a.every((element, index) => element === b[index]);
