import { withFinalNewline, withoutFinalNewline, withoutTrailingBlankLines } from '../core/line-edits.js';
import type { Node } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { writeHeading } from './heading.js';

/* When a section is added or removed, the blank lines around it follow the habit of its page. */

export function followsBlankLine(source: Source, offset: number): boolean {
  return offset > 0 && source.startsLine(offset) && source.isBlank(source.lineAt(source.lineStart(offset - 1)));
}

export const writeSection = (title: string, level: number, content: string): string =>
  withoutFinalNewline(`${writeHeading(title, level)}\n${withoutTrailingBlankLines(content)}`);

/** New sections, set off by blank lines unless the sections around them do without. */
export function spaceSections(
  source: Source,
  range: Range,
  siblings: readonly Node[],
  offset: number,
  sections: readonly string[],
): string {
  const model = siblings.findLast((node) => node.kind === 'section' && node.outer.start > range.start);
  const gap = model && !followsBlankLine(source, model.outer.start) ? '' : '\n';
  const before = offset > range.start && !followsBlankLine(source, offset) ? gap : '';
  const after = offset < range.end && !source.isBlank(source.lineAt(offset)) ? gap : '';
  return before + sections.map(withFinalNewline).join(gap) + after;
}

/** The lines that go with a removed child. A section takes the blank lines after it, if some remain before it. */
export function removalRange(source: Source, range: Range, { kind, outer }: Node): Range {
  if (kind !== 'section' || (outer.start > range.start && !followsBlankLine(source, outer.start))) return outer;
  let { start, end } = outer;
  while (end < range.end && source.isBlank(source.lineAt(end))) end = source.lineAt(end).next;
  // The last section has no blank lines after it, and takes those before it instead.
  if (outer.end === range.end) {
    while (start > range.start && followsBlankLine(source, start)) start = source.lineStart(start - 1);
  }
  return { start, end };
}
