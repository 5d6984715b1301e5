import { isBlankCode, type Line, type Source } from '../../core/source.js';
import { type Range, replace, type Splice } from '../../core/splice.js';
import { withPageLineEnds } from '../../structured/line-ends.js';
import type { Value } from './tree.js';

export const pad = (width: number): string => ' '.repeat(Math.max(width, 0));

export const leadingSpaces = (line: string): number => line.search(/[^ ]|$/);

export const isBlankLine = (line: string): boolean => !/[^ \t]/.test(line);

/** Joins lines into text that can be appended to the end of another line. */
export const below = (lines: readonly string[]): string => lines.map((line) => `\n${line}`).join('');

/** Moves lines right, or left as far as each can go. */
export const shift = (lines: readonly string[], by: number): string[] =>
  lines.map((line) =>
    by > 0 && line !== '' ? pad(by) + line : line.slice(Math.min(Math.max(-by, 0), leadingSpaces(line))),
  );

export const columnOf = (source: Source, offset: number): number => offset - source.lineStart(offset);

export function skipBlanks({ text }: Source, start: number): number {
  let at = start;
  while (isBlankCode(text.charCodeAt(at))) at += 1;
  return at;
}

export function skipBlanksBack({ text }: Source, end: number): number {
  let at = end;
  while (isBlankCode(text.charCodeAt(at - 1))) at -= 1;
  return at;
}

/** Whether only blanks come before `offset` on its line. */
export const leadsLine = (source: Source, offset: number): boolean => source.startsLine(skipBlanksBack(source, offset));

/** Whether a block collection starts on the line of its dash, as in `- a: 1`. */
export const isCompact = (source: Source, value: Value): boolean =>
  value.style === 'block' && !leadsLine(source, value.start);

export const commentFollows = (source: Source, offset: number): boolean =>
  source.text[skipBlanks(source, offset)] === '#';

export const lineEnd = (source: Source, offset: number): number => source.lineAt(offset).end;

/** The lines after the one that `offset` is in. */
export const linesAfter = (source: Source, offset: number): Generator<Line> =>
  source.lines({ start: source.lineAt(offset).next, end: source.text.length });

/** Where the next line starts. Edits are made as if every page had its final newline; `fitToPage` undoes that. */
export function nextLine(source: Source, offset: number): number {
  const { end, next } = source.lineAt(offset);
  return end === next ? next + 1 : next;
}

export const wholeLines = (source: Source, { start, end }: Range): Range => ({
  start: source.lineStart(start),
  end: nextLine(source, end),
});

/** Gives splices the page's line ends, and keeps a missing final newline missing. */
export function fitToPage(source: Source, splices: readonly Splice[]): Splice[] {
  const { length } = source.text;
  if (splices.every(({ end }) => end <= length)) return withPageLineEnds(source, splices);

  // The splices that reach the imagined final newline are joined into one.
  const rest = splices.toSorted((a, b) => a.start - b.start || a.end - b.end);
  let start = length + 1;
  let text = '';
  while (rest.at(-1)?.end === start) {
    const last = rest.pop() as Splice;
    start = last.start;
    text = last.text + text;
  }
  if (start > length) {
    start = length;
    text = `\n${text}`;
  }
  if (text.endsWith('\n')) text = text.slice(0, -1);
  else if (start > 0) start -= source.eolAt(start - 1).length;
  return withPageLineEnds(source, [...rest, replace({ start, end: length }, text)]);
}
