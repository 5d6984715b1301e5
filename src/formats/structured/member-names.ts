/*
 * The names of a long record are searched through their hashes. Those of a chunk are worked out once, and outlast every
 * edit elsewhere, while a map of all the names would have to be built anew after each.
 */

const namesByMembers = new WeakMap<object, readonly string[]>();
const hashesByNames = new WeakMap<readonly string[], Int32Array>();

/** The seed is random so that no page can be written to make its names collide. */
const seed = Math.floor(Math.random() * 2 ** 32);

/** FNV-1a, with its high bits folded into the low ones. It is never 0. */
function hashOf(name: string): number {
  let hash = seed;
  for (let at = 0; at < name.length; at += 1) hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
  return hash ^ (hash >>> 15) || 1;
}

function hashesOf(names: readonly string[]): Int32Array {
  let hashes = hashesByNames.get(names);
  if (!hashes) {
    hashes = Int32Array.from(names, hashOf);
    hashesByNames.set(names, hashes);
  }
  return hashes;
}

export function namesOf(members: readonly { readonly name: string }[]): readonly string[] {
  let names = namesByMembers.get(members);
  if (!names) {
    names = members.map(({ name }) => name);
    namesByMembers.set(members, names);
  }
  return names;
}

/** Lists of names, taken as one. */
export class NameSearch {
  readonly #hashes: readonly Int32Array[];

  constructor(private readonly lists: readonly (readonly string[])[]) {
    this.#hashes = lists.map(hashesOf);
  }

  indexesOf(name: string): number[] {
    const hash = hashOf(name);
    const found: number[] = [];
    let start = 0;
    this.#hashes.forEach((hashes, position) => {
      for (let at = 0; at < hashes.length; at += 1) {
        if (hashes[at] === hash && this.lists[position]?.[at] === name) found.push(start + at);
      }
      start += hashes.length;
    });
    return found;
  }

  /** Every name that is repeated. Among many such, there may be one that is not. */
  suspectedRepeats(): Set<string> {
    const count = this.#hashes.reduce((sum, { length }) => sum + length, 0);
    const seen = new Int32Array(2 ** Math.ceil(Math.log2(2 * count + 1)));
    const mask = seen.length - 1;
    const suspects = new Set<string>();
    this.#hashes.forEach((hashes, position) => {
      for (let at = 0; at < hashes.length; at += 1) {
        const hash = hashes[at] as number;
        let slot = hash & mask;
        while (seen[slot] !== 0 && seen[slot] !== hash) slot = (slot + 1) & mask;
        if (seen[slot] === hash) suspects.add(this.lists[position]?.[at] as string);
        seen[slot] = hash;
      }
    });
    // Two names can have one hash. Where there are many suspects, most are true repeats, and none is checked.
    return suspects.size > 10 ? suspects : new Set([...suspects].filter((name) => this.indexesOf(name).length > 1));
  }
}
