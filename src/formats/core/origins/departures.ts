import { type Data, fingerprint, isRecord } from '../data.js';
import { type DataPath, hasMembers, type Key, keyedMembers, type PathSet } from '../data-path.js';
import { keyedText, leafTextsOf, ownNameOf } from './likeness.js';

/** A stored value that is no longer in its place. */
export interface Departure {
  readonly path: DataPath;
  readonly data: Data;
  /** How far it lies inside the member that was taken out. That member itself has depth 0. */
  readonly depth: number;
}

interface NewValue {
  readonly key: Key;
  readonly data: Data;
}

/** Each level reads the scalars below it once more, so this bound keeps the work linear. */
const deepestSearch = 3;

/** In an index, this stands for an entry that several departures share, which identifies none. */
const ambiguous = null;
type Index = Map<string, Departure | typeof ambiguous>;

/** Recognises the values that have left their places when they turn up elsewhere, even changed. */
export class Departures {
  readonly #byIdentity: Index = new Map();
  readonly #byLeaf: Index = new Map();
  readonly #leaves = new Map<Departure, Set<string>>();

  /**
   * @param moved the stored values that have a new place, which the caller keeps up to date
   * @param holdersOfMoved the collections that those values were in, at any depth
   */
  constructor(
    members: readonly { path: DataPath; data: Data }[],
    private readonly moved: PathSet,
    private readonly holdersOfMoved: PathSet,
  ) {
    for (const { path, data } of members) this.#add({ path, data, depth: 0 });
  }

  /** Pairs new values with the departures that they are. A doubtful value is left out. */
  match(values: readonly NewValue[]): Map<NewValue, Departure> {
    const matches = new Map<NewValue, Departure>();
    if (this.#byIdentity.size === 0) return matches;
    const claims = new Map<Departure, NewValue[]>();
    const unchanged = new Set<Departure>();
    for (const value of values) {
      const equal = this.#byIdentity.get(identityOf(value.key, value.data));
      if (equal && hasMembers(value.data)) {
        matches.set(value, equal);
        unchanged.add(equal);
        continue;
      }
      const departure = equal ?? this.#findEdited(value.data);
      if (!departure) continue;
      const rivals = claims.get(departure) ?? [];
      rivals.push(value);
      claims.set(departure, rivals);
    }
    for (const [departure, [value, rival]] of claims) {
      if (value && !rival && !unchanged.has(departure)) matches.set(value, departure);
    }
    return matches;
  }

  /** Whether none of a departure's text has been given to another value. */
  isFree({ path, depth }: Departure): boolean {
    for (let up = 0; up <= depth; up += 1) {
      if (this.moved.has(path.slice(0, path.length - up))) return false;
    }
    return !this.holdersOfMoved.has(path);
  }

  #add(departure: Departure): void {
    const { path, data, depth } = departure;
    if (this.moved.has(path)) return;
    if (!this.holdersOfMoved.has(path)) {
      addTo(this.#byIdentity, identityOf(path.at(-1) as Key, data), departure);
      const leaves = leafTextsOf(data);
      this.#leaves.set(departure, leaves);
      for (const leaf of leaves) addTo(this.#byLeaf, leaf, departure);
    }
    if (depth === deepestSearch) return;
    // The scalars of a removed row are left out, or a new row could inherit their comments.
    for (const [key, member] of keyedMembers(data)) {
      if (hasMembers(member)) this.#add({ path: [...path, key], data: member, depth: depth + 1 });
    }
  }

  /** The departure that a record or list was made from, going by its name or else by its scalars. */
  #findEdited(data: Data): Departure | undefined {
    const name = ownNameOf(data);
    const namesake = name === undefined ? undefined : this.#byLeaf.get(name);
    if (namesake && isRecord(data) && ownNameOf(namesake.data) === name) {
      const keys = keyedMembers(namesake.data).map(([key]) => key);
      const kept = keys.filter((key) => Object.hasOwn(data, key));
      return kept.length * 2 > keys.length ? namesake : undefined;
    }

    const leaves = [...leafTextsOf(data)];
    const owners = new Set(leaves.map((leaf) => this.#byLeaf.get(leaf)));
    const alike = [...owners].filter((owner) => {
      if (!owner) return false;
      const storedLeaves = this.#leaves.get(owner) as Set<string>;
      const needed = Math.max(storedLeaves.size, leaves.length) / 2;
      if (storedLeaves.size <= needed || ownNameOf(owner.data) !== name) return false;
      return leaves.filter((leaf) => storedLeaves.has(leaf)).length > needed;
    });
    return alike.length === 1 ? (alike[0] ?? undefined) : undefined;
  }
}

/** Equal collections are the same value under any key. Equal scalars say too little for that. */
const identityOf = (key: Key, data: Data): string => (hasMembers(data) ? fingerprint(data) : keyedText(key, data));

function addTo(index: Index, text: string, departure: Departure): void {
  index.set(text, index.has(text) ? ambiguous : departure);
}
