import { quote, WikiError } from '../errors.js';
import { parseResource, printResource } from '../resource/resource.js';
import { isNamePattern, isNestedSpec, settingNameOf, type TableQuery } from '../tables/index.js';

const names =
  'source_spec|match_spec|record_start|conf|query|compute|filter|row_filter|sortby|cols|col_list|limit|offset|rev|series_by|series_order|group_by|summary|pivot|chart|x|y';
const argumentStart = new RegExp(`(?:^|[,;&]) *(${names}) *=`);

/** What `{{Table(Lab#Data, sortby=id, filter=status=idle)}}` on this page asks for. */
export function tableCall(args: string, page: string): { resource: string | undefined; query: TableQuery } {
  // The pattern captures each name, so the parts after the first are names and values by turns.
  const [first = '', ...rest] = args.split(argumentStart).map((part) => part.trim());
  const pairs: [name: string, value: string][] = [];
  for (let index = 0; index < rest.length; index += 2) {
    pairs.push([settingNameOf(rest[index] as string), unquoted(rest[index + 1] ?? '')]);
  }
  const settings = Object.fromEntries(pairs);
  const { conf, source_spec = unquoted(first), query: queryBlock, limit, offset, rev, ...others } = settings;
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
