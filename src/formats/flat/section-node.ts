import type { Body, Node } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';

/** What follows a heading and belongs to it. */
export interface SectionContents {
  readonly children: readonly Node[];
  /** Where the heading that ends the section starts, or else the text ends. */
  readonly limit: number;
}

/** An item that holds those below its heading, up to the next heading of the same or a lower rank. */
export interface HeadedNode extends Node {
  /** From 1. */
  readonly rank: number;
  /** Where the item above it has to end. */
  readonly headingStart: number;
  /** A parser sees only the heading. This is set when the items are nested. */
  contents: SectionContents;
}

export const isHeaded = (node: Node): node is HeadedNode => 'rank' in node;

/** A heading with all that follows it, up to the next heading of the same or a higher level. */
export abstract class SectionNode implements HeadedNode {
  readonly kind = 'section';
  contents!: SectionContents;
  #end: number | undefined;

  constructor(
    protected readonly source: Source,
    readonly name: string,
    readonly level: number,
    private readonly headingLines: Range,
  ) {}

  get rank(): number {
    return this.level;
  }

  get headingStart(): number {
    return this.headingLines.start;
  }

  get outer(): Range {
    return { start: this.headingLines.start, end: this.#findEnd() };
  }

  get content(): Range {
    return { start: this.headingLines.end, end: this.#findEnd() };
  }

  abstract get body(): Body;
  abstract setContent(text: string): Splice[];
  abstract rename(name: string): Splice[];

  #findEnd(): number {
    this.#end ??= endOfContents(this.source, this.contents, this.headingLines.end);
    return this.#end;
  }
}

/** Where the last line that is not blank ends, of those under a heading. */
export function endOfContents(source: Source, { children, limit }: SectionContents, headingEnd: number): number {
  // The blank lines at the end of a block that is never closed are part of that block.
  const floor = children.at(-1)?.outer.end ?? headingEnd;
  return Math.max(floor, endOfTextAbove(source, limit, floor));
}

/** Where the text above an offset ends, less the blank lines that follow it. */
export function endOfTextAbove(source: Source, offset: number, floor: number): number {
  let end = offset;
  while (end > floor && source.isBlank(source.lineAt(source.lineStart(end - 1)))) end = source.lineStart(end - 1);
  return end;
}

/**
 * Puts each item into the section above it, and returns those that are in none.
 * @param end where the text ends
 */
export function nestItems<Item extends Node>(items: readonly Item[], end: number): Item[] {
  const topLevel: Item[] = [];
  const open: { readonly rank: number; readonly children: Item[]; limit: number }[] = [];
  for (const item of items) {
    if (isHeaded(item)) {
      for (let last = open.at(-1); last && last.rank >= item.rank; last = open.at(-1)) {
        last.limit = item.headingStart;
        open.pop();
      }
    }
    (open.at(-1)?.children ?? topLevel).push(item);
    if (isHeaded(item)) {
      const contents = { rank: item.rank, children: [], limit: end };
      item.contents = contents;
      open.push(contents);
    }
  }
  return topLevel;
}
