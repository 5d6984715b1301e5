import type { BlockReader } from '../core/format-definition.js';
import { replaceLines, withoutTrailingBlankLines } from '../core/line-edits.js';
import { type Body, eachChild, type Node, type SourceProblem } from '../core/node.js';
import type { Source } from '../core/source.js';
import { applySplices, type Range, replace, type Splice } from '../core/splice.js';
import { inDialectOf, wikiDialectOf } from '../core/wiki-dialect.js';
import { isRowLine } from '../moin/cells.js';
import { rowRunAt } from '../moin/row-runs.js';
import { TableNode } from '../moin/table-node.js';
import { BlockNode } from './block-node.js';
import { Definition } from './definition.js';
import { checkTitle, type Heading, readHeading, writeHeading } from './heading.js';
import { Markup } from './markup.js';
import { flattenSections } from './markup-record.js';

/** A heading with all that follows it, up to the next heading of the same or a higher level. */
class Section implements Node {
  readonly kind = 'section';
  readonly name: string;
  readonly level: number;
  readonly children: Node[] = [];
  /** Where its last line that is not blank ends. The parser moves this on as it reads. */
  end: number;
  #body: Body | undefined;

  constructor(
    private readonly source: Source,
    private readonly heading: Heading,
  ) {
    this.name = source.slice(heading.title);
    this.level = heading.level;
    this.end = heading.line.next;
  }

  get outer(): Range {
    return { start: this.heading.line.start, end: this.end };
  }

  get content(): Range {
    return { start: this.heading.line.next, end: this.end };
  }

  get body(): Body {
    this.#body ??= new Markup(this.source, this.content, this.children, []);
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
): Body {
  const topLevel: Node[] = [];
  const openSections: Section[] = [];
  const problems: SourceProblem[] = [];
  const add = (node: Node): void => {
    (openSections.at(-1)?.children ?? topLevel).push(node);
  };

  // An instruction such as `#pragma x {{{` opens no block.
  const start = readBlock ? Math.max(range.start, wikiDialectOf(source).start) : range.start;
  for (let offset = start; offset < range.end; ) {
    const line = source.lineAt(offset);
    offset = line.next;
    if (source.isBlank(line)) continue;

    const heading = readHeading(source, line);
    if (heading) {
      while ((openSections.at(-1)?.level ?? 0) >= heading.level) openSections.pop();
      const section = new Section(source, heading);
      add(section);
      openSections.push(section);
    } else if (isRowLine(source, line)) {
      const run = rowRunAt(source, line.start);
      add(new TableNode(source, [run]));
      offset = run.end;
    } else {
      let block =
        readBlock && (BlockNode.read(source, line, readBlock) ?? BlockNode.readAfterText(source, line, readBlock));
      const definition = block ? undefined : Definition.read(source, line);
      if (definition) add(definition);
      while (block && readBlock) {
        add(block);
        if (!block.closed) {
          const detail = 'This block is never closed. End it with a line "}}}".';
          problems.push({ code: 'invalid', detail, offset: block.outer.start });
        }
        offset = block.outer.end;
        if (source.startsLine(offset)) break;
        // What follows the closing braces on their line is prose, which may open the next block.
        const rest = source.lineAt(offset);
        offset = rest.next;
        block = BlockNode.readAfterText(source, rest, readBlock);
      }
    }
    for (const section of openSections) section.end = offset;
  }
  return new Markup(source, range, topLevel, problems, format);
}

/** The text of a range with every heading `by` levels deeper. */
export function shiftHeadings(page: Source, range: Range, by: number): string {
  const source = inDialectOf(page, page.slice(range));
  // Blocks must be found, so that headings inside them stay as they are, but their content is not read.
  const { children } = parseMarkup(source, source.whole, () => new Markup(source, source.whole, [], []));
  const splices = flattenSections(eachChild(children)).flatMap(({ level, name, outer }) =>
    level === undefined ? [] : [replace(source.lineAt(outer.start), writeHeading(name, level + by))],
  );
  return applySplices(source.text, splices);
}
