import { quote, WikiError } from '../errors.js';
import { parseResource, printResource } from '../resource/resource.js';
import { isNamePattern, isNestedSpec, settingNameOf, type TableQuery } from '../tables/index.js';

const names =
  'source_spec|match_spec|record_start|conf|query|compute|filter|row_filter|search|sortby|cols|col_list|limit|offset|rev|series_by|series_order|group_by|summary|pivot|chart|x|y';
const argumentStart = new RegExp(`(?:^|[,;&]) *(${names}) *=`, 'g');

/** One argument of a call. The first has the empty name. */
export interface TableArgument {
  readonly name: string;
  /** Without the spaces and quotes around it. */
  readonly value: string;
  /** Where the value starts in the text of all arguments. */
  readonly offset: number;
}

export function tableArguments(args: string): TableArgument[] {
  const starts = [...args.matchAll(argumentStart)];
  return [undefined, ...starts].map((match, index) => {
    const start = match ? match.index + match[0].length : 0;
    const padded = args.slice(start, starts[index]?.index);
    const value = unquoted(padded.trim());
    return { name: settingNameOf(match?.[1] ?? ''), value, offset: start + padded.indexOf(value) };
  });
}

/** What `{{Table(Lab#Data, sortby=id, filter=status=idle)}}` on this page asks for. */
export function tableCall(args: string, page: string): { resource: string | undefined; query: TableQuery } {
  const [first, ...named] = tableArguments(args);
  const pairs = named.map(({ name, value }) => [name, value] as const);
  const settings = Object.fromEntries(pairs);
  const { conf, source_spec = first?.value ?? '', query: queryBlock, limit, offset, rev, ...others } = settings;
  const query: TableQuery = {
    ...others,
    query: queryBlock && absolute(queryBlock, page),
    filter: pairs.filter(([name]) => name === 'filter').map(([, value]) => value),
    ...(settings.compute !== undefined && {
      compute: pairs.filter(([name]) => name === 'compute').map(([, value]) => value),
    }),
    limit: countIn(limit),
    offset: countIn(offset),
    rev: countIn(rev),
  };
  const subject = conf ?? source_spec;
  if (subject === '' || (conf && source_spec)) {
    throw new WikiError(
      'bad_request',
      `Table(${quote(args)}) must name one table, as in {{Table(Lab#Data, limit=5)}}.`,
    );
  }
  // A table that is made from many pages or from scanned text has no resource string.
  const isPagePattern = isNamePattern(subject) && !subject.includes('#');
  const isSpec = query.match_spec || query.record_start || subject === 'test_data' || isPagePattern;
  if (isNestedSpec(subject) && !conf) {
    return { resource: undefined, query: { ...query, source_spec: absolute(subject, page) } };
  }
  if (isSpec && !conf) return { resource: undefined, query: { ...query, source_spec: subject } };
  return { resource: absolute(subject, page), query };
}

function countIn(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text)) return Number(text);
  throw new WikiError('bad_request', `A limit, an offset or a revision is a whole number from 0, not ${quote(text)}.`);
}

const unquoted = (text: string): string => text.replace(/^"(.*)"$/, '$1');

/**
 * Puts the page's name in front of `#Data` and `:Data`. `#Lab:Data` is left as it is, since it can
 * be read in two ways, and the pages that exist decide between them.
 */
function absolute(resource: string, page: string): string {
  if (!/^[#:]/.test(resource)) return resource;
  const [reading, otherReading] = parseResource(resource, page);
  return reading && !otherReading ? printResource(reading) : resource;
}
