import type { Edit } from '../items/index.js';
import { EditSchema } from '../server/api/routes/write-routes.js';
import { Count, dryRun, glob } from '../server/api/schemas/common-schemas.js';
import { as, message, part } from '../server/api/schemas/item-schemas.js';
import { querySettings } from '../server/api/schemas/table-schemas.js';
import Type from '../server/api/schemas/typebox.js';
import { actTool } from './act-tool.js';
import { diffTool, revisionTool, undoTool } from './revision-tools.js';
import { defaultLimit, paging, type Tool, tool, writingTool } from './tool.js';

const { Optional } = Type;
const resource = Type.String({ description: 'Such as Lab, Lab#Boards or Lab#Data/id=bbb/status.' });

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
    {
      resource,
      as,
      part,
      rev: Optional(Count('Read the item as of this revision.')),
      offset: Optional(Count('For a shortened answer: how many characters of the content to skip.')),
    },
    async (api, { resource, offset, ...options }) => {
      const item = await api.get(resource, options);
      return offset ? { ...item, content: undefined, data: undefined, contentPart: item.content.slice(offset) } : item;
    },
  ),
  query: tool(
    'Filter, sort, group and sum up a Table block, any list of records, or the pages that source_spec names. ' +
      "The answer has the columns with their rules, and each row's id, version and data. cols=* shows every column.",
    {
      resource: Optional(resource),
      ...querySettings,
      chart: Optional(Type.String({ description: 'line or bar. The answer then has the points of that chart.' })),
      ...paging,
    },
    (api, { resource, limit = defaultLimit, ...query }) => api.query(resource, { ...query, limit }),
  ),
  search: tool(
    'Find the sections, blocks and rows that hold all of some words, the best first. Case, accents and English endings do not count.',
    { q: Type.String({ description: 'Words, "a phrase" or a prefix*.' }), glob, ...paging },
    (api, { q, limit = defaultLimit, ...options }) => api.search(q, { ...options, limit }),
  ),
  links: tool(
    'List the links, includes, tables and reference cells that lead to an item or to anything in it. To keep them ' +
      'when you rename or move it, write with updateLinks.',
    { resource, ...paging },
    (api, { resource, limit = defaultLimit, offset }) => api.links(resource, { limit, offset }),
  ),
  history: tool(
    'List the revisions that changed an item, newest first, each with its diff. A page keeps its history when it is ' +
      "renamed, and a Table block's history has the changes to its rows, wherever they live.",
    {
      resource,
      limit: Optional(Count('20 by default.')),
      before: Optional(Count('Only revisions below this one. Give the last rev of an answer to get older ones.')),
      rows: Optional(
        Type.Boolean({ description: "With the changes to a table's rows; by default for a Table block." }),
      ),
    },
    async (api, { resource, limit = 20, ...options }) => ({
      revisions: await api.history(resource, { ...options, limit }),
    }),
  ),
  check: tool(
    'List the problems of the wiki, each with its page and line: text that does not parse, broken links, tables that ' +
      "fail, and values that break a table's rules.",
    { glob, ...paging },
    async (api, { glob, limit = defaultLimit, offset = 0 }) => {
      const { problems, pages } = await api.check(glob);
      return { problems: problems.slice(offset, offset + limit), total: problems.length, pages };
    },
  ),
  write: writingTool(
    'Make edits on any pages, all or nothing, and answer with the diff. Only the bytes of each target change, so ' +
      'edit the smallest item that will do. Pass the version that you read as ifMatch. dryRun stores nothing. ' +
      "For the rows of a table use act, which keeps the table's rules.",
    {
      edits: Type.Array(EditSchema, { description: 'Each sees the result of those before it.' }),
      dryRun,
      message,
    },
    async (api, { edits, ...options }) => {
      const { items, ...rest } = await api.write(edits as Edit[], options);
      // The diff shows what changed. A whole page for each edit would only crowd it out.
      return { ...rest, items: items.map((item) => item && { resource: item.resource, version: item.version }) };
    },
  ),
  act: actTool,
  revision: revisionTool,
  diff: diffTool,
  undo: undoTool,
};
