import { type Data, type DataRecord, getKey, holds, isRecord } from '../core/data.js';
import { isSamePath } from '../core/data-path.js';
import type { NewChild } from '../core/node.js';
import { holdsStored, type Origins, type ValueOrigin } from '../core/origins/origins.js';

/** New members, to go ahead of the old member at `index`, which may itself be removed or be one past the last. */
export interface Insertion<Child = NewChild> {
  readonly index: number;
  readonly children: readonly Child[];
}

/** The members that leave a collection and those that join it, in ascending order of old position. */
export interface MemberEdits<Child = NewChild> {
  readonly removed: readonly number[];
  /** The removed members that are written in another place. */
  readonly moved?: ReadonlySet<number>;
  readonly inserted: readonly Insertion<Child>[];
}

/** A value of the new data. Its name is empty in a list. */
export interface Wanted {
  readonly name: string;
  readonly data: Data;
  readonly origin: ValueOrigin;
}

export interface MemberChanges extends MemberEdits<Wanted> {
  /** The members that stay, but with another value or under another name. */
  readonly changed: readonly (Wanted & { readonly index: number })[];
}

/** The members from `from` up to `to` give way to `children`. The members on either side stay. */
export interface MemberRun<Child = NewChild> {
  readonly from: number;
  readonly to: number;
  readonly children: readonly Child[];
  /** The removed members, of this run or another, that are written in another place. */
  readonly moved?: ReadonlySet<number>;
}

/** A stored member. One that is inherited has no text here that could be renamed. */
interface Named {
  readonly name: string;
  readonly inherited?: boolean;
}

/** Whether the text of the stored value that a wanted one comes from will do as it is. */
export const keepsStoredText = ({ data, origin }: Wanted, origins: Origins): boolean =>
  !origin.members && holds(origins.storedAt(origin.path), data);

/** The members of a wanted collection whose origins have been traced. */
export const wantedMembers = ({ data, origin }: Wanted): Wanted[] =>
  [...(origin.members?.entries() ?? [])].map(([key, member]) =>
    typeof key === 'number'
      ? { name: '', data: (data as Data[])[key] as Data, origin: member }
      : { name: key, data: getKey(data as DataRecord, key) as Data, origin: member },
  );

/**
 * What must happen to the members of a collection, or nothing unless both values are lists or both are records.
 * @param members the stored members in order; of a repeated key the last is changed, and all are removed
 */
export function diffMembers(members: readonly Named[], wanted: Wanted, origins: Origins): MemberChanges | undefined {
  const stored = origins.storedAt(wanted.origin.path);
  if (Array.isArray(stored) && Array.isArray(wanted.data)) return diffRows(stored.length, wanted, origins);
  return isRecord(stored) && isRecord(wanted.data) ? diffFields(members, wanted, origins) : undefined;
}

export function diffRows(count: number, list: Wanted, origins: Origins): MemberChanges {
  const changed: MemberChanges['changed'][number][] = [];
  const inserted: { index: number; children: Wanted[] }[] = [];
  const removed: number[] = [];
  let next = 0;
  for (const row of wantedMembers(list)) {
    if (row.origin.moved || !row.origin.path) {
      if (inserted.at(-1)?.index !== next) inserted.push({ index: next, children: [] });
      inserted.at(-1)?.children.push(row);
      continue;
    }
    const index = row.origin.path.at(-1) as number;
    for (; next < index; next += 1) removed.push(next);
    next = index + 1;
    if (!keepsStoredText(row, origins)) changed.push({ ...row, index });
  }
  for (; next < count; next += 1) removed.push(next);
  const moved = new Set(removed.filter((index) => origins.hasMoved([...(list.origin.path ?? []), index])));
  return { changed, removed, moved, inserted };
}

/** A key that moves to a new name in its own record is renamed where it stands. */
function diffFields(members: readonly Named[], record: Wanted, origins: Origins): MemberChanges {
  const { path = [] } = record.origin;
  const last = new Map(members.map(({ name }, index) => [name, index]));
  const changed: MemberChanges['changed'][number][] = [];
  const inserted: Insertion<Wanted>[] = [];
  const keptNames = new Set<string>();
  const renamed = new Set<number>();
  for (const field of wantedMembers(record)) {
    const { name, origin } = field;
    const oldName = isSamePath(path, origin.path?.slice(0, -1)) ? (origin.path?.at(-1) as string) : undefined;
    const index = oldName === undefined ? undefined : last.get(oldName);
    if (index !== undefined && oldName === name) {
      keptNames.add(name);
      if (!keepsStoredText(field, origins)) changed.push({ ...field, index });
    } else if (index !== undefined && !last.has(name) && !origin.copied && !members[index]?.inherited) {
      renamed.add(index);
      changed.push({ ...field, index });
    } else inserted.push({ index: last.get(name) ?? members.length, children: [field] });
  }
  const removed = members.flatMap(({ name }, index) => (keptNames.has(name) || renamed.has(index) ? [] : [index]));
  const moved = new Set(removed.filter((index) => origins.hasMoved([...path, (members[index] as Named).name])));
  return {
    changed: changed.sort((a, b) => a.index - b.index),
    removed,
    moved,
    inserted: inserted.sort((a, b) => a.index - b.index),
  };
}

/**
 * A wanted value as a new child. One that comes from a stored value brings its text, and a new collection brings the
 * text of the stored values inside it.
 * @param excerptOf the text of the stored value, edited to hold the wanted data; nothing if it has none to give
 */
export function toChild(
  wanted: Wanted,
  kind: 'row' | 'field',
  excerptOf: (wanted: Wanted) => NewChild['original'],
): NewChild & { data: Data } {
  const { name, data, origin } = wanted;
  const original = origin.path && excerptOf(wanted);
  if (original || !holdsStored(origin)) return { kind, name, data, original };
  const memberKind = Array.isArray(data) ? 'row' : 'field';
  const members = wantedMembers(wanted).map((member) => toChild(member, memberKind, excerptOf));
  return { kind, name, data, members };
}

/** The change that takes one member to the gap ahead of the old member at `index`. */
export const editsForMove = (from: number, index: number, child: NewChild): MemberEdits => ({
  removed: [from],
  moved: new Set([from]),
  inserted: [{ index, children: [child] }],
});

/** Joins the removals and insertions that have no staying member between them. */
export function toRuns<Child>({ removed, moved, inserted }: MemberEdits<Child>): MemberRun<Child>[] {
  const steps: MemberRun<Child>[] = [
    ...inserted.map(({ index, children }) => ({ from: index, to: index, children })),
    ...removed.map((index) => ({ from: index, to: index + 1, children: [] })),
  ].sort((a, b) => a.from - b.from || a.to - b.to);
  const runs: (MemberRun<Child> & { to: number; children: Child[] })[] = [];
  for (const { from, to, children } of steps) {
    const open = runs.at(-1);
    if (open?.to === from) {
      open.to = to;
      for (const child of children) open.children.push(child);
    } else runs.push({ from, to, children: [...children], moved });
  }
  return runs.filter((run) => run.to > run.from || run.children.length > 0);
}
