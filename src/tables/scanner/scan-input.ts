import type { Problem } from '../../errors.js';
import { type Decoded, encodingProblem } from '../../formats/core/charsets/encoding.js';
import { Source, withLfForCr } from '../../formats/core/source.js';

/** Something to scan. It is the same object for as long as it reads the same. */
export interface InputText {
  readonly resource: string;
  /** The page's name, the file's path or the URL. */
  readonly name: string;
  /** For an item of a page: the git conflicts that touch it, whose markers may lie outside its text. */
  readonly conflicts?: readonly Problem[];
  read(): Promise<ScannableText>;
}

export interface ScannableText {
  /** None of its lines ends in CR alone. */
  readonly text: string;
  /** Why it may be misread. */
  readonly problems: readonly Problem[];
}

/** @param mend a sentence that says how to name the encoding */
export function scannableText(resource: string, decoded: Decoded, mend: string): ScannableText {
  const text = withLfForCr(decoded.text);
  const misread = encodingProblem(decoded, mend);
  if (!misread) return { text, problems: [] };
  const { code, detail, offset } = misread;
  return { text, problems: [{ code, detail, resource, ...new Source(text, 0).position(offset) }] };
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
