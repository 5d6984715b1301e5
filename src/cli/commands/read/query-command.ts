import type { Command } from 'commander';
import { type Problem, WikiError } from '../../../errors.js';
import { requireNoConflictAmong } from '../../../formats/core/conflict-markers.js';
import type { TableQuery, TableReply } from '../../../tables/index.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { isPattern } from '../../is-pattern.js';
import { wholeNumber } from '../../options.js';
import type { TemplateFlags } from '../../output/filled-templates.js';
import type { Grid } from '../../output/grid.js';
import { addListingFlags, type ListingFlags, printListing } from '../../output/listing.js';
import { isTerminal, print, warn } from '../../output/print.js';

interface QueryFlags
  extends ListingFlags,
    TemplateFlags,
    Pick<TableQuery, 'sortby' | 'cols' | 'limit' | 'offset' | 'summary' | 'query' | 'conf' | 'search'> {
  field?: string[];
  rowOutputList?: string;
  filter?: string[];
  compute?: string[];
  seriesBy?: string;
  seriesOrder?: string;
  groupBy?: string;
  pivot?: string;
  chart?: string;
  x?: string;
  y?: string;
  resources?: boolean;
  rev?: number;
  sourceSpec?: string;
  matchSpec?: string;
  recordStart?: string;
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function declareQuery(program: Command): void {
  const command = program
    .command('query')
    .description('filter, sort and sum up a table or any list of records')
    .argument('[resource]', "a Table block, a list, or pages such as 'runs/*.json'")
    .argument('[filter...]', "such as status=idle, 'ms>100' or 'name~pi'; all must hold")
    .option('--filter <filter>', 'the same as the argument (repeatable)', collect)
    .option('--search <words>', 'only the rows that have all these words, in any columns')
    .option('--compute <formula>', "add a column, such as 'total=n * price' (repeatable)", collect)
    .option(
      '--field <name:setting=value>',
      "such as 'price:decimal=,' or when:date_format=%d.%m.%Y (repeatable)",
      collect,
    )
    .option('--query <resource>', "a block whose settings lie over the table's")
    .option('--conf <resource>', "a block whose settings lie under the table's")
    .option('--row-output-list <ids>', 'only the rows with these ids, in this order')
    .option('--sortby <keys>', 'such as arch,ram_mb:rev_int')
    .option('--cols <names>', 'such as id:status, or * for all')
    .option('--resources', "add a first column with each row's resource string")
    .option('--limit <n>', 'at most this many rows; by default all', wholeNumber)
    .option('--offset <n>', 'skip this many rows', wholeNumber)
    .option('--series-by <names>', 'rows with the same values in these columns are one series')
    .option('--series-order <keys>', 'what orders a series from oldest to newest')
    .option('--group-by <names>', 'one row for each group')
    .option('--summary <figures>', 'such as count,ms:avg')
    .option('--pivot <name>', 'with --group-by: a column for each value of this one')
    .option('--rev <n>', 'read the table as it was at this revision', wholeNumber)
    .option('--chart <kind>', 'print a line or bar chart as SVG, in place of the rows')
    .option('--x <name>', 'the column along the chart')
    .option('--y <names>', "the columns of the chart's numbers")
    .option('--show-record <template>', "print each row through HTML such as '<li>%(id)s</li>'")
    .option('--show-header <template>', 'with --show-record: what comes before the rows')
    .option('--show-footer <template>', 'with --show-record: what comes after them')
    .option('--source-spec <pages>', 'the pages to read, in place of a resource')
    .option('--match-spec <spec>', 'with pages: <tbwikidb>, or lines of name=pattern')
    .option('--record-start <key>', 'with a page of name=value lines: the key that starts each record');
  addWhereFlags(addListingFlags(command)).action((first: string | undefined, rest: string[], flags: QueryFlags) =>
    withWiki(command, async (api) => {
      const reply = await api.query(...queryOf(first === undefined ? [] : [first, ...rest], flags));
      // A script that reads CSV would not see a warning.
      if (!flags.json && (flags.csv || !isTerminal())) requireNoConflictAmong(reply.problems);
      if (!flags.json) {
        for (const problem of reply.problems) warn(problemText(problem));
      }
      if (hasTemplate(flags)) {
        const { filledTemplates } = await import('../../output/filled-templates.js');
        return print(await filledTemplates(reply, flags));
      }
      if (!flags.chart || flags.json) return printListing(flags, reply, gridOf(reply, flags));
      const { standaloneSvg } = await import('../../../render/charts/chart-svg.js');
      await print(standaloneSvg(reply.chart, reply.problems));
    }),
  );
}

const hasTemplate = (flags: QueryFlags): boolean =>
  (flags.showHeader ?? flags.showRecord ?? flags.showFooter) !== undefined;

function problemText({ resource, line, detail }: Problem): string {
  if (resource === undefined) return detail;
  return line === undefined ? `${resource}: ${detail}` : `${resource}, line ${line}: ${detail}`;
}

function queryOf(words: readonly string[], flags: QueryFlags): [string | undefined, TableQuery] {
  const { sortby, cols, offset, summary, pivot, chart, x, y, groupBy, sourceSpec, matchSpec, recordStart } = flags;
  const [subject, ...filters] = sourceSpec === undefined ? words : [sourceSpec, ...words];
  if (subject === undefined) throw new WikiError('bad_request', 'Name a table, as in: tbitems query Lab:Data');
  if (hasTemplate(flags) && (flags.showRecord === undefined || flags.json || flags.csv || chart)) {
    throw new WikiError('bad_request', 'Templates need --show-record, and do not go with --json, --csv or --chart.');
  }
  const filter = [...filters, ...(flags.filter ?? [])];
  // A summary or a chart that replaces the rows needs none of them, and so is not held to the limit in cells.
  const replacesRows = (chart || (summary && !groupBy)) && !flags.json && !hasTemplate(flags);
  const limit = flags.limit ?? (replacesRows ? 0 : Infinity);
  const series = { series_by: flags.seriesBy, series_order: flags.seriesOrder };
  const query = {
    filter,
    search: flags.search,
    compute: flags.compute,
    field: flags.field,
    query: flags.query,
    conf: flags.conf,
    row_output_list: flags.rowOutputList,
    sortby,
    // A slot may name any column, also one that the table's block leaves out.
    cols: cols ?? (hasTemplate(flags) && !groupBy ? '*' : undefined),
    limit,
    offset,
    summary,
    pivot,
    chart,
    x,
    y,
    group_by: groupBy,
    rev: flags.rev,
    ...series,
  };
  const isSource = (sourceSpec ?? matchSpec ?? recordStart) !== undefined || isPattern(subject);
  return isSource
    ? [undefined, { ...query, source_spec: subject, match_spec: matchSpec, record_start: recordStart }]
    : [subject, query];
}

/** A grid has no place for a summary beside the rows, so a summary that was asked for replaces them. */
function gridOf({ columns, rows, summary }: TableReply, flags: QueryFlags): Grid {
  if (summary && flags.summary && !flags.groupBy) return { columns: Object.keys(summary), rows: [summary] };
  const names = columns.map(({ name }) => name);
  if (!flags.resources) return { columns: names, rows: rows.map(({ data }) => data) };
  let label = 'resource';
  while (names.includes(label)) label = `_${label}`;
  return { columns: [label, ...names], rows: rows.map(({ data, resource }) => ({ ...data, [label]: resource })) };
}
