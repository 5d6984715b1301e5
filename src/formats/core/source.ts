import { bisect } from '../../bisect.js';
import { bytesBetweenLooks, willAllocate } from './allocation.js';
import type { Range } from './splice.js';

/** One line: `end` stops before its line end, and `next` is where the following line starts. */
export interface Line extends Range {
  readonly next: number;
}

const LF = 10;
const CR = 13;

const longestUnguarded = 1024 * 1024;
const usesBetweenLooks = 8192;

export const isBlankCode = (code: number): boolean => code === 32 || code === 9;

export const withLf = (text: string): string => (text.includes('\r') ? text.replaceAll('\r\n', '\n') : text);

/** Whether every line ends in CR alone, as on the old Mac OS and from some instruments. */
export const endsLinesInCr = (text: string): boolean => !text.includes('\n') && text.includes('\r');

/** The text with LF for its line ends, if those are CR alone. Every offset stays as it is. */
export const withLfForCr = (text: string): string => (endsLinesInCr(text) ? text.replaceAll('\r', '\n') : text);

/** A page's decoded text, with what every codec asks about its lines. A lone CR does not end a line. */
export class Source {
  /** What each `SourceMemo` keeps for this text. */
  readonly memos: unknown[] = [];
  #lineStarts: number[] | undefined;
  #uses = 0;

  /**
   * @param nesting how deep JSON and YAML in this text may nest
   * @param defaultEol the line end to write if the text has none
   */
  constructor(
    readonly text: string,
    readonly nesting: number,
    private readonly defaultEol = '\n',
  ) {}

  /** Other text under the same limits, which falls back on this one's line end. */
  withText(text: string): Source {
    return new Source(text, this.nesting, this.eolAt(0));
  }

  get whole(): Range {
    return { start: 0, end: this.text.length };
  }

  slice({ start, end }: Range): string {
    this.noteUse();
    return this.text.slice(start, end);
  }

  /** The line that starts at `start`, or the rest of the line that `start` is in. */
  lineAt(start: number): Line {
    this.noteUse();
    const lf = this.text.indexOf('\n', start);
    if (lf < 0) return { start, end: this.text.length, next: this.text.length };
    return { start, end: lf > start && this.text.charCodeAt(lf - 1) === CR ? lf - 1 : lf, next: lf + 1 };
  }

  /** The lines of a range that starts and ends at line boundaries. */
  *lines({ start, end }: Range): Generator<Line> {
    for (let offset = start; offset < end; ) {
      const line = this.lineAt(offset);
      yield line;
      offset = line.next;
    }
  }

  lineStart(offset: number): number {
    return offset === 0 ? 0 : this.text.lastIndexOf('\n', offset - 1) + 1;
  }

  /** False only at the end of a page that lacks its final newline, or inside a line. */
  startsLine(offset: number): boolean {
    return offset === 0 || this.text.charCodeAt(offset - 1) === LF;
  }

  /** The line end for text that is written at `offset`: that of its line, or else of the line before. */
  eolAt(offset: number): string {
    const following = this.text.indexOf('\n', offset);
    const lf = following < 0 ? this.text.lastIndexOf('\n', offset) : following;
    if (lf < 0) return this.defaultEol;
    return this.text.charCodeAt(lf - 1) === CR ? '\r\n' : '\n';
  }

  /** `text` with the line ends that are in use at `offset`. */
  fitLineEnds(text: string, offset: number): string {
    if (!text.includes('\n')) return text;
    return this.eolAt(offset) === '\n' ? withLf(text) : withLf(text).replaceAll('\n', '\r\n');
  }

  /** The range less the spaces and tabs at both ends. */
  trim({ start, end }: Range): Range {
    let from = start;
    let to = end;
    while (from < to && isBlankCode(this.text.charCodeAt(from))) from += 1;
    while (to > from && isBlankCode(this.text.charCodeAt(to - 1))) to -= 1;
    return { start: from, end: to };
  }

  isBlank(line: Range): boolean {
    const { start, end } = this.trim(line);
    return start === end;
  }

  /** The line and column of an offset, from 1. The first call indexes the lines. */
  position(offset: number): { line: number; column: number } {
    this.noteUse();
    this.#lineStarts ??= this.#indexLines();
    const starts = this.#lineStarts;
    const line = bisect(starts.length, (index) => (starts[index] as number) <= offset);
    return { line, column: offset - (starts[line - 1] ?? 0) + 1 };
  }

  /**
   * Whatever goes through a long text may keep a node or a problem for each of its lines or parts, so it calls this for
   * each.
   * @throws WikiError `too_large` if the heap is nearly full
   */
  noteUse(count = 1): void {
    if (this.text.length <= longestUnguarded) return;
    this.#uses += count;
    if (this.#uses < usesBetweenLooks) return;
    this.#uses = 0;
    willAllocate(bytesBetweenLooks);
  }

  #indexLines(): number[] {
    const starts = [0];
    for (let lf = this.text.indexOf('\n'); lf >= 0; lf = this.text.indexOf('\n', lf + 1)) starts.push(lf + 1);
    return starts;
  }
}

/**
 * Keeps something that was worked out from a text for as long as that text lives. A `WeakMap` would do the same, but
 * its entries slow the garbage collector when many small pages are read.
 */
export class SourceMemo<Value> {
  static #count = 0;
  readonly #slot = SourceMemo.#count++;

  get(source: Source): Value | undefined {
    return source.memos[this.#slot] as Value | undefined;
  }

  set(source: Source, value: Value): void {
    source.memos[this.#slot] = value;
  }
}
