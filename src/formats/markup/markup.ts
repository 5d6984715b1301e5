import type { Data } from '../core/data.js';
import { insertLines, removeLines, withoutFinalNewline } from '../core/line-edits.js';
import type { Body, NewChild, Node, SourceProblem } from '../core/node.js';
import type { Source } from '../core/source.js';
import { type Range, replace, type Splice } from '../core/splice.js';
import { childText, refuse } from '../core/text-value.js';
import { wikiDialectOf } from '../core/wiki-dialect.js';
import { hasMember } from '../flat/members.js';
import { withCloserAlone, writeBlock } from './block-node.js';
import { Definition, writeDefinition } from './definition.js';
import { MarkupRecord } from './markup-record.js';
import { followsBlankLine, removalRange, spaceSections, writeSection } from './section-spacing.js';

/** The markup of a page, a section or a block. With a definition in it, it is a record as well. */
export class Markup implements Body {
  readonly format: 'tbmarkup' | 'tbwikidb';

  constructor(
    private readonly source: Source,
    private readonly range: Range,
    readonly children: readonly Node[],
    readonly problems: readonly SourceProblem[],
    format?: 'tbmarkup' | 'tbwikidb',
  ) {
    this.format = format ?? (hasMember(children, 'field') ? 'tbwikidb' : 'tbmarkup');
  }

  get shape(): 'record' | 'text' {
    return this.format === 'tbwikidb' ? 'record' : 'text';
  }

  get isMoin(): boolean {
    return wikiDialectOf(this.source).moin;
  }

  data(): Data {
    return this.shape === 'record' ? this.#record().data() : null;
  }

  normalise(data: Data): Data {
    return this.#record().normalise(data);
  }

  setData(data: Data): Splice[] {
    return this.#record().setData(data);
  }

  /** Only a section can follow a section: anything else there would be inside it. */
  placeFor({ kind }: NewChild): number {
    const firstSection = this.children.findIndex((child) => child.kind === 'section');
    return kind === 'section' || firstSection < 0 ? this.children.length : firstSection;
  }

  insert(index: number, children: readonly NewChild[], asked?: 'before' | 'after'): Splice[] {
    const { source, range } = this;
    const previous = this.children[index - 1];
    const next = this.children[index];
    const texts = children.map((child) => this.#write(child, asked === 'after' ? previous : next));
    if (children[0]?.kind === 'section') {
      // Whatever follows a heading belongs to it, so the prose before the next child has to stay above.
      const offset = this.#above(next);
      return [insertLines(source, offset, spaceSections(source, range, this.children, offset, texts))];
    }
    if (previous?.kind === 'section') {
      throw refuse('Only a section can follow a section. Add it to that section instead.');
    }
    const offset = asked === 'after' && previous ? this.#below(previous) : this.#endOfProse(next, asked === 'before');
    return [insertLines(source, offset, texts.join('\n'))];
  }

  remove(indexes: readonly number[]): Splice[] {
    const { source } = this;
    const nodes = indexes.flatMap((index) => this.children[index] ?? []);
    const ranges = nodes.map((node) => removalRange(source, this.range, node));
    // A block that shares a line with other text leaves that text and its line end.
    const isWholeLines = ({ start, end }: Range): boolean =>
      source.startsLine(start) && (source.startsLine(end) || end === source.text.length);
    const partsOfLines = ranges.filter((range) => !isWholeLines(range)).map((range) => replace(range, ''));
    return [...removeLines(source, ranges.filter(isWholeLines)), ...partsOfLines].sort((a, b) => a.start - b.start);
  }

  #record(): MarkupRecord {
    return new MarkupRecord(this.source, this.range, this.children);
  }

  /** The start of a child's first line, or without a child the end of the markup. */
  #above(child: Node | undefined): number {
    return child ? this.source.lineStart(child.outer.start) : this.range.end;
  }

  /** The end of a child's last line. */
  #below({ outer }: Node): number {
    return this.source.startsLine(outer.end) ? outer.end : this.source.lineAt(outer.end).next;
  }

  /**
   * Where the text before `next` ends. The blank lines that set off a heading stay with the heading.
   * @param adjoining whether the new child is to stand right above `next`
   */
  #endOfProse(next: Node | undefined, adjoining: boolean): number {
    let offset = this.#above(next);
    if (!next || (adjoining && next.kind !== 'section')) return offset;
    while (offset > this.range.start && followsBlankLine(this.source, offset)) {
      offset = this.source.lineStart(offset - 1);
    }
    return offset;
  }

  #write(child: NewChild, neighbour: Node | undefined): string {
    if (child.original?.format === 'tbmarkup' || child.original?.format === 'tbwikidb') {
      const outer = withoutFinalNewline(child.original.outer);
      return child.kind === 'block' && !this.isMoin ? withCloserAlone(outer) : outer;
    }
    const text = childText(child, this.format);
    switch (child.kind) {
      case 'section':
        return writeSection(child.name, child.level ?? 1, text);
      case 'block':
        return writeBlock(this.source, child.name, text, child.fence);
      case 'field':
        return neighbour instanceof Definition
          ? neighbour.writeLike(child.name, text)
          : writeDefinition(child.name, text);
      default:
        throw refuse(`Markup holds sections, blocks and fields, and cannot hold a ${child.kind} by itself.`);
    }
  }
}
