import type { BlockReader } from '../core/format-definition.js';
import { replaceLines, withoutTrailingBlankLines } from '../core/line-edits.js';
import { type Body, eachChild, type Node, type SourceProblem } from '../core/node.js';
import type { Source } from '../core/source.js';
import { applySplices, type Range, replace, type Splice } from '../core/splice.js';
import { isRowLine } from '../moin/cells.js';
import { rowRunAt } from '../moin/row-runs.js';
import { TableNode } from '../moin/table-node.js';
import { BlockNode } from './block.js';
import { Markup } from './body.js';
import { Definition } from './definition.js';
import { checkTitle, type Heading, readHeading, writeHeading } from './heading.js';
import { throughSections } from './record.js';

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
 * @param readBlock absent inside a block, since blocks do not nest
 * @param format forced, where it is not to follow from whether there are definitions
 */
export function parseMarkup(
  source: Source,
  range: Range,
  readBlock: BlockReader | undefined,
  format?: 'tbmarkup' | 'tbwikidb',
): Body {
  const top: Node[] = [];
  const open: Section[] = [];
  const problems: SourceProblem[] = [];
  const add = (node: Node): unknown => (open.at(-1)?.children ?? top).push(node);

  for (let at = range.start; at < range.end; ) {
    const line = source.lineAt(at);
    at = line.next;
    if (source.isBlank(line)) continue;

    const heading = readHeading(source, line);
    if (heading) {
      while ((open.at(-1)?.level ?? 0) >= heading.level) open.pop();
      const section = new Section(source, heading);
      add(section);
      open.push(section);
    } else if (isRowLine(source, line)) {
      const run = rowRunAt(source, line.start);
      add(new TableNode(source, [run]));
      at = run.end;
    } else {
      const node = (readBlock && BlockNode.read(source, line, readBlock)) ?? Definition.read(source, line);
      if (node) add(node);
      if (node instanceof BlockNode && !node.closed) {
        problems.push({
          code: 'invalid',
          detail: 'This block is never closed. End it with a line "}}}".',
          offset: line.start,
        });
      }
      at = node?.outer.end ?? at;
    }
    for (const section of open) section.end = at;
  }
  return new Markup(source, range, top, problems, format);
}

/** The text of a range with every heading `by` levels deeper. */
export function shiftHeadings(page: Source, range: Range, by: number): string {
  const source = page.withText(page.slice(range));
  const { children } = parseMarkup(source, source.whole, () => new Markup(source, source.whole, [], []));
  const splices = throughSections(eachChild(children)).flatMap(({ level, name, outer }) =>
    level === undefined ? [] : [replace(source.lineAt(outer.start), writeHeading(name, level + by))],
  );
  return applySplices(source.text, splices);
}
