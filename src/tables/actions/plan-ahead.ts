import type { Table } from '../open-table.js';
import { ListSource } from '../sources/list/list-source.js';
import type { ActionContext, ActionPlan } from './action-plan.js';

export type Planner = (context: ActionContext) => Promise<ActionPlan>;

/**
 * Plans an action before its write is queued, since other writes wait while a queued write decides its edits. The
 * planner that this returns gives that plan, or its refusal, if the table is still the same. Otherwise it plans anew.
 * @param open gives the table as it is at the moment of the call
 */
export async function planAhead(early: ActionContext, open: () => Promise<Table>, planner: Planner): Promise<Planner> {
  // A table that cannot be recognised even now would only be planned twice.
  if (!isUnchanged(early.table, await open())) return planner;
  const plan = planner(early);
  await Promise.allSettled([plan]);
  return (context) => (isUnchanged(early.table, context.table) ? plan : planner(context));
}

/**
 * The source of a list stands for one text of its page. Other sources, and references, follow the wiki as it changes.
 */
function isUnchanged(before: Table, after: Table): boolean {
  const [earlier, later] = [before.config.blocks, after.config.blocks];
  return (
    before.source instanceof ListSource &&
    before.source === after.source &&
    before.references.length === 0 &&
    earlier.length === later.length &&
    earlier.every(({ snapshot }, index) => snapshot === later[index]?.snapshot)
  );
}
