import { Count } from '../server/api/schemas/common-schemas.js';
import { message } from '../server/api/schemas/item-schemas.js';
import Type from '../server/api/schemas/typebox.js';
import { tool, writingTool } from './tool.js';

const { Optional } = Type;

export const revisionTool = tool(
  'Read one revision of the wiki: when and by whom it was made, and a diff of each page that it changed.',
  { rev: Optional(Count('By default the newest write.')), offset: Optional(Count('How many pages to skip.')) },
  async (api, { rev, offset }) => {
    const revision = await api.getRevision(rev);
    return { ...revision, changes: revision.changes.slice(offset) };
  },
);

export const undoTool = writingTool(
  'Take back one revision on all its pages, as a new revision, and keep later edits. If a later edit conflicts, ' +
    'nothing is stored and the error lists the items. dryRun shows the diff and stores nothing.',
  {
    // An agent may share its wiki with people, so it has to say which write it means.
    rev: Count('The revision to take back, as a write answered with it.'),
    dryRun: Optional(Type.Boolean({ description: 'Answer as usual, but store nothing.' })),
    message,
  },
  (api, { rev, ...options }) => api.undo(rev, options),
);
