import { align } from '../align.js';
import { type Data, type DataRecord, getKey, holds, isRecord } from '../data.js';
import type { NewChild } from '../node.js';

/** New members, to go ahead of the old member at `index`, which may itself be removed or be one past the last. */
export interface Insertion {
  readonly index: number;
  readonly children: readonly NewChild[];
}

/** Members that leave a collection and that join it, each in ascending order of the old positions. */
export interface Turnover {
  readonly removed: readonly number[];
  readonly inserted: readonly Insertion[];
}

export interface Changes extends Turnover {
  readonly changed: readonly { readonly index: number; readonly stored: Data; readonly wanted: Data }[];
}

/** The members from `from` up to `to` give way to `children`. The members on either side stay. */
export interface Run {
  readonly from: number;
  readonly to: number;
  readonly children: readonly NewChild[];
}

/**
 * What must happen to the members of a collection, or nothing unless both values are lists or both are records.
 * @param members the stored members in order; of a repeated key the last is changed, and all are removed
 */
export function diffMembers(members: readonly { name: string }[], stored: Data, wanted: Data): Changes | undefined {
  if (Array.isArray(stored) && Array.isArray(wanted)) return diffLists(stored, wanted);
  return isRecord(stored) && isRecord(wanted) ? diffRecords(members, stored, wanted) : undefined;
}

function diffLists(stored: Data[], wanted: Data[]): Changes {
  const { changed, removed, inserted } = align(stored, wanted, holds);
  return {
    changed: changed.map(({ index, value }) => ({ index, stored: stored[index] ?? null, wanted: value })),
    removed,
    inserted: inserted.map(({ index, values }) => ({
      index,
      children: values.map((data) => ({ kind: 'row', name: '', data })),
    })),
  };
}

function diffRecords(members: readonly { name: string }[], stored: DataRecord, wanted: DataRecord): Changes {
  const last = new Map(members.map(({ name }, index) => [name, index]));
  const changed: Changes['changed'][number][] = [];
  const removed: number[] = [];
  for (const [index, { name }] of members.entries()) {
    const [before, after] = [getKey(stored, name) ?? null, getKey(wanted, name)];
    if (after === undefined) removed.push(index);
    else if (last.get(name) === index && !holds(before, after)) changed.push({ index, stored: before, wanted: after });
  }
  const children = Object.entries(wanted)
    .filter(([name]) => !last.has(name))
    .map(([name, data]): NewChild => ({ kind: 'field', name, data }));
  return { changed, removed, inserted: children.length > 0 ? [{ index: members.length, children }] : [] };
}

/** Joins the removals and insertions that have no staying member between them. */
export function toRuns({ removed, inserted }: Turnover): Run[] {
  const steps: Run[] = [
    ...inserted.map(({ index, children }) => ({ from: index, to: index, children })),
    ...removed.map((index) => ({ from: index, to: index + 1, children: [] })),
  ].sort((a, b) => a.from - b.from || a.to - b.to);
  const runs: { from: number; to: number; children: NewChild[] }[] = [];
  for (const { from, to, children } of steps) {
    const open = runs.at(-1);
    if (open?.to === from) {
      open.to = to;
      for (const child of children) open.children.push(child);
    } else runs.push({ from, to, children: [...children] });
  }
  return runs.filter((run) => run.to > run.from || run.children.length > 0);
}
