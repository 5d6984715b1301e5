import { isFlatRecord } from '../core/data.js';
import type { FormatDefinition } from '../core/format-definition.js';
import { belowHeader } from '../grid/below-header.js';
import { carryRowRuns, rowRunsIn } from './row-runs.js';
import { parseRow, parseTable, tableOf } from './table-body.js';

/** Lines of `||cell||cell||`, of which the first is the header. */
export const moinTableFormat: FormatDefinition<'moin_table' | 'moin_table_row'> = {
  name: 'moin_table',
  label: 'moin table',
  guide: {
    grammar: 'wiki',
    title: 'a wiki table',
    summary: 'Each line is a row, and the first names the columns. Any other line, even a blank one, ends the table.',
    examples: {
      'Columns and a row': '||board||status||\n||bbb  ||idle  ||',
      'An empty cell, which holds a space': '||rpi|| ||',
      'A link and bold text': "||[[Page]]||'''busy'''||",
    },
  },
  detect(source, range, fence) {
    const runs = rowRunsIn(source, range, true);
    // Outside a block, a blank line ends a table.
    const isOneTable = fence ? runs.length > 0 : runs.length === 1;
    return isOneTable ? tableOf(source, range, runs) : undefined;
  },
  parse: parseTable,
  suitsNewContent: (data) => Array.isArray(data) && data.length > 0 && data.every(isFlatRecord),
  childKinds: ['row'],
  valueProse: 'wiki',
  rowFormat: 'moin_table_row',
  trimsValues: true,
  // A row is only an offset, and an entry in an index or two.
  itemSigns: [{ pattern: /^[ \t]*\|\|/gm, bytes: 64 }],
  // Other text, such as a heading, can stand above the table.
  prependOffset: (source, content, body, lines) =>
    /^[ \t]*\|\|/.test(lines) ? belowHeader(source, content, body) : content.start,
  carryOver: carryRowRuns,
};

export const moinRowFormat: FormatDefinition<'moin_table_row'> = {
  name: 'moin_table_row',
  label: 'moin table row',
  parse: parseRow,
  childKinds: ['field'],
  valueProse: 'wiki',
  hasCells: true,
};
