import { columnNames } from '../../address/row-keys.js';
import type { NodePath } from '../../model/node-path.js';
import { invert, none } from '../core/align.js';
import { type Branch, branches, mapSides, otherBranch, type Sides, type Versions } from '../core/sides.js';
import { isDispute } from '../text/elements.js';
import { mergeSequence } from '../text/merge-sequence.js';
import { matchColumns } from './match-columns.js';

/** Where each side has a column, or `none`. */
export type ColumnPlaces = Sides<number>;

export interface ColumnPlan {
  /** The columns of the merged table, in their order. */
  readonly kept: readonly ColumnPlaces[];
  /** The columns that one side removed, and the other still has. */
  readonly dropped: readonly ColumnPlaces[];
}

/** @returns undefined if the sides disagree about the order or the names of the columns */
export function planColumns(tables: Versions<NodePath>): ColumnPlan | undefined {
  const { base } = tables;
  const baseNames = base ? columnNames(base) : [];
  const newIds = new Map<string, number>();
  const ids = { base: [...baseNames.keys()], ours: [] as number[], theirs: [] as number[] };
  const owners = new Map<string, number>();
  for (const branch of branches) {
    const pairing = base ? matchColumns(base, tables[branch]) : [];
    for (const [index, name] of columnNames(tables[branch]).entries()) {
      const from = pairing[index] ?? none;
      if (from === none && !newIds.has(name)) newIds.set(name, baseNames.length + newIds.size);
      const id = from === none ? (newIds.get(name) as number) : from;
      if ((owners.get(name) ?? id) !== id) return undefined;
      owners.set(name, id);
      ids[branch].push(id);
    }
  }
  // Two tables that were made apart are one table only if they have the same columns.
  if (!base && branches.some((branch) => ids[branch].length < newIds.size)) return undefined;

  const elements = mapSides(ids, (list) => list.map((id) => ({ id, isNamed: true })));
  const cause = (detail: string) => ({ resource: '', detail });
  const positions = mapSides(ids, (list) => invert(list, baseNames.length + newIds.size));
  const placesOf = (id: number): ColumnPlaces => mapSides(positions, (list) => list[id] ?? none);
  const kept: ColumnPlaces[] = [];
  for (const step of mergeSequence(elements, { isProse: false, hasChanged: () => false, cause })) {
    if (isDispute(step)) return undefined;
    kept.push(placesOf(step.id as number));
  }
  // Where both sides lose a column and each gains its own, they may have renamed and rewritten it in two ways.
  const isLostByBoth = ids.base.map(placesOf).some(({ ours, theirs }) => ours === none && theirs === none);
  const gainsOwn = (branch: Branch): boolean =>
    kept.some((column) => column.base === none && column[otherBranch(branch)] === none);
  if (isLostByBoth && branches.every(gainsOwn)) return undefined;
  const dropped = ids.base.map(placesOf).filter(({ ours, theirs }) => (ours === none) !== (theirs === none));
  return kept.length > 0 ? { kept, dropped } : undefined;
}
