import { quote } from '../../errors.js';
import { getKey, scalarText } from '../core/data.js';
import type { BlockReader } from '../core/format-definition.js';
import type { Body, Node, SourceProblem } from '../core/node.js';
import type { Source } from '../core/source.js';
import { type Range, type Splice, spliceWithin } from '../core/splice.js';
import { flattenSections } from '../markup/markup-record.js';
import { endOfTextAbove } from './block-spacing.js';
import { FenceNode } from './fence-node.js';
import { FrontMatter } from './front-matter.js';
import { InlineField } from './inline-field.js';
import { MarkdownBody } from './markdown-body.js';
import { readMarkdownHeading, rewriteHeading } from './markdown-heading.js';
import { MarkdownSection } from './markdown-section.js';
import { type LeafBlock, scanBlocks } from './scan-blocks.js';
import { PipeTableNode } from './table/pipe-table.js';

/**
 * Finds the items in Markdown; the text between them is prose. What stands in a list or a quote is
 * prose too, since its lines carry the marks of that list or quote.
 * @param readBlock undefined inside a block, since blocks do not nest
 */
export function parseMarkdown(source: Source, whole: Range, readBlock: BlockReader | undefined): Body {
  const isPage = whole.start === 0 && whole.end === source.text.length;
  const frontMatter = isPage ? FrontMatter.read(source) : undefined;
  const range = { start: frontMatter?.end ?? whole.start, end: whole.end };
  const { blocks, problems: pastLimits } = scanBlocks(source, range);

  const topLevel: Node[] = [];
  const openSections: MarkdownSection[] = [];
  const add = (node: Node): void => {
    (openSections.at(-1)?.children ?? topLevel).push(node);
  };
  const closeSections = (level: number, offset: number): void => {
    while ((openSections.at(-1)?.level ?? 0) >= level) {
      const section = openSections.pop() as MarkdownSection;
      // The blank lines at the end of a block that is never closed are part of that block.
      const floor = section.children.at(-1)?.outer.end ?? section.heading.end;
      section.end = endOfTextAbove(source, offset, floor);
    }
  };

  for (const block of blocks) {
    if (block.type === 'paragraph') fieldsIn(source, block).forEach(add);
    if (block.isNested) continue;
    const { start, end } = block;
    if (block.type === 'table') add(new PipeTableNode(source, { start, end }));
    if (block.type === 'fence' && readBlock) add(new FenceNode(source, { start, end }, readBlock));
    const heading = block.type === 'heading' ? readMarkdownHeading(source, block) : undefined;
    // A heading without a title could not be addressed.
    if (!heading?.name) continue;
    closeSections(heading.level, start);
    const section = new MarkdownSection(source, heading);
    add(section);
    openSections.push(section);
  }
  closeSections(1, range.end);

  const items = flattenSections(topLevel);
  const problems = [
    ...(frontMatter ? [...frontMatter.problems, ...hiddenKeyProblems(frontMatter, items)] : []),
    ...blocks.flatMap((block) => missedHeadingProblems(source, block)),
    ...cutTableProblems(blocks),
    ...pastLimits,
  ];
  const last = items.at(-1);
  if (last instanceof FenceNode && !last.isClosed) {
    const detail = `This block is never closed. End it with a line "${last.marks}".`;
    problems.push({ code: 'invalid', detail, offset: last.outer.start });
  }
  return new MarkdownBody(source, range, topLevel, problems, frontMatter);
}

/**
 * The fields among a paragraph's lines. CommonMark takes a line right below a list or a quote to go on
 * with it. If such a line is not indented, it is still a whole-line field.
 */
function fieldsIn(source: Source, paragraph: LeafBlock): InlineField[] {
  if (!source.slice(paragraph).includes('::')) return [];
  const lines = [...source.lines(paragraph)];
  const isFlushLeft = (line: Range): boolean => source.trim(line).start === line.start;
  const candidates = paragraph.isNested ? lines.slice(1).filter(isFlushLeft) : lines;
  return candidates.flatMap((line) => InlineField.read(source, line) ?? []);
}

/** Tools that read only the front matter would see another value than the one that counts here. */
function hiddenKeyProblems(frontMatter: FrontMatter, items: readonly Node[]): SourceProblem[] {
  const fields = new Map(items.filter((item) => item instanceof InlineField).map((field) => [field.name, field]));
  if (fields.size === 0) return [];
  const data = frontMatter.data();
  return [...fields.values()].flatMap(({ name, value, outer }): SourceProblem[] => {
    const hidden = getKey(data, name);
    if (hidden === undefined || scalarText(hidden) === value) return [];
    const detail = `The key ${quote(name)} has another value in the front matter, and only this one counts. Remove or rename one.`;
    return [{ code: 'invalid', detail, offset: outer.start }];
  });
}

/** A no-break space after `#` looks like a space, and some keyboards type it unasked. It makes no heading. */
function missedHeadingProblems(source: Source, block: LeafBlock): SourceProblem[] {
  if (block.type !== 'paragraph' || block.isNested) return [];
  const detail = 'This line is no heading, because a no-break space follows its "#". Type a plain space there.';
  const matches = source.slice(block).matchAll(/^#{1,6}\u00A0/gm);
  return Array.from(matches, ({ index }) => ({ code: 'invalid', detail, offset: block.start + index }));
}

/** A paragraph can start right below a table only where markdown-it has given up on filling short rows. */
function cutTableProblems(blocks: readonly LeafBlock[]): SourceProblem[] {
  const limit = 65_536;
  const detail = `The rows above lack more than ${limit} cells, so the table ends here. Give each row all its cells.`;
  return blocks.flatMap(({ type, isNested, start }, index): SourceProblem[] => {
    const above = blocks[index - 1];
    const isCut =
      type === 'paragraph' && !isNested && above?.type === 'table' && !above.isNested && above.end === start;
    return isCut ? [{ code: 'too_large', detail, offset: start, limit }] : [];
  });
}

/** The text of a range with every section's heading `by` levels deeper. */
export function shiftMarkdownHeadings(source: Source, range: Range, by: number): string {
  const splices = scanBlocks(source, range).blocks.flatMap((block): Splice[] => {
    const heading = block.type === 'heading' && !block.isNested ? readMarkdownHeading(source, block) : undefined;
    return heading?.name ? [rewriteHeading(source, heading, heading.name, heading.level + by)] : [];
  });
  return spliceWithin(source.text, range, splices);
}
