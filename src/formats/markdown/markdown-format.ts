import { bisect } from '../../bisect.js';
import type { FormatDefinition, HintedPage } from '../core/format-definition.js';
import { hasWikiSign } from '../core/hints.js';
import { belowHeader } from '../grid/below-header.js';
import { endOfAnyFrontMatter, FrontMatter } from './front-matter.js';
import { parseMarkdown, parseMarkdownAhead, shiftMarkdownHeadings } from './parse-markdown.js';
import type { LeafBlock } from './scan-blocks.js';
import { blocksIn } from './scan-in-parts.js';
import { parsePipeRow, parsePipeTable } from './table/pipe-table.js';

/** CommonMark with GitHub's tables. Its data is its front matter and its `key:: value` fields. */
export const markdownFormat: FormatDefinition<'markdown' | 'markdown_table'> = {
  name: 'markdown',
  label: 'Markdown',
  guide: {
    grammar: 'markdown',
    title: 'Markdown',
    summary: 'A blank line starts a new paragraph. Type [[ to choose a page to link to.',
    examples: {
      Headings: '# Heading\n## Subheading',
      Emphasis: '*italic* **bold** `code`',
      Links: '[[Note#Heading|label]]\n[label](Note.md)',
      Lists: '- bullet\n- [ ] task\n1. number',
      'A field of this page': 'owner:: kernel-team',
      'A table': '| board | status |\n| ----- | ------ |\n| bbb   | idle   |',
      'Text that is shown as it is': '```\nmake all\n```',
      'A picture': '![The rack](rack.png)',
      'A table of rows that are kept elsewhere': '```#!Table\nsource_spec=boards.csv\n```',
    },
  },
  extensions: ['.md', '.markdown'],
  claimsPage,
  parse: parseMarkdown,
  parseAhead: parseMarkdownAhead,
  childKinds: ['section', 'block', 'field'],
  prose: 'markdown',
  valueProse: 'markdown',
  tableFormat: 'markdown_table',
  prependOffset: (source, { start }) => (start === 0 ? endOfAnyFrontMatter(source) : start),
  shiftHeadings: shiftMarkdownHeadings,
  // A heading, an underline, a fence or a field. The keys of front matter are counted as YAML's are.
  itemSigns: [{ pattern: /^ {0,3}(?:#{1,6} |---|```|~~~)|::[ \t]/gm, bytes: 700 }],
};

/** A header, a line of dashes, and rows of `| cell | cell |`. */
export const markdownTableFormat: FormatDefinition<'markdown_table' | 'markdown_table_row'> = {
  name: 'markdown_table',
  label: 'Markdown table',
  parse: parsePipeTable,
  childKinds: ['row'],
  valueProse: 'markdown',
  rowFormat: 'markdown_table_row',
  prependOffset: belowHeader,
  // A row is only an offset, and an entry in an index or two. Moin tables count the lines that start with `||`.
  itemSigns: [{ pattern: /^ {0,3}\|(?!\|)/gm, bytes: 64 }],
};

export const markdownRowFormat: FormatDefinition<'markdown_table_row'> = {
  name: 'markdown_table_row',
  label: 'Markdown table row',
  parse: parsePipeRow,
  childKinds: ['field'],
  valueProse: 'markdown',
  hasCells: true,
};

/** A page is Markdown unless it has wiki markup outside its code, and no front matter. */
function claimsPage(page: HintedPage): boolean {
  const { source } = page;
  if (!hasWikiSign(page) || FrontMatter.read(source).yaml) return true;
  const code = blocksIn(source, source.whole).filter(({ type }) => type === 'fence' || type === 'code');
  return !hasWikiSign(page, ({ kind, line }) => {
    const block: LeafBlock | undefined = code[bisect(code.length, (at) => (code[at] as LeafBlock).end <= line.start)];
    if (block && block.start <= line.start) return false;
    // A row of a pipe table may start and end with an empty cell, so `||` counts only where nothing is Markdown.
    return kind !== 'table' || page.body().children.length === 0;
  });
}
