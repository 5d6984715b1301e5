import { Count, dryRun, glob } from '../server/api/schemas/common-schemas.js';
import { message } from '../server/api/schemas/item-schemas.js';
import Type from '../server/api/schemas/typebox.js';
import { defaultLimit, paging, tool, writingTool } from './tool.js';

const { Optional } = Type;

export const revisionTool = tool(
  'Read one revision of the wiki: when and by whom it was made, and a diff of each page that it changed.',
  { rev: Optional(Count('By default the newest write.')), offset: Optional(Count('How many pages to skip.')) },
  async (api, { rev, offset }) => {
    const revision = await api.getRevision(rev);
    return { ...revision, changes: revision.changes.slice(offset) };
  },
);

export const diffTool = tool(
  'List the items that differ between the wiki as of two revisions, with their old and new values.',
  { from: Count('The revision to start from.'), to: Count('The revision to compare it with.'), glob, ...paging },
  async (api, { from, to, glob, limit = defaultLimit, offset = 0 }) => {
    const differences = await api.diff(from, to, { glob });
    return { differences: differences.slice(offset, offset + limit), total: differences.length };
  },
);

export const undoTool = writingTool(
  'Take back one revision on all its pages, as a new revision, and keep later edits. If a later edit conflicts, ' +
    'nothing is stored and the error lists the items. dryRun shows the diff and stores nothing.',
  {
    // An agent may share its wiki with people, so it has to say which write it means.
    rev: Count('The revision to take back, as a write answered with it.'),
    dryRun,
    message,
  },
  (api, { rev, ...options }) => api.undo(rev, options),
);
