import { WikiError } from '../../errors.js';

/** Offsets into a page's text, in UTF-16 units; `end` is exclusive. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** Replaces a range of the text. Offsets refer to the text before any splice. */
export interface Splice extends Range {
  readonly text: string;
}

export const replace = ({ start, end }: Range, text: string): Splice => ({ start, end, text });

export const insertAt = (offset: number, text: string): Splice => ({ start: offset, end: offset, text });

/** Insertions at one offset land in the order given, ahead of a replacement that starts there. */
export function applySplices(text: string, splices: readonly Splice[]): string {
  const parts: string[] = [];
  let done = 0;
  for (const splice of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (splice.start < done) {
      throw new WikiError('unrepresentable', 'Two of the changes touch the same text. Make them one after the other.');
    }
    parts.push(text.slice(done, splice.start), splice.text);
    done = splice.end;
  }
  parts.push(text.slice(done));
  return parts.join('');
}

/** A range of the text after the splices, which all lie inside it. */
export function spliceWithin(text: string, { start, end }: Range, splices: readonly Splice[]): string {
  const inside = splices.map((splice) => ({ ...splice, start: splice.start - start, end: splice.end - start }));
  return applySplices(text.slice(start, end), inside);
}

/** The smallest range that holds all of these. */
export function extentOf(ranges: readonly Range[]): Range {
  let start = Infinity;
  let end = -Infinity;
  for (const range of ranges) {
    start = Math.min(start, range.start);
    end = Math.max(end, range.end);
  }
  return { start, end };
}
