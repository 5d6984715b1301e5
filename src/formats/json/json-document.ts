import { bisect } from '../../bisect.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { findComments, toStrict } from './comments.js';
import type { JsonChunk } from './json-chunks.js';

/** `commented` allows comments and trailing commas. In `lines`, every value must stay on its one line. */
export type JsonDialect = 'strict' | 'commented' | 'lines';

/** What all the values of one text share. */
export class JsonDocument {
  /** The page's text with its comments and trailing commas blanked. Values are found in this. */
  readonly code: string;
  readonly #comments: readonly Range[];

  /** @param chunks those of a long text, which know where its members are */
  constructor(
    readonly source: Source,
    readonly dialect: JsonDialect,
    readonly chunks?: readonly JsonChunk[],
  ) {
    this.#comments = dialect === 'commented' ? findComments(source.text) : [];
    this.code = dialect === 'commented' ? toStrict(source.text, this.#comments) : source.text;
  }

  /** The comments that start in a range. */
  commentsIn({ start, end }: Range): readonly Range[] {
    const comments = this.#comments;
    const countBefore = (offset: number): number =>
      bisect(comments.length, (index) => (comments[index] as Range).start < offset);
    return comments.slice(countBefore(start), countBefore(end));
  }

  /** New text as it is written at `offset`: with the line ends that are in use there, or else on one line. */
  fit(text: string, offset: number): string {
    return this.dialect === 'lines' ? onOneLine(text) : this.source.fitLineEnds(text, offset);
  }
}

/** Joins the lines of some JSON. No string is touched, since none can hold a line break. */
export function onOneLine(text: string): string {
  if (!/[\r\n]/.test(text)) return text;
  const lines = text.split(/[\r\n]/).map((line) => line.trim());
  return lines.map((line) => (line.endsWith(',') ? `${line} ` : line)).join('');
}
