import { willAllocate } from '../allocation.js';
import { type Data, type DataRecord, holds, isRecord } from '../data.js';
import { type DataPath, hasMembers, type Key, keyedMembers, memberAt, PathSet } from '../data-path.js';
import { align } from './align.js';
import { Departures } from './departures.js';
import { LostTextCheck, type WrittenValue } from './lost-text-check.js';
import { type StoredBody, StoredNodes } from './stored-nodes.js';

/*
 * Data has no comments, tags or spellings, so new data alone does not say which text belongs to
 * which value. Origins say that. A JSON Patch records them as it goes, and the rest are found by
 * comparing the new data with the stored data.
 */

/** Where one value of the new data comes from. */
export interface ValueOrigin {
  /** The stored value that this one is, or was made from. A new value has none. */
  path?: DataPath;
  /** Set if the value was taken from another place. The members that stay keep their old order. */
  moved?: boolean;
  /** Set on a copy and on everything inside it: the stored value is still in use elsewhere. */
  copied?: boolean;
  /** The origins of its members. After tracing, only scalars and unchanged values lack them. */
  members?: ValueOrigin[] | Map<string, ValueOrigin>;
}

/** A value of the new data, with its key or position there. */
interface Arrival {
  readonly key: Key;
  readonly data: Data;
  readonly origin: ValueOrigin;
  readonly isInNewValue?: boolean;
}

/** What comparing the new data with the stored data has found so far. */
interface Differences {
  /** The stored members that are no longer in their places. */
  readonly departed: DataPath[];
  /** The new members of stored collections, for which no origin has been sought yet. */
  arrived: Arrival[];
  /** The stored values that stay in their places but are written anew. */
  readonly overwritten: DataPath[];
  readonly written: WrittenValue[];
}

/** What it takes to align a member with the others, to trace it and to print it. */
const bytesPerMember = 600;

function countOf(data: Data | undefined): number {
  if (Array.isArray(data)) return data.length;
  return isRecord(data) ? Object.keys(data).length : 0;
}

/** The origins of the data that is to replace what one body holds. */
export class Origins {
  root: ValueOrigin = { path: [] };
  readonly #stored: Data;
  readonly #nodes: StoredNodes;
  readonly #moved = new PathSet();
  readonly #holdersOfMoved = new PathSet();

  constructor(body: StoredBody) {
    this.#stored = body.data();
    this.#nodes = new StoredNodes(body);
  }

