import { type Data, type DataRecord, setKey } from '../../../formats/core/data.js';
import { columnNames } from '../../address/row-keys.js';
import type { NodePath } from '../../model/node-path.js';
import { none } from '../core/align.js';
import {
  type Branch,
  branches,
  type MergeSide,
  mapSides,
  prevailing,
  type Sides,
  type Versions,
} from '../core/sides.js';
import { type ColumnPlaces, planColumns } from '../match/column-plan.js';
import { comparableVersions, holdsLines, meaningOf } from '../match/likeness.js';
import { type Lineage, lineageOf } from '../match/lineage.js';
import { cellsOf } from '../match/row-values.js';
import { isDispute } from '../text/elements.js';
import { mergeSequence } from '../text/merge-sequence.js';

/**
 * What a merged item has to hold. It is worked out from the values of the three sides, with no look at the merged text.
 */
export interface Expected {
  /** The item on one side. The merged item is just like it, but for what the other members say. */
  readonly like: NodePath;
  readonly name: string;
  readonly children?: readonly Expected[];
  /** The names of a table's columns, and then its rows. */
  readonly lines?: readonly (readonly string[])[];
  /** The positions in `children` or `lines` of those whose order is certain, in that order. */
  readonly ordered?: readonly number[];
  /** Set for an item that is merged by lines, since a side of it does not parse. */
  readonly isUnknown?: boolean;
}

/** @returns undefined if the values of the sides conflict */
export function expectedOf(items: Versions<NodePath>): Expected | undefined {
  const { base, ours, theirs } = items;
  const pick = (describe: (item: NodePath) => string): NodePath | undefined => {
    const branch = prevailing({ base: base && describe(base), ours: describe(ours), theirs: describe(theirs) });
    return branch && items[branch];
  };
  const name = ours.parent ? pick(({ node }) => node.name)?.node.name : '';
  if (name === undefined) return undefined;
  const untouched = pick(({ source, node }) => source.slice(node.outer));
  if (untouched) return { like: untouched, name };

  const comparable = comparableVersions(items);
  if (!comparable && holdsLines(items)) return { like: ours, name, isUnknown: true };
  if (!comparable) {
    const like = pick(meaningOf);
    return like && { like, name };
  }
  const parts = ours.body.columns ? expectedLines(comparable) : expectedChildren(comparable);
  return parts && { like: ours, name, ...parts };
}

/**
 * The children that all sides have, in the order of the side that moved them. If both sides moved some, no order is
 * certain.
 * @param positions where each id stands among the expected parts
 */
function certainOrder(lineage: Lineage, positions: ReadonlyMap<number, number>): number[] {
  const [mover = 'ours', otherMover] = branches.filter((branch) => lineage.reorders(branch));
  const ids = otherMover ? [] : lineage.ids[mover].filter((id) => lineage.positionOf(id, 'base') !== none);
  return ids.flatMap((id) => positions.get(id) ?? []);
}

const isDisputed = (lineage: Lineage, id: number): boolean => lineage.hasRival(id) || lineage.isContestedSuccessor(id);

function expectedChildren(items: Versions<NodePath>): Pick<Expected, 'children' | 'ordered'> | undefined {
  const lineage = lineageOf(items);
  const elements = mapSides(lineage.ids, (ids) => ids.map((id) => ({ id, isNamed: true })));
  const meaning = (id: number, side: MergeSide): string => meaningOf(lineage.child(id, side) as NodePath);
  const steps = mergeSequence(elements, {
    isProse: false,
    hasChanged: (id, branch) => meaning(id, 'base') !== meaning(id, branch),
    cause: (detail) => ({ resource: '', detail }),
  });
  const children: Expected[] = [];
  const positions = new Map<number, number>();
  for (const step of steps) {
    if (isDispute(step) || isDisputed(lineage, step.id as number)) return undefined;
    const { base, ours, theirs } = mapSides(lineage.ids, (_, side) => lineage.child(step.id as number, side));
    const like = (ours ?? theirs) as NodePath;
    const child = ours && theirs ? expectedOf({ base, ours, theirs }) : { like, name: like.node.name };
    if (!child) return undefined;
    positions.set(step.id as number, children.length);
    children.push(child);
  }
  return { children, ordered: certainOrder(lineage, positions) };
}

type Line = readonly string[] | undefined;

function expectedLines(tables: Versions<NodePath>): Pick<Expected, 'lines' | 'ordered'> | undefined {
  const plan = planColumns(tables);
  if (!plan) return undefined;
  const lineage = lineageOf(tables);
  const allColumns = [...plan.kept, ...plan.dropped];
  const isWritten = (rows: Sides<Line>, column: ColumnPlaces, branch: Branch): boolean =>
    (rows[branch]?.[column[branch]] ?? rows.base?.[column.base] ?? '') !== (rows.base?.[column.base] ?? '');
  const mergeLine = (rows: Sides<Line>): (string | undefined)[] =>
    plan.kept.map((column) => {
      const { base = rows.base && '', ours, theirs } = mapSides(rows, (row, side) => row?.[column[side]]);
      if (ours === undefined || theirs === undefined) return ours ?? theirs ?? '';
      const branch = prevailing({ base, ours, theirs });
      return branch && { ours, theirs }[branch];
    });

  const lines = [mergeLine(mapSides(lineage.ids, (_, side) => tables[side] && columnNames(tables[side])))];
  const positions = new Map<number, number>();
  for (let id = 0; id < lineage.count; id += 1) {
    const rows = mapSides(
      lineage.ids,
      (_, side) => tables[side] && cellsOf(tables[side])[lineage.positionOf(id, side)],
    );
    const isRemoved = lineage.positionOf(id, 'base') !== none && !(rows.ours && rows.theirs);
    // A cell that is cleared is not lost with its column.
    const losesValue = (column: ColumnPlaces): boolean =>
      branches.some((branch) => isWritten(rows, column, branch) && (isRemoved || rows[branch]?.[column[branch]]));
    if (isDisputed(lineage, id) || (isRemoved ? allColumns : plan.dropped).some(losesValue)) return undefined;
    if (isRemoved) continue;
    positions.set(id, lines.length);
    lines.push(mergeLine(rows));
  }
  if (lines.some((line) => line.includes(undefined))) return undefined;
  return { lines: lines as string[][], ordered: [0, ...certainOrder(lineage, positions)] };
}

/** The data of an item of a format with typed values. */
export function dataOf({ like, children }: Expected): Data {
  if (!children) return like.body.data();
  if (like.body.shape === 'list') return children.map(dataOf);
  const record: DataRecord = {};
  for (const child of children) setKey(record, child.name, dataOf(child));
  return record;
}
