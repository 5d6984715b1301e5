import { quote, WikiError } from '../errors.js';
import { parseResource, printResource } from '../resource/resource.js';
import { isNamePattern, settingNameOf, type TableQuery } from '../tables/index.js';

const names = 'source_spec|match_spec|conf|query|filter|row_filter|sortby|cols|col_list|limit|offset|group_by|summary';
const argumentStart = new RegExp(`(?:^|[,;&]) *(${names}) *=`);

/** What `{{Table(Lab#Data, sortby=id, filter=status=idle)}}` on this page asks for. */
export function tableCall(args: string, page: string): { resource: string | undefined; query: TableQuery } {
  const [first = '', ...rest] = args.split(argumentStart).map((part) => part.trim());
  const pairs = rest.flatMap((name, at) =>
    at % 2 ? [] : [[settingNameOf(name), unquoted(rest[at + 1] ?? '')] as const],
  );
  const { conf, source_spec = unquoted(first), query: block, limit, offset, ...given } = Object.fromEntries(pairs);
  const query: TableQuery = {
    ...given,
    query: block && absolute(block, page),
    filter: pairs.filter(([name]) => name === 'filter').map(([, value]) => value),
    limit: countIn(limit),
    offset: countIn(offset),
  };
  const subject = conf ?? source_spec;
  if (subject === '' || (conf && source_spec)) {
    throw new WikiError(
      'bad_request',
      `Table(${quote(args)}) must name one table, as in {{Table(Lab#Data, limit=5)}}.`,
    );
  }
  const isSpec = query.match_spec || subject === 'test_data' || (isNamePattern(subject) && !subject.includes('#'));
  if (isSpec && !conf) return { resource: undefined, query: { ...query, source_spec: subject } };
  return { resource: absolute(subject, page), query };
}

function countIn(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text)) return Number(text);
  throw new WikiError('bad_request', `A limit or an offset is a whole number from 0, not ${quote(text)}.`);
}

const unquoted = (text: string): string => text.replace(/^"(.*)"$/, '$1');

/** `#Lab:Data` names its page already; `#Data` and `:Data` mean this one. */
function absolute(resource: string, page: string): string {
  const [reading, other] = /^[#:]/.test(resource) ? parseResource(resource, page) : [];
  return reading && !other ? printResource(reading) : resource;
}