  storedAt(path: DataPath | undefined): Data | undefined {
    return path?.reduce<Data | undefined>(memberAt, this.#stored);
  }

  /** Whether a stored value that leaves its place turns up in another. */
  hasMoved(path: DataPath): boolean {
    return this.#moved.has(path);
  }

  /** The origins of the members of `data`. Unless they are known already, comparing finds them. */
  membersOf(origin: ValueOrigin, data: Data[] | DataRecord): ValueOrigin[] | Map<string, ValueOrigin> {
    if (origin.members) return origin.members;
    const { path = [], copied } = origin;
    const stored = this.storedAt(origin.path);
    willAllocate(bytesPerMember * (countOf(stored) + countOf(data)));
    if (Array.isArray(data)) {
      const isAnnotated = (index: number): boolean => this.#nodes.at([...path, index])?.isAnnotated ?? false;
      const matches = align(Array.isArray(stored) ? stored : [], data, isAnnotated);
      origin.members = matches.map((match) =>
        match ? { path: [...path, match.index], moved: match.moved, copied } : {},
      );
    } else {
      origin.members = new Map();
      for (const key of Object.keys(data)) {
        const isStored = isRecord(stored) && Object.hasOwn(stored, key);
        origin.members.set(key, isStored ? { path: [...path, key], copied } : {});
      }
    }
    return origin.members;
  }

  /**
   * Finds the origins that are not known yet, for the data in its final state.
   * @throws WikiError `unrepresentable` if a value may have moved, and its text would be lost
   */
  trace(wanted: Data): this {
    const differences: Differences = { departed: [], arrived: [], overwritten: [], written: [] };
    this.#compare({ key: '', data: wanted, origin: this.root }, differences);
    const regrouped = this.#findMoves(differences);
    if (differences.written.length === 0 && regrouped === undefined) return this;

    const check = new LostTextCheck(this.#nodes, differences.written, this.#moved, regrouped);
    for (const path of differences.departed) check.departed(path, this.storedAt(path) as Data);
    for (const path of differences.overwritten) check.overwritten(path, this.storedAt(path) as Data);
    return this;
  }

  /** Compares a value with the stored one that it comes from, member by member. */
  #compare(value: Arrival, differences: Differences): void {
    const { key, data, origin } = value;
    const { path } = origin;
    if (!path) {
      differences.arrived.push(value);
      return;
    }
    if (origin.moved && !origin.copied) this.#noteMove(path);
    const stored = this.storedAt(path);
    // A body has no excerpt of itself, so a copy of all of it is written member by member.
    const isWholeCopy = origin.copied && path.length === 0;
    if (!origin.members && !isWholeCopy && holds(stored, data)) return;

    if (!hasMembers(data)) differences.written.push({ key, data, isNewMember: false });
    const staying = new Set<Key | undefined>();
    for (const member of this.#arrivalsIn(value)) {
      if (!member.origin.moved) staying.add(member.origin.path?.at(-1));
      this.#compare(member, differences);
    }
    if (origin.copied) return;
    if (!hasMembers(stored)) differences.overwritten.push(path);
    for (const [storedKey] of keyedMembers(stored)) {
      if (!staying.has(storedKey)) differences.departed.push([...path, storedKey]);
    }
  }

  /**
   * Looks for each new value among those that have departed. It works from the outside in, so that
   * a list that has a new key moves as a whole, and not row by row.
   * @returns the stored values, if any, that have moved into a new record or list
   */
  #findMoves(differences: Differences): PathSet | undefined {
    const { departed, written } = differences;
    let regrouped: PathSet | undefined;
    let departures: Departures | undefined;
    let indexedCount = 0;
    while (differences.arrived.length > 0) {
      const arrivals = differences.arrived;
      differences.arrived = [];
      if (departed.length > indexedCount) {
        const values = departed.map((path) => ({ path, data: this.storedAt(path) as Data }));
        departures = new Departures(values, this.#moved, this.#holdersOfMoved);
        indexedCount = departed.length;
      }
      const matches = departures?.match(arrivals.filter(({ origin }) => !holdsStored(origin)));

      const unmatched: Arrival[] = [];
      for (const arrival of arrivals) {
        const departure = matches?.get(arrival);
        if (!departure || !departures?.isFree(departure)) {
          unmatched.push(arrival);
          continue;
        }
        Object.assign(arrival.origin, { path: departure.path, moved: true, members: undefined });
        this.#compare(arrival, differences);
        if (arrival.isInNewValue) {
          regrouped ??= new PathSet();
          regrouped.add(departure.path);
        }
      }

      // A value that has moved may have lost members, and the unmatched values may be those.
      if (departed.length > indexedCount) {
        differences.arrived = differences.arrived.concat(unmatched);
        continue;
      }
      for (const arrival of unmatched) {
        const { key, data } = arrival;
        if (!hasMembers(data)) written.push({ key, data, isNewMember: true });
        for (const member of this.#arrivalsIn(arrival)) this.#compare(member, differences);
      }
    }
    return regrouped;
  }

  #arrivalsIn({ data, origin }: Arrival): Arrival[] {
    if (!Array.isArray(data) && !isRecord(data)) return [];
    const isInNewValue = !origin.path;
    return [...this.membersOf(origin, data).entries()].map(([key, member]) => ({
      key,
      data: memberAt(data, key) as Data,
      origin: member,
      isInNewValue,
    }));
  }

  #noteMove(path: DataPath): void {
    this.#moved.add(path);
    for (let depth = 1; depth < path.length; depth += 1) this.#holdersOfMoved.add(path.slice(0, depth));
  }
}

/** Whether a collection has a stored value anywhere inside it. */
export const holdsStored = ({ members }: ValueOrigin): boolean =>
  [...(members?.values() ?? [])].some((member) => member.path !== undefined || holdsStored(member));
