import { align } from './align.js';
import { type Data, type DataRecord, fingerprint, getKey, holds, isRecord } from './data.js';
import { type Body, eachChild, type Node } from './node.js';

/*
 * Data has no comments, tags or spellings, so new data alone does not say which text belongs to which value. Origins
 * do: a JSON Patch records them as it goes, and the rest are found by comparing the new data with the stored data.
 */

export type Key = string | number;

/** Keys and positions, from the top of a body's stored data. */
export type DataPath = readonly Key[];

/** Where one value of the new data comes from. */
export interface Origin {
  /** The stored value that this one is, or was made from. A new value has none. */
  path?: DataPath;
  /** Set if the value has been taken from its place and put here. The members that stay are in their old order. */
  moved?: boolean;
  /** Set on a copy and on everything inside it: the stored value is still in use elsewhere. */
  copied?: boolean;
  /** Those of its members. Once traced, they are absent only from a scalar and from what has not changed. */
  members?: Origin[] | Map<string, Origin>;
}

type Collection = Data[] | DataRecord;

const hasMembers = (data: Data | undefined): data is Collection =>
  Array.isArray(data) ? data.length > 0 : isRecord(data) && Object.keys(data).length > 0;

const memberAt = (data: Data | undefined, key: Key): Data | undefined =>
  Array.isArray(data) ? data[key as number] : isRecord(data) ? getKey(data, key as string) : undefined;

export const isSamePath = (one: DataPath, other: DataPath | undefined): boolean =>
  one.length === other?.length && one.every((key, depth) => key === other[depth]);

/** The origins of the data that is to replace what one body holds. */
export class Origins {
  root: Origin = { path: [] };
  readonly #stored: Data;
  readonly #movedPaths = new Set<string>();

  constructor(private readonly body: Body) {
    this.#stored = body.data();
  }

  storedAt(path: DataPath | undefined): Data | undefined {
    return path?.reduce<Data | undefined>(memberAt, this.#stored);
  }

  /** Whether a stored value that leaves its place turns up in another. */
  hasMoved(path: DataPath): boolean {
    return this.#movedPaths.has(JSON.stringify(path));
  }

  /** The origins of the members of `data`. Unless they are known already, comparing finds them. */
  membersOf(origin: Origin, data: Collection): Origin[] | Map<string, Origin> {
    if (origin.members) return origin.members;
    const { path = [], copied } = origin;
    const stored = this.storedAt(origin.path);
    if (Array.isArray(data)) {
      const matches = align(Array.isArray(stored) ? stored : [], data, this.#annotationsAt(path));
      origin.members = matches.map((it) => (it ? { path: [...path, it.index], moved: it.moved, copied } : {}));
    } else {
      const isStored = (key: string): boolean => isRecord(stored) && Object.hasOwn(stored, key);
      origin.members = new Map(
        Object.keys(data).map((key) => [key, isStored(key) ? { path: [...path, key], copied } : {}]),
      );
    }
    return origin.members;
  }

  /** Finds the origins that are not known yet, for the data in its final state. */
  trace(wanted: Data): this {
    const left: DataPath[] = [];
    const added: [Origin, Data][] = [];
    const visit = (origin: Origin, data: Data): void => {
      const stored = this.storedAt(origin.path);
      if (origin.moved && !origin.copied && origin.path) this.#movedPaths.add(JSON.stringify(origin.path));
      if (!origin.path) added.push([origin, data]);
      // A body has no excerpt of itself, so a copy of all of it is written member by member.
      const isWholeCopy = origin.copied && origin.path?.length === 0;
      if (!origin.members && !isWholeCopy && holds(stored, data)) return;
      const staying = new Set<Key | undefined>();
      const members = Array.isArray(data) || isRecord(data) ? this.membersOf(origin, data) : [];
      for (const [key, member] of members.entries()) {
        if (!member.moved) staying.add(member.path?.at(-1));
        visit(member, memberAt(data, key) as Data);
      }
      if (!origin.path || origin.copied || !hasMembers(stored)) return;
      for (const key of Array.isArray(stored) ? stored.keys() : Object.keys(stored)) {
        if (!staying.has(key)) left.push([...origin.path, key]);
      }
    };
    visit(this.root, wanted);
    if (added.length > 0) this.#findMoves(left, added);
    return this;
  }

  /**
   * A record or list that leaves one place and appears unchanged in another has moved there. Equal scalars say too
   * little for that.
   * @param added the new values, each ahead of those inside it
   */
  #findMoves(left: readonly DataPath[], added: readonly [Origin, Data][]): void {
    const gone = new Map<string, DataPath | undefined>();
    for (const path of left) {
      const stored = this.storedAt(path);
      if (!hasMembers(stored) || this.hasMoved(path)) continue;
      const key = fingerprint(stored);
      gone.set(key, gone.has(key) ? undefined : path);
    }
    const settled = new Set<Origin>();
    for (const [origin, data] of gone.size > 0 ? added : []) {
      const key = hasMembers(data) && !settled.has(origin) && !holdsStored(origin) ? fingerprint(data) : '';
      const path = gone.get(key);
      if (path || settled.has(origin)) for (const member of origin.members?.values() ?? []) settled.add(member);
      if (!path) continue;
      gone.delete(key);
      Object.assign(origin, { path, moved: true, members: undefined });
      this.#movedPaths.add(JSON.stringify(path));
    }
  }

  /** The list is looked for only when a row is asked about, which few edits need. */
  #annotationsAt(path: DataPath): (index: number) => boolean {
    let list: Body | undefined;
    return (index) => {
      list ??= path.reduce((body: Body, key) => childAt(body, key).body, this.body);
      return list.children.at(index)?.isAnnotated ?? false;
    };
  }
}

const childAt = ({ children }: Body, key: Key): Node =>
  (typeof key === 'number' ? children.at(key) : [...eachChild(children)].findLast(({ name }) => name === key)) as Node;

/** Whether a collection has a stored value anywhere inside it. */
export const holdsStored = ({ members }: Origin): boolean =>
  [...(members?.values() ?? [])].some((member) => member.path !== undefined || holdsStored(member));
