import { quote } from '../../../errors.js';
import { tooDeep } from '../../structured/rules.js';
import type { Value } from '../syntax/tree.js';
import { Unreadable } from './compose.js';

/** How many values the aliases of one text may add to its data. */
export const mostRepeatedValues = 1_000_000;

/** Long text counts as several values. */
const charactersPerValue = 32;

interface Extent {
  readonly size: number;
  readonly height: number;
}

/** Resolves aliases, and bounds the data that they stand for without building it. */
export class AnchorResolver {
  /** The anchors by name. An anchor has no `value` while that is still being read. */
  readonly #named = new Map<string, { value?: Value }>();
  readonly #extents = new Map<Value, Extent>();
  /** The anchors that were taken from the text above. */
  readonly borrowed = new Map<string, Value>();
  /** How many values the aliases add to the data. */
  repeated = 0;
  /** How many collections deep the data of an alias reaches. */
  deepest = 0;
  hasAliases = false;
  /** Set if a key is an alias, or has an anchor or an alias inside it. */
  concernsKey = false;
  #keyDepth = 0;

  /**
   * @param partial whether the text is part of a page, so that its aliases may refer to anchors outside it
   * @param above the anchors of the text above, if this one goes on with its document
   */
  constructor(
    private readonly nesting: number,
    private readonly partial: boolean,
    private readonly above?: ReadonlyMap<string, Value>,
  ) {}

  startDocument(): void {
    this.#named.clear();
  }

  /** The latest anchor of each name in the last document. */
  get defined(): Map<string, Value> {
    return new Map([...this.#named].map(([name, { value }]) => [name, value as Value]));
  }

  inKey(read: () => Value): Value {
    this.#keyDepth += 1;
    const key = read();
    this.#keyDepth -= 1;
    return key;
  }

  define(name: string, read: () => Value): Value {
    this.concernsKey ||= this.#keyDepth > 0;
    const anchor: { value?: Value } = {};
    this.#named.set(name, anchor);
    anchor.value = read();
    return anchor.value;
  }

  /** @param depth how many collections the alias is in */
  resolve(name: string, offset: number, depth: number): Value | undefined {
    this.hasAliases = true;
    this.concernsKey ||= this.#keyDepth > 0;
    const anchor = this.#named.get(name) ?? this.#borrow(name);
    if (!anchor) {
      if (this.partial) return undefined;
      const detail = `The alias ${quote(`*${name}`)} has no anchor above it. Define one, or quote the value if it is text.`;
      throw new Unreadable({ code: 'invalid', detail, offset });
    }
    if (!anchor.value) {
      const detail = `The alias ${quote(`*${name}`)} is inside its own anchor, so the data never ends. Remove it.`;
      throw new Unreadable({ code: 'too_large', detail, offset, limit: this.nesting });
    }
    const { size, height } = this.#measure(anchor.value);
    if (depth + height > this.nesting) throw new Unreadable(tooDeep(offset, this.nesting));
    this.deepest = Math.max(this.deepest, depth + height);
    this.repeated += size;
    if (this.repeated <= mostRepeatedValues) return anchor.value;
    const detail = `Aliases repeat more than ${mostRepeatedValues} values. Use fewer aliases inside anchored values.`;
    throw new Unreadable({ code: 'too_large', detail, offset, limit: mostRepeatedValues });
  }

  #borrow(name: string): { value: Value } | undefined {
    const value = this.above?.get(name);
    if (value) this.borrowed.set(name, value);
    return value && { value };
  }

  #measure(value: Value): Extent {
    if (value.target) return this.#measure(value.target);
    const known = this.#extents.get(value);
    if (known) return known;
    const characters = value.shape === 'value' ? value.end - value.start : 0;
    let size = 1 + characters / charactersPerValue;
    let height = 0;
    for (const member of value.members) {
      const inner = this.#measure(member.value);
      size += inner.size + member.name.length / charactersPerValue;
      height = Math.max(height, inner.height);
    }
    const extent = { size, height: value.shape === 'value' ? 0 : height + 1 };
    if (value.anchor) this.#extents.set(value, extent);
    return extent;
  }
}
