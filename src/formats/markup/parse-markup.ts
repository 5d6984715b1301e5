import type { Steps } from '../core/chunks/steps.js';
import type { BlockReader } from '../core/format-definition.js';
import { replaceLines, withoutTrailingBlankLines } from '../core/line-edits.js';
import { type Body, eachChild, type Node, type SourceProblem } from '../core/node.js';
import type { Source } from '../core/source.js';
import { applySplices, type Range, replace, type Splice } from '../core/splice.js';
import { inDialectOf, wikiDialectOf } from '../core/wiki-dialect.js';
import { defaultChunkLength, type ItemGrammar, ItemReader, type ItemTree } from '../flat/item-reader.js';
import { flattenSections } from '../flat/members.js';
import { SectionNode } from '../flat/section-node.js';
import { isRowLine } from '../moin/cells.js';
import { rowRunAt } from '../moin/row-runs.js';
import { TableNode } from '../moin/table-node.js';
import { BlockNode } from './block-node.js';
import { Definition } from './definition.js';
import { checkTitle, type Heading, readHeading, writeHeading } from './heading.js';
import { Markup } from './markup.js';

class Section extends SectionNode {
  #body: Body | undefined;

  constructor(
    source: Source,
    private readonly heading: Heading,
  ) {
    super(source, source.slice(heading.title), heading.level, { start: heading.line.start, end: heading.line.next });
  }

  get body(): Body {
    this.#body ??= new Markup(this.source, this.content, this.contents.children, []);
    return this.#body;
  }

  setContent(text: string): Splice[] {
    return replaceLines(this.source, this.content, withoutTrailingBlankLines(text));
  }

  rename(name: string): Splice[] {
    return [replace(this.heading.title, checkTitle(name))];
  }
}

/**
 * Finds the items in markup; the text between them is prose.
 * @param readBlock undefined inside a block that cannot hold others
 * @param format the format to read it in; by default that follows from whether it has definitions
 */
export function parseMarkup(
  source: Source,
  range: Range,
  readBlock: BlockReader | undefined,
  format?: 'tbmarkup' | 'tbwikidb',
  chunkLength = defaultChunkLength,
): Body {
  // An instruction such as `#pragma x {{{` opens no block.
  const start = readBlock ? Math.max(range.start, wikiDialectOf(source).start) : range.start;
  const grammar = grammarOf(source, range.end, readBlock);
  const tree = readerFor(source).read(source, { start, end: range.end }, grammar, readBlock ? chunkLength : Infinity);
  const { children, notes } = tree as ItemTree<Node, SourceProblem>;
  return new Markup(source, range, children, notes(), format);
}

export function parseMarkupAhead(source: Source): Steps<boolean> {
  const range = { start: wikiDialectOf(source).start, end: source.text.length };
  return readerFor(source).readAhead(source, range, grammarOf(source, range.end, leaveUnread));
}

const readers = { moin: new ItemReader<Node, SourceProblem>(), tbwiki: new ItemReader<Node, SourceProblem>() };

const readerFor = (source: Source): ItemReader<Node, SourceProblem> =>
  wikiDialectOf(source).moin ? readers.moin : readers.tbwiki;

/** For work in which blocks must be found, but their content is of no interest. */
const leaveUnread: BlockReader = (source, content) => new Markup(source, content, [], []);

const grammarOf = (
  source: Source,
  end: number,
  readBlock: BlockReader | undefined,
): ItemGrammar<Node, SourceProblem> => ({
  read(start, stopsAt) {
    const items: Node[] = [];
    const notes: SourceProblem[] = [];
    let offset = start;
    // An edit of the line below a table can make it one more row, so no chunk ends there.
    let tableEnd = -1;
    while (offset < end && (offset === tableEnd || !stopsAt(offset))) {
      const line = source.lineAt(offset);
      offset = line.next;
      if (source.isBlank(line)) continue;

      const heading = readHeading(source, line);
      if (heading) {
        items.push(new Section(source, heading));
      } else if (isRowLine(source, line)) {
        const run = rowRunAt(source, line.start);
        items.push(new TableNode(source, [run]));
        offset = run.end;
        tableEnd = offset;
      } else {
        let block =
          readBlock && (BlockNode.read(source, line, readBlock) ?? BlockNode.readAfterText(source, line, readBlock));
        const definition = block ? undefined : Definition.read(source, line);
        if (definition) items.push(definition);
        while (block && readBlock) {
          items.push(block);
          if (!block.closed) {
            const detail = 'This block is never closed. End it with a line "}}}".';
            notes.push({ code: 'invalid', detail, offset: block.outer.start });
          }
          offset = block.outer.end;
          if (source.startsLine(offset)) break;
          // What follows the closing braces on their line is prose, which may open the next block.
          const rest = source.lineAt(offset);
          offset = rest.next;
          block = BlockNode.readAfterText(source, rest, readBlock);
        }
      }
    }
    return { items, notes, end: offset };
  },
});

/** The text of a range with every heading `by` levels deeper. */
export function shiftHeadings(page: Source, range: Range, by: number): string {
  const source = inDialectOf(page, page.slice(range));
  // Headings inside blocks stay as they are.
  const { children } = parseMarkup(source, source.whole, leaveUnread);
  const splices = flattenSections(eachChild(children)).flatMap(({ level, name, outer }) =>
    level === undefined ? [] : [replace(source.lineAt(outer.start), writeHeading(name, level + by))],
  );
  return applySplices(source.text, splices);
}
