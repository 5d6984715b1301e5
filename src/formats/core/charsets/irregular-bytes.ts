import { bisect } from '../../../bisect.js';
import type { Source } from '../source.js';
import type { Range, Splice } from '../splice.js';

/**
 * A character that its charset would not write as the file has it. Either its bytes are no character
 * at all, or the charset has two spellings for it, as Shift_JIS has for "髙".
 */
export interface IrregularBytes extends Range {
  /** One character for each byte. A string takes far less memory than a buffer. */
  readonly bytes: string;
  /** Whether the bytes are no character in the charset. */
  readonly isStray: boolean;
}

const shifted = (irregular: IrregularBytes, by: number): IrregularBytes =>
  by === 0 ? irregular : { ...irregular, start: irregular.start + by, end: irregular.end + by };

/**
 * Finds a text's irregular characters again after splices. One that is inside a splice is kept if the
 * splice writes it again: in an unchanged start or end of its range, or in an unchanged line.
 */
export function carryIrregulars(
  irregulars: readonly IrregularBytes[],
  before: Source,
  after: Source,
  splices: readonly Splice[],
): IrregularBytes[] {
  const kept: IrregularBytes[] = [];
  const overwritten: IrregularBytes[] = [];
  const written: Range[] = [];
  let next = 0;
  let growth = 0;
  for (const splice of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    const { start, end, text } = narrowed(splice, before.text);
    for (let irregular = irregulars[next]; irregular && irregular.start < end; irregular = irregulars[++next]) {
      if (irregular.end <= start) kept.push(shifted(irregular, growth));
      else overwritten.push(irregular);
    }
    written.push({ start: start + growth, end: start + growth + text.length });
    growth += text.length - (end - start);
  }
  const rest = irregulars.slice(next).map((irregular) => shifted(irregular, growth));
  const rewritten = overwritten.length > 0 ? inRewrittenLines(overwritten, before, after, written) : [];
  return [...kept, ...rest, ...rewritten].sort((a, b) => a.start - b.start);
}

/** A splice without the text at its two ends that it leaves as it is. */
function narrowed({ start, end, text }: Splice, old: string): Splice {
  const shortest = Math.min(end - start, text.length);
  let head = 0;
  while (head < shortest && old[start + head] === text[head]) head += 1;
  let tail = 0;
  while (head + tail < shortest && old[end - 1 - tail] === text[text.length - 1 - tail]) tail += 1;
  return { start: start + head, end: end - tail, text: text.slice(head, text.length - tail) };
}

/** The overwritten characters whose whole lines stand in the new text. Equal lines are paired in order. */
function inRewrittenLines(
  overwritten: readonly IrregularBytes[],
  before: Source,
  after: Source,
  written: readonly Range[],
): IrregularBytes[] {
  /** For each text, the lines that had it, the last first. Offsets count from the start of the line. */
  const linesByText = new Map<string, IrregularBytes[][]>();
  let line: IrregularBytes[] = [];
  let lineStart = Infinity;
  for (const irregular of overwritten.toReversed()) {
    if (irregular.start < lineStart) {
      lineStart = before.lineStart(irregular.start);
      line = [];
      const text = before.slice(before.lineAt(lineStart));
      if (!linesByText.has(text)) linesByText.set(text, []);
      linesByText.get(text)?.push(line);
    }
    line.push(shifted(irregular, -lineStart));
  }

  const isWritten = ({ start, end }: Range): boolean => {
    const range = written[bisect(written.length, (index) => (written[index] as Range).end < end)];
    return range !== undefined && range.start <= start;
  };
  const found: IrregularBytes[] = [];
  for (const newLine of after.lines(after.whole)) {
    const lines = linesByText.get(after.slice(newLine));
    const placed = lines?.at(-1)?.map((irregular) => shifted(irregular, newLine.start));
    if (!placed?.some(isWritten)) continue;
    lines?.pop();
    for (const irregular of placed) if (isWritten(irregular)) found.push(irregular);
  }
  return found;
}
