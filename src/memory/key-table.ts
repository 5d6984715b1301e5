/** The seed is random, so that keys cannot be chosen to collide. */
const seed = (Math.random() * 2 ** 32) | 0;

type Key = string | number;

const double = new Float64Array(1);
const quarters = new Uint16Array(double.buffer);

function mixed(hash: number, unit: number): number {
  const product = Math.imul(hash ^ unit, 0x5bd1e995);
  return product ^ (product >>> 15);
}

function hashOf(key: Key): number {
  let hash = seed;
  if (typeof key === 'string') {
    for (let offset = 0; offset < key.length; offset += 1) hash = mixed(hash, key.charCodeAt(offset));
    return hash;
  }
  // Adding 0 turns -0 into 0, which it equals.
  double[0] = key + 0;
  for (let offset = 0; offset < quarters.length; offset += 1) hash = mixed(hash, quarters[offset] as number);
  return hash;
}

/** The share of the slots that may be taken. */
const mostLoad = 0.75;
/** A table with more keys than this is likely to get all that it expects. */
const manyKeys = 40_000;

/**
 * Positions by key, as in a `Map`, at a fraction of its size. It stores only the hashes of the keys, and
 * asks for a key again when its hash fits.
 */
export class KeyTable {
  /** Each slot is two numbers: a hash, and its position plus 1, which is 0 in a free slot. */
  #slots = new Int32Array(2 * 4);
  #size = 0;
  /** How many keys there may come to be. Knowing that spares the garbage of growing in many steps. */
  expectedSize = 0;

  /** @param keyAt gives the key that was added with a position */
  constructor(private readonly keyAt: (position: number) => Key) {}

  get size(): number {
    return this.#size;
  }

  find(key: Key): number | undefined {
    return this.#positionIn(this.#slotFor(hashOf(key), key));
  }

  /**
   * Adds a key that is new. For one that is not, it changes nothing, and answers with the position that the key has.
   */
  add(key: Key, position: number): number | undefined {
    const hash = hashOf(key);
    const slot = this.#slotFor(hash, key);
    const earlier = this.#positionIn(slot);
    if (earlier !== undefined) return earlier;
    this.#slots[slot] = hash;
    this.#slots[slot + 1] = position + 1;
    this.#size += 1;
    if (this.#size > mostLoad * (this.#slots.length / 2)) this.#grow();
    return undefined;
  }

  #positionIn(slot: number): number | undefined {
    const stored = this.#slots[slot + 1];
    return stored ? stored - 1 : undefined;
  }

  /** The slot that holds a key, or else the first free one for its hash. */
  #slotFor(hash: number, key?: Key): number {
    const mask = this.#slots.length - 1;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const position = this.#positionIn(slot);
      if (position === undefined) return slot;
      if (key !== undefined && this.#slots[slot] === hash && this.keyAt(position) === key) return slot;
    }
  }

  #grow(): void {
    const old = this.#slots;
    const size = this.#size > manyKeys ? Math.max(this.#size, this.expectedSize) : this.#size;
    this.#slots = new Int32Array(2 * 2 ** Math.ceil(Math.log2(size / mostLoad)));
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      const slot = this.#slotFor(old[from] as number);
      this.#slots[slot] = old[from] as number;
      this.#slots[slot + 1] = old[from + 1] as number;
    }
  }
}
