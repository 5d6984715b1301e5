import { isFlatRecord } from '../core/data.js';
import type { FormatDefinition } from '../core/format-definition.js';
import type { Body } from '../core/node.js';
import { refuse } from '../core/text-value.js';
import { wikiDialectOf } from '../core/wiki-dialect.js';
import { foreignSign } from './foreign-sign.js';
import { Markup } from './markup.js';
import { withoutDefinitions } from './markup-record.js';
import { parseMarkup, parseMarkupAhead, shiftHeadings } from './parse-markup.js';

type MarkupFormat = FormatDefinition<'tbmarkup' | 'tbwikidb'>;

/** An edit of one item must not change how the rest of its page is read. */
function checkSameDialect(before: Body, after: Body): void {
  if (!(before instanceof Markup && after instanceof Markup) || before.isMoin === after.isMoin) return;
  const change = after.isMoin ? 'open' : 'no longer open';
  throw refuse(
    `After this edit the page would ${change} with an instruction line such as "#format wiki", which changes how all of it is read. To do that on purpose, set the content of the page.`,
  );
}

const shared = {
  label: 'wiki markup',
  guide: {
    grammar: 'wiki',
    title: 'wiki text',
    summary: 'A blank line starts a new paragraph. Type [[ to choose a page to link to.',
    examples: {
      Headings: '= Heading =\n== Subheading ==',
      Emphasis: "''italic'' '''bold''' `code`",
      Links: '[[Page]]\n[[Page#Section|label]]',
      'Lists, which start with a space': ' * bullet\n 1. number',
      'A field of this page': '; Owner: kernel-team',
      'A table': '||board||status||\n||bbb  ||idle  ||',
      'Text that is shown as it is': '{{{\nmake all\n}}}',
      'A picture': '{{attachment:rack.png}}',
      'Part of another page': '{{Include(Page#Section)}}',
      'A table of rows that are kept elsewhere': '{{{#!Table\nsource_spec=boards.csv\n}}}',
    },
  },
  childKinds: ['section', 'block', 'field'],
  prose: 'wiki',
  valueProse: 'wiki',
  recordFormat: 'tbwikidb',
  parseAhead: parseMarkupAhead,
  foreignSign,
  withoutInnerFields: withoutDefinitions,
  shiftHeadings,
  checkSameDialect,
  // MoinMoin's instruction lines count only at the top of the page.
  prependOffset: (source, content) => Math.max(content.start, wikiDialectOf(source).start),
} satisfies Partial<MarkupFormat>;

/** Wiki markup that has no definitions, and so no data. */
export const markupFormat: MarkupFormat = {
  ...shared,
  name: 'tbmarkup',
  parse: (source, range, readBlock) => parseMarkup(source, range, readBlock, 'tbmarkup'),
  // A heading or a definition.
  itemSigns: [{ pattern: /^[ \t]*[=;]/gm, bytes: 700 }],
};

/** Wiki markup read as one record, whose fields are its definitions and its level-1 sections. */
export const markupRecordFormat: MarkupFormat = {
  ...shared,
  name: 'tbwikidb',
  parse: (source, range, readBlock) => parseMarkup(source, range, readBlock, 'tbwikidb'),
  suitsNewContent: (data, holder) => holder === 'page' && isFlatRecord(data),
  trimsValues: true,
};
