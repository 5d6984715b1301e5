import type { Body, Node } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';

/** What follows a heading and belongs to it. */
export interface SectionContents {
  readonly children: readonly Node[];
  /** Where the heading that ends the section starts, or else the text ends. */
  readonly limit: number;
}

/** A heading with all that follows it, up to the next heading of the same or a higher level. */
export abstract class SectionNode implements Node {
  readonly kind = 'section';
  /** A parser sees only the heading. This is set when the items are nested. */
  contents!: SectionContents;
  #end: number | undefined;

  constructor(
    protected readonly source: Source,
    readonly name: string,
    readonly level: number,
    readonly headingLines: Range,
  ) {}

  get outer(): Range {
    return { start: this.headingLines.start, end: this.#findEnd() };
  }

  get content(): Range {
    return { start: this.headingLines.end, end: this.#findEnd() };
  }

  abstract get body(): Body;
  abstract setContent(text: string): Splice[];
  abstract rename(name: string): Splice[];

  /** Where its last line that is not blank ends. */
  #findEnd(): number {
    if (this.#end === undefined) {
      const { children, limit } = this.contents;
      // The blank lines at the end of a block that is never closed are part of that block.
      const floor = children.at(-1)?.outer.end ?? this.headingLines.end;
      this.#end = Math.max(floor, endOfTextAbove(this.source, limit, floor));
    }
    return this.#end;
  }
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
  const open: { readonly level: number; readonly children: Item[]; limit: number }[] = [];
  for (const item of items) {
    if (item instanceof SectionNode) {
      for (let last = open.at(-1); last && last.level >= item.level; last = open.at(-1)) {
        last.limit = item.headingLines.start;
        open.pop();
      }
    }
    (open.at(-1)?.children ?? topLevel).push(item);
    if (item instanceof SectionNode) {
      const contents = { level: item.level, children: [], limit: end };
      item.contents = contents;
      open.push(contents);
    }
  }
  return topLevel;
}
