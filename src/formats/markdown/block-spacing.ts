import { insertLines } from '../core/line-edits.js';
import type { Node } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';
import { endOfTextAbove } from '../flat/section-node.js';
import { followsBlankLine } from '../markup/section-spacing.js';
import { isAtxLine } from './markdown-heading.js';
import { scanBlocks } from './scan-blocks.js';

/*
 * In Markdown, lines that touch can run together: a paragraph below a table becomes a row, and one
 * above `---` becomes a heading. So blank lines are added and removed with the items between them.
 */

const lineAt = (source: Source, offset: number): string => source.slice(source.lineAt(offset));
const lineAbove = (source: Source, offset: number): string => lineAt(source, source.lineStart(offset - 1));

/** Whether the line at an offset would join a paragraph, a list or a table that ended right above it. */
function joinsTextAbove(source: Source, offset: number): boolean {
  const line = lineAt(source, offset);
  return line.trim() !== '' && !isAtxLine(line);
}

/**
 * Whether the heading at an offset, if there is one, would be lost right below these lines. A setext
 * heading joins a paragraph above it, and any heading joins a block of HTML.
 */
export function swallowsHeading(source: Source, lines: string, offset: number): boolean {
  const first = source.lineAt(offset);
  if (source.isBlank(first)) return false;
  const joined = source.withText(`${lines}${source.slice(first)}\n===\n`);
  return !scanBlocks(joined, joined.whole).blocks.some(({ start }) => start === lines.length);
}

/** Adds lines with a blank line on each side, except for a section among others that do without. */
export function insertSpaced(source: Source, offset: number, text: string): Splice {
  const touchesAbove = offset > 0 && !followsBlankLine(source, offset);
  const below = lineAt(source, offset);
  if (touchesAbove && isAtxLine(text) && isAtxLine(below) && !swallowsHeading(source, `${text}\n`, offset)) {
    return insertLines(source, offset, text);
  }
  return insertLines(source, offset, `${touchesAbove ? '\n' : ''}${text}\n${below.trim() === '' ? '' : '\n'}`);
}

/** The lines to remove, and the blank lines to add in their place, as `editLines` takes them. */
export interface Removal {
  readonly removed: Range[];
  readonly added: Map<number, string>;
}

/**
 * Removes items so that one gap is left between the text above them and the text below.
 * @param range the content that holds the items
 * @param nodes in page order
 */
export function removeSpaced(source: Source, range: Range, nodes: readonly Node[]): Removal {
  const runs: { start: number; end: number; isInParagraph: boolean }[] = [];
  for (const { kind, outer } of nodes) {
    const run = runs.at(-1);
    if (run && source.text.slice(run.end, outer.start).trim() === '') {
      run.isInParagraph &&= kind === 'field' && run.end === outer.start;
      run.end = outer.end;
    } else {
      runs.push({ start: outer.start, end: outer.end, isInParagraph: kind === 'field' });
    }
  }

  const removal: Removal = { removed: [], added: new Map() };
  for (let { start, end, isInParagraph } of runs) {
    if (start > 0 && !followsBlankLine(source, start)) {
      const needsGap = !isInParagraph && joinsTextAbove(source, end) && !isAtxLine(lineAbove(source, start));
      if (needsGap) removal.added.set(start, '\n');
    } else if (end < range.end) {
      while (end < range.end && source.isBlank(source.lineAt(end))) end = source.lineAt(end).next;
    } else if (lineAt(source, end).trim() === '') {
      start = endOfTextAbove(source, start, range.start);
    }
    removal.removed.push({ start, end });
  }
  return removal;
}
