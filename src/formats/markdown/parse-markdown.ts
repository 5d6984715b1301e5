import { quote } from '../../errors.js';
import { finish, type Steps } from '../core/chunks/steps.js';
import { getKey, scalarText } from '../core/data.js';
import type { BlockReader } from '../core/format-definition.js';
import type { Body, Node, SourceProblem } from '../core/node.js';
import type { Source } from '../core/source.js';
import { type Range, type Splice, spliceWithin } from '../core/splice.js';
import { defaultChunkLength, type ItemGrammar, ItemReader, type ItemTree } from '../flat/item-reader.js';
import { lastFieldsNamed } from '../flat/members.js';
import { FenceNode } from './fence-node.js';
import { FrontMatter } from './front-matter.js';
import { InlineField } from './inline-field.js';
import { MarkdownBody } from './markdown-body.js';
import { readMarkdownHeading, rewriteHeading } from './markdown-heading.js';
import { MarkdownSection } from './markdown-section.js';
import { type LeafBlock, type ScannedBlocks, scanBlocks } from './scan-blocks.js';
import { type ScannedPart, scanInParts } from './scan-in-parts.js';
import { PipeTableNode } from './table/pipe-table.js';

/**
 * Finds the items in Markdown; the text between them is prose. What stands in a list or a quote is
 * prose too, since its lines carry the marks of that list or quote.
 * @param readBlock undefined inside a block, since blocks do not nest
 */
export function parseMarkdown(
  source: Source,
  whole: Range,
  readBlock: BlockReader | undefined,
  chunkLength = defaultChunkLength,
): Body {
  const isPage = whole.start === 0 && whole.end === source.text.length;
  const frontMatter = isPage ? FrontMatter.read(source) : undefined;
  const range = { start: frontMatter?.end ?? whole.start, end: whole.end };
  const parts = readBlock && finish(scanInParts(source, range, chunkLength));
  const grammar = parts ? grammarOfParts(source, parts, readBlock) : grammarOfWhole(source, range, readBlock);
  const tree = reader.read(source, range, grammar, parts ? chunkLength : Infinity, frontMatter?.fields);
  const { children, notes } = tree as ItemTree<Node, SourceProblem>;
  const problems = frontMatter ? [...frontMatter.problems, ...hiddenKeyProblems(frontMatter, children)] : [];
  return new MarkdownBody(source, range, children, [...problems, ...notes()], frontMatter);
}

export function* parseMarkdownAhead(source: Source): Steps<boolean> {
  const range = { start: FrontMatter.read(source).end, end: source.text.length };
  const parts = yield* scanInParts(source, range, defaultChunkLength);
  // Fences must be found, but their content is not read.
  const leaveUnread: BlockReader = (_source, content) => new MarkdownBody(source, content, []);
  if (parts) yield* reader.readAhead(source, range, grammarOfParts(source, parts, leaveUnread));
  return true;
}

const reader = new ItemReader<Node, SourceProblem>();

const grammarOfWhole = (
  source: Source,
  range: Range,
  readBlock: BlockReader | undefined,
): ItemGrammar<Node, SourceProblem> => ({
  read: () => ({ ...itemsAmong(source, scanBlocks(source, range), readBlock), end: range.end }),
});

const grammarOfParts = (
  source: Source,
  parts: ReadonlyMap<number, ScannedPart>,
  readBlock: BlockReader,
): ItemGrammar<Node, SourceProblem> => ({
  read(start, stopsAt) {
    const blocks: LeafBlock[][] = [];
    let end = start;
    for (let part = parts.get(end); part && !stopsAt(end); part = parts.get(end)) {
      blocks.push(part.blocks());
      end = part.end;
    }
    return { ...itemsAmong(source, { blocks: blocks.flat(), problems: [] }, readBlock), end };
  },
  canEndAt: (offset) => parts.has(offset),
});

function itemsAmong(
  source: Source,
  { blocks, problems: pastLimits }: ScannedBlocks,
  readBlock: BlockReader | undefined,
): { items: Node[]; notes: SourceProblem[] } {
  const items: Node[] = [];
  for (const block of blocks) {
    if (block.type === 'paragraph') for (const field of fieldsIn(source, block)) items.push(field);
    if (block.isNested) continue;
    const { start, end } = block;
    if (block.type === 'table') items.push(new PipeTableNode(source, { start, end }));
    if (block.type === 'fence' && readBlock) items.push(new FenceNode(source, { start, end }, readBlock));
    const heading = block.type === 'heading' ? readMarkdownHeading(source, block) : undefined;
    // A heading without a title could not be addressed.
    if (heading?.name) items.push(new MarkdownSection(source, heading));
  }

  const notes = [
    ...blocks.flatMap((block) => missedHeadingProblems(source, block)),
    ...cutTableProblems(blocks),
    ...pastLimits,
  ];
  const last = items.at(-1);
  if (last instanceof FenceNode && !last.isClosed) {
    const detail = `This block is never closed. End it with a line "${last.marks}".`;
    notes.push({ code: 'invalid', detail, offset: last.outer.start });
  }
  return { items, notes };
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
function hiddenKeyProblems(frontMatter: FrontMatter, children: readonly Node[]): SourceProblem[] {
  if (frontMatter.fields.length === 0) return [];
  const data = frontMatter.data();
  const fields = lastFieldsNamed(children, Object.keys(data)).filter((field) => field instanceof InlineField);
  return fields
    .sort((a, b) => a.outer.start - b.outer.start)
    .flatMap(({ name, value, outer }): SourceProblem[] => {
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
