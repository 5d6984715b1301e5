import type { Data } from '../core/data.js';
import { editLines, insertLines, withoutFinalNewline, withoutTrailingBlankLines } from '../core/line-edits.js';
import type { Body, NewChild, Node, SourceProblem } from '../core/node.js';
import type { Origins } from '../core/origins/origins.js';
import type { Source } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';
import { childText, refuse } from '../core/text-value.js';
import { flattenSections, hasMember } from '../flat/members.js';
import { endOfTextAbove } from '../flat/section-node.js';
import { insertSpaced, removeSpaced } from './block-spacing.js';
import { FenceNode, writeFence } from './fence-node.js';
import type { FrontMatter } from './front-matter.js';
import { InlineField, writeInlineField } from './inline-field.js';
import { type MarkdownHeading, writeMarkdownHeading } from './markdown-heading.js';
import { inlineText, MarkdownRecord } from './markdown-record.js';
import { soleTable } from './scan-blocks.js';

/** An item in Markdown. A section has its heading. */
export type MarkdownNode = Node & { readonly heading?: MarkdownHeading };

/** The Markdown of a page or a section. The keys of a page's front matter are its first children. */
export class MarkdownBody implements Body {
  readonly format = 'markdown';
  /** How many of the children are keys of the front matter. */
  readonly #keyCount: number;
  #shape: 'record' | 'text' | undefined;

  /**
   * @param range the Markdown, which for a page starts below the front matter
   * @param frontMatter undefined for anything but a whole page
   */
  constructor(
    private readonly source: Source,
    private readonly range: Range,
    readonly children: readonly MarkdownNode[],
    readonly problems: readonly SourceProblem[] = [],
    private readonly frontMatter?: FrontMatter,
  ) {
    this.#keyCount = frontMatter?.fields.length ?? 0;
  }

  /** A page is a record even without fields, so that it can be a row of a table. */
  get shape(): 'record' | 'text' {
    this.#shape ??= this.frontMatter || hasMember(this.children, 'field') ? 'record' : 'text';
    return this.#shape;
  }

  data(): Data {
    return this.shape === 'record' ? this.#record().data() : null;
  }

  normalise(data: Data): Data {
    const record = this.#record().normalise(data);
    return this.frontMatter || Object.keys(record).length > 0 ? record : null;
  }

  setData(data: Data, origins?: Origins): Splice[] {
    const { source, range } = this;
    const { splices, removed, added } = this.#record().changesFor(data, origins);
    const lines = removeSpaced(source, range, removed);
    if (added.length === 0) return [...splices, ...editLines(source, lines.removed, lines.added)];

    const model = this.children.findLast((child) => child instanceof InlineField);
    const text = added.map(([key, value]) => model?.writeLike(key, value) ?? writeInlineField(key, value)).join('\n');
    if (!model) {
      const addition = insertSpaced(source, this.#endOfProse(this.#firstSection()), text);
      return [...splices, addition, ...editLines(source, lines.removed, lines.added)];
    }
    // The new fields may take the place of all the old ones, so the blank lines around those stay.
    const gone = removed.map(({ outer }) => outer);
    return [...splices, ...editLines(source, gone, new Map([[model.outer.end, text]]))];
  }

  /** Only a section can follow a section: anything else there would be inside it. */
  placeFor({ kind }: NewChild): number {
    if (kind === 'section') return this.children.length;
    if (kind !== 'field') return this.#firstSection();
    if (this.frontMatter) return this.#keyCount;
    return this.children.findLastIndex((child) => child.kind === 'field') + 1 || this.#firstSection();
  }

  keepsTypesAt(index: number, asked?: 'before' | 'after'): boolean {
    if (!this.frontMatter) return false;
    return index < this.#keyCount || (index === this.#keyCount && asked !== 'before');
  }

  insert(index: number, children: readonly NewChild[], asked?: 'before' | 'after'): Splice[] {
    const { source, range, frontMatter } = this;
    const kind = children[0]?.kind;
    if (kind === 'field' && frontMatter && this.keepsTypesAt(index, asked)) {
      return frontMatter.insert(index, children, asked);
    }
    if (index < this.#keyCount) throw refuse(`The front matter holds only fields, so a ${kind} cannot go there.`);

    const previous = index > this.#keyCount ? this.children[index - 1] : undefined;
    const next = this.children[index];
    const neighbour = asked === 'before' ? next : (previous ?? next);
    const text = children.map((child) => this.#write(child, neighbour)).join(kind === 'field' ? '\n' : '\n\n');
    // Whatever follows a heading belongs to it, so the prose before the next child has to stay above.
    if (kind === 'section') return [insertSpaced(source, next?.outer.start ?? range.end, text)];
    if (previous?.kind === 'section') {
      throw refuse('Only a section can follow a section. Add it to that section instead.');
    }
    if (kind === 'field' && neighbour instanceof InlineField) {
      return [insertLines(source, neighbour === next ? neighbour.outer.start : neighbour.outer.end, text)];
    }
    if (asked === 'after') return [insertSpaced(source, previous?.outer.end ?? range.start, text)];
    return [insertSpaced(source, this.#endOfProse(index), text)];
  }

  remove(indexes: readonly number[], isMove?: boolean): Splice[] {
    const keys = indexes.filter((index) => index < this.#keyCount);
    const items = indexes.slice(keys.length).flatMap((index) => this.children[index] ?? []);
    const { removed, added } = removeSpaced(this.source, this.range, items);
    return [...(this.frontMatter?.remove(keys, isMove) ?? []), ...editLines(this.source, removed, added)];
  }

  #record(): MarkdownRecord {
    const fields = flattenSections(this.children).filter((node) => node instanceof InlineField);
    return new MarkdownRecord(this.frontMatter, fields);
  }

  /** The position of the first section, or else of the end. */
  #firstSection(): number {
    const index = this.children.findIndex((child) => child.kind === 'section');
    return index < 0 ? this.children.length : index;
  }

  /** Where the text above the child at a position ends. */
  #endOfProse(index: number): number {
    const { source, range } = this;
    return endOfTextAbove(source, this.children[index]?.outer.start ?? range.end, range.start);
  }

  #write(child: NewChild, neighbour: MarkdownNode | undefined): string {
    const { kind, name, fence, level = 1, original } = child;
    if (original?.format === this.format) return withoutFinalNewline(original.outer);
    if (kind === 'field') {
      const value = 'content' in child ? child.content : inlineText(name, child.data);
      return neighbour instanceof InlineField ? neighbour.writeLike(name, value) : writeInlineField(name, value);
    }
    if (kind !== 'section' && kind !== 'block') {
      throw refuse(`Markdown holds sections, blocks and fields, and cannot hold a ${kind} by itself.`);
    }
    const text = childText(child, this.format);
    if (kind === 'section') {
      const heading = writeMarkdownHeading(name, level, neighbour?.heading?.style);
      return withoutFinalNewline(`${heading}\n${withoutTrailingBlankLines(text)}`);
    }
    // A pipe table is a block as it is. Between fences, other tools would show it as code.
    const content = this.source.withText(text);
    const isPlain = name === '' && fence?.processor === undefined && !fence?.hidden;
    const table = isPlain ? soleTable(content, content.whole) : undefined;
    if (table?.start === 0 && table.end === text.length) return withoutFinalNewline(text);
    return writeFence(name, text, fence, this.children.find((node) => node instanceof FenceNode)?.marks);
  }
}
