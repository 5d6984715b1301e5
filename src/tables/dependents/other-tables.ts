import { counted } from '../../counted.js';
import type { Problem } from '../../errors.js';
import type { Edit } from '../../items/index.js';
import type { ActionContext, ActionPlan } from '../actions/action-plan.js';
import type { ChangedColumn } from './column-users.js';

/** How all the tables of a wiki follow a column that changes. */
export interface ColumnFollowing {
  /** These replace whole pages, for the sake of the calls in them, so they come before all other edits. */
  readonly pageEdits: readonly Edit[];
  readonly settingEdits: readonly Edit[];
  /** The resources of the tables that these edits change. */
  readonly updated: readonly string[];
  /** The tables that break, and the pages that could not be looked at. */
  readonly problems: readonly Problem[];
}

/** Only links/ knows where a wiki's tables are, so `services.ts` hands this in. */
export interface ColumnFollower {
  /** Does the slow part of finding the tables, which must not hold up other writes. */
  prepare(): Promise<void>;
  followColumn(change: ChangedColumn): Promise<ColumnFollowing>;
}

const mostNamed = 10;

/** Adds to the plan for a renamed or removed column what that means for the other tables that have it. */
export async function withOtherTables(
  plan: ActionPlan,
  { table, schema }: ActionContext,
  follower: ColumnFollower | undefined,
): Promise<ActionPlan> {
  if (!plan.column || !follower) return plan;
  const { pageEdits, settingEdits, updated, problems } = await follower.followColumn({ table, schema, ...plan.column });
  // A link such as Lab#Data/id=bbb/status names a column too.
  const own = plan.edits.map((edit) =>
    edit.op === 'rename_column' ? { ...edit, updateLinks: true, areTablesUpdated: true } : edit,
  );
  const others = updated.filter((resource) => !table.config.blocks.some((block) => block.resource === resource));
  const broken = [...new Set(problems.flatMap(({ resource }) => resource ?? []))];
  const notes = [
    others.length > 0 && `Updated ${counted(others.length, 'other table')}: ${listed(others)}.`,
    broken.length > 1 && `Look at ${listed(broken)}.`,
  ];
  return { ...plan, edits: [...pageEdits, ...own, ...settingEdits], note: notes.filter(Boolean).join(' '), problems };
}

const listed = (resources: readonly string[]): string =>
  resources.slice(0, mostNamed).join(', ') + (resources.length > mostNamed ? ' and more' : '');
