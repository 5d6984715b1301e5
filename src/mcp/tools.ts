import type { Static } from 'typebox';
import type { WikiApi } from '../client/api.js';
import { WikiError } from '../errors.js';
import type { Edit } from '../items/index.js';
import { EditSchema } from '../server/api/routes/write-routes.js';
import { Count, Exact } from '../server/api/schemas/common-schemas.js';
import { as, part } from '../server/api/schemas/item-schemas.js';
import { QueryParameters } from '../server/api/schemas/table-schemas.js';
import Type from '../server/api/schemas/typebox.js';

export interface Tool {
  readonly description: string;
  readonly input: Type.TObject;
  readonly writes: boolean;
  /** @param input fits the schema */
  run(api: WikiApi, input: unknown): Promise<unknown>;
}

const tool = <P extends Type.TProperties>(
  description: string,
  properties: P,
  run: (api: WikiApi, input: Static<Type.TObject<P>>) => Promise<unknown>,
): Tool => ({ description, input: Exact(properties), writes: false, run });

const { Optional } = Type;
const resource = Type.String({ description: 'Such as Lab, Lab#Boards or Lab#Data/id=bbb/status.' });
const glob = Optional(Type.String({ description: 'Only pages whose names match, such as runs/*.json.' }));
/** This limit is smaller than the server's, since every row takes room in the agent's context. */
const defaultLimit = 100;
const paging = { limit: Optional(Count(`${defaultLimit} by default.`)), offset: Optional(Count('How many to skip.')) };
const { source_spec, match_spec, record_start, filter, sortby, cols, group_by, summary } = QueryParameters.properties;

export const tools: Readonly<Record<string, Tool>> = {
  outline: tool(
    'List the items inside a page or another item, with their resource strings. Without a resource, list the pages.',
    {
      resource: Optional(resource),
      glob,
      depth: Optional(Count('How many levels; 1 for the children alone.')),
      ...paging,
    },
    (api, { resource, glob, depth, limit = defaultLimit, offset }) =>
      resource ? api.outline(resource, { depth, limit, offset }) : api.pages({ glob, limit, offset }),
  ),
  get: tool(
    'Read a page, section, block, row or field: its exact text (content), its meaning (data) and its version. ' +
      'A binary page has no content, and is described by its size and mediaType.',
    { resource, as, part, rev: Optional(Count('Read the item as of this revision.')) },
    (api, { resource, ...options }) => api.get(resource, options),
  ),
  query: tool(
    'Filter, sort, group and sum up a Table block, any list of records, or the pages that source_spec names.',
    {
      resource: Optional(resource),
      source_spec,
      match_spec,
      record_start,
      compute: QueryParameters.properties.compute,
      filter,
      sortby,
      cols,
      series_by: QueryParameters.properties.series_by,
      series_order: QueryParameters.properties.series_order,
      group_by,
      summary,
      pivot: QueryParameters.properties.pivot,
      rev: QueryParameters.properties.rev,
      chart: Optional(Type.String({ description: 'line or bar. The answer then has the points of that chart.' })),
      x: QueryParameters.properties.x,
      y: QueryParameters.properties.y,
      ...paging,
    },
    (api, { resource, limit = defaultLimit, ...query }) => api.query(resource, { ...query, limit }),
  ),
  search: tool(
    'Find the sections, blocks and rows that hold all of some words, the best first. Case and accents do not count.',
    { q: Type.String({ description: 'Words, "a phrase" or a prefix*.' }), glob, ...paging },
    (api, { q, limit = defaultLimit, ...options }) => api.search(q, { ...options, limit }),
  ),
  write: {
    ...tool(
      'Make edits on any pages, all or nothing, and answer with the diff. Only the bytes of each target change, so ' +
        'edit the smallest item that will do. Pass the version that you read as ifMatch. dryRun stores nothing.',
      {
        edits: Type.Array(EditSchema, { description: 'Each sees the result of those before it.' }),
        dryRun: Optional(Type.Boolean({ description: 'Answer as usual, but store nothing.' })),
        message: Optional(Type.String({ maxLength: 10_000, description: 'Kept in history.' })),
      },
      async (api, { edits, ...options }) => {
        refuseRounded(edits);
        const { items, ...rest } = await api.write(edits as Edit[], options);
        // The diff shows what changed. A whole page for each edit would only crowd it out.
        return { ...rest, items: items.map((item) => item && { resource: item.resource, version: item.version }) };
      },
    ),
    writes: true,
  },
};

/** The protocol's JSON is read into doubles, so a longer integer has lost digits by the time it is here. */
function refuseRounded(edits: unknown): void {
  const waiting = [edits];
  for (const value of waiting) {
    if (typeof value === 'object' && value !== null) {
      for (const inner of Object.values(value)) waiting.push(inner);
    }
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      const mend = 'Set it as "content", with its digits in a string.';
      throw new WikiError('unrepresentable', `The number ${value} may have lost digits on its way here. ${mend}`);
    }
  }
}
