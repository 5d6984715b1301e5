import type { Data } from '../../core/data.js';
import type { Range } from '../../core/splice.js';
import type { Slot, Value, YamlMember, YamlStyle } from '../syntax/tree.js';
import type { YamlChunk } from './yaml-chunks.js';

const movedRange = (range: Range | undefined, by: number): Range | undefined =>
  range && { start: range.start + by, end: range.end + by };

/** Moves the values of chunks to their places in one page. */
export class Placement {
  /** An anchored value is reached through its aliases too, and must be the same object either way. */
  readonly #anchored = new Map<Value, Value>();

  constructor(chunks: readonly YamlChunk[]) {
    for (const { start, parsed } of chunks) {
      for (const value of parsed.anchored) this.#anchored.set(value, new MovedValue(value, start, this));
    }
  }

  get anchored(): Value[] {
    return [...this.#anchored.values()];
  }

  targetOf({ target }: Value): Value | undefined {
    return target && this.#anchored.get(target);
  }

  member({ start, end, name, key, value, merges }: YamlMember, by: number): YamlMember {
    const moved = (value.anchor && this.#anchored.get(value)) ?? new MovedValue(value, by, this);
    return { start: start + by, end: end + by, name, key: movedRange(key, by), value: moved, merges };
  }
}

/** A value of a chunk, at the chunk's place in a page. Its members are moved when they are first asked for. */
class MovedValue implements Value {
  #members: readonly YamlMember[] | undefined;

  constructor(
    readonly unmoved: Value,
    private readonly by: number,
    private readonly placement: Placement,
  ) {}

  get start(): number {
    return this.unmoved.start + this.by;
  }

  get end(): number {
    return this.unmoved.end + this.by;
  }

  get style(): YamlStyle {
    return this.unmoved.style;
  }

  get shape(): Value['shape'] {
    return this.unmoved.shape;
  }

  get slot(): Slot {
    return this.unmoved.slot;
  }

  get after(): number | undefined {
    return this.#moved(this.unmoved.after);
  }

  get opener(): number | undefined {
    return this.#moved(this.unmoved.opener);
  }

  get anchor(): Range | undefined {
    return movedRange(this.unmoved.anchor, this.by);
  }

  get tag(): Range | undefined {
    return movedRange(this.unmoved.tag, this.by);
  }

  get scalar(): Data {
    return this.unmoved.scalar;
  }

  get target(): Value | undefined {
    return this.placement.targetOf(this.unmoved);
  }

  get members(): readonly YamlMember[] {
    this.#members ??= this.unmoved.members.map((member) => this.placement.member(member, this.by));
    return this.#members;
  }

  #moved(offset: number | undefined): number | undefined {
    return offset === undefined ? undefined : offset + this.by;
  }
}
