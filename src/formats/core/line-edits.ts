import { type Source, withLf } from './source.js';
import { insertAt, type Range, replace, type Splice } from './splice.js';

/*
 * Splices on whole lines. They write the page's line ends, and a page that lacks its final newline goes on lacking it.
 */

export function withoutFinalNewline(text: string): string {
  if (!text.endsWith('\n')) return text;
  return text.slice(0, text.endsWith('\r\n') ? -2 : -1);
}

export const withFinalNewline = (text: string): string => (text === '' || text.endsWith('\n') ? text : `${text}\n`);

/** Drops the blank lines at the end. The last line that remains keeps its line end. */
export function withoutTrailingBlankLines(text: string): string {
  let end = text.length;
  while (end > 0 && ' \t\r\n'.includes(text.charAt(end - 1))) end -= 1;
  if (end === 0) return '';
  const lf = text.indexOf('\n', end);
  return lf < 0 ? text : text.slice(0, lf + 1);
}

/** Adds lines at a line boundary. */
export function insertLines(source: Source, offset: number, text: string): Splice {
  const lines = source.startsLine(offset) ? withFinalNewline(text) : `\n${withoutFinalNewline(text)}`;
  return insertAt(offset, source.fitLineEnds(lines, offset));
}

export const removeLines = (source: Source, ranges: readonly Range[]): Splice[] => editLines(source, ranges, new Map());

/** A last line that has no newline takes the line end before it along. */
function eraseLines(source: Source, { start, end }: Range): Splice {
  if (start === 0 || start === end || source.startsLine(end)) return { start, end, text: '' };
  return { start: start - (source.text.charAt(start - 2) === '\r' ? 2 : 1), end, text: '' };
}

/** Replaces whole lines. At the end of a page without a final newline, only `text` itself can bring one. */
export function replaceLines(source: Source, range: Range, text: string): Splice[] {
  if (text === '') return [eraseLines(source, range)];
  if (source.startsLine(range.end)) return [replace(range, keepLineEnds(source, range, withFinalNewline(text)))];
  return [replace(range, keepLineEnds(source, range, range.start === range.end ? `\n${text}` : text))];
}

/** Where line ends are mixed, a line that was there before keeps its own. */
function keepLineEnds(source: Source, range: Range, text: string): string {
  const old = source.slice(range);
  if (!old.includes('\r\n') || !/(?<!\r)\n/.test(old)) return source.fitLineEnds(text, range.start);

  const endsByLine = new Map<string, string[]>();
  for (const line of [...source.lines(range)].reverse()) {
    const ends = endsByLine.get(source.slice(line)) ?? [];
    ends.push(source.text.slice(line.end, line.next));
    endsByLine.set(source.slice(line), ends);
  }
  const lines = withLf(text).split('\n');
  let eol = source.eolAt(range.start);
  return lines
    .map((line, index) => {
      eol = endsByLine.get(line)?.pop() || eol;
      return index < lines.length - 1 ? line + eol : line;
    })
    .join('');
}

/** Removes ranges of whole lines, and adds lines at the offsets given, which may be among those removed. */
export function editLines(source: Source, removed: readonly Range[], added: ReadonlyMap<number, string>): Splice[] {
  const removals = removed.map((range) => replace(range, ''));
  const additions = [...added].map(([offset, text]) => insertAt(offset, text));
  const steps = [...removals, ...additions].sort((a, b) => a.start - b.start || a.end - b.end);

  // Steps that touch are joined, so that each run decides once about the newline at its end.
  const runs: { start: number; end: number; text: string }[] = [];
  for (const { start, end, text } of steps) {
    const run = runs.at(-1);
    if (run && start <= run.end) {
      run.end = Math.max(run.end, end);
      run.text += withFinalNewline(text);
    } else {
      runs.push({ start, end, text: withFinalNewline(text) });
    }
  }
  return runs.flatMap((run) =>
    replaceLines(source, run, source.startsLine(run.end) ? run.text : withoutFinalNewline(run.text)),
  );
}
