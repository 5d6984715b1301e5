import type { FormatDefinition } from '../core/format-definition.js';
import { hasWikiSign } from '../core/hints.js';
import { belowHeader } from '../grid/below-header.js';
import { CsvTable, parseCsv, requireSameLayout } from './csv-table.js';
import { carryRowStarts } from './row-starts.js';

/** Delimited rows under a header, as spreadsheets save them. */
export const csvFormat: FormatDefinition<'csv' | 'csv_row'> = {
  name: 'csv',
  label: 'CSV',
  guide: {
    grammar: 'delimited',
    title: 'rows of values',
    summary:
      'Each line is a row, and the first names the columns. Keep to the separator that the file has: a comma, a semicolon or a tab.',
    examples: {
      'Columns and a row': 'board,status\nbbb,idle',
      'A separator or a line end in a value': 'rpi,"busy, until May"',
      'A quote in a value, written twice': 'nuc,"a 7"" screen"',
    },
  },
  delimiterOf: (body) => (body instanceof CsvTable ? body.layout.delimiter : undefined),
  extensions: ['.csv', '.tsv'],
  claimsPage(page) {
    const table = page.body();
    return !hasWikiSign(page, ({ line }) => !(table instanceof CsvTable && table.isDataLine(line.start)));
  },
  parse: (source, range) => parseCsv(source, range),
  parsePage: (source, pageName) => parseCsv(source, source.whole, /\.tsv$/i.test(pageName) ? '\t' : undefined),
  childKinds: ['row'],
  rowFormat: 'csv_row',
  // A row is only an offset, and an entry in an index or two. A comma before a space is taken for prose.
  itemSigns: [{ pattern: /^[^\n,;\t|]{0,200}[,;\t](?! )/gm, bytes: 64 }],
  prependOffset: belowHeader,
  checkSameDialect: requireSameLayout,
  carryOver: carryRowStarts,
};

export const csvRowFormat: FormatDefinition<'csv_row'> = {
  name: 'csv_row',
  label: 'CSV row',
  // A row has no meaning without its header, so text that is read on its own is a table.
  parse: (source, range) => parseCsv(source, range),
  childKinds: ['field'],
  hasCells: true,
};
