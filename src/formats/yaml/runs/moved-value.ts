import type { Data } from '../../core/data.js';
import type { Range } from '../../core/splice.js';
import type { Slot, Value, YamlMember, YamlStyle } from '../syntax/tree.js';

const movedRange = (range: Range | undefined, by: number): Range | undefined =>
  range && { start: range.start + by, end: range.end + by };

export function movedMember({ start, end, name, key, value, merges }: YamlMember, by: number): YamlMember {
  return { start: start + by, end: end + by, name, key: movedRange(key, by), value: new MovedValue(value, by), merges };
}

/** A value of a run, at the run's place in a page. Its members are moved when they are first asked for. */
export class MovedValue implements Value {
  #members: readonly YamlMember[] | undefined;

  constructor(
    readonly unmoved: Value,
    private readonly by: number,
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

  /** A run has no aliases. */
  get target(): undefined {
    return undefined;
  }

  get members(): readonly YamlMember[] {
    this.#members ??= this.unmoved.members.map((member) => movedMember(member, this.by));
    return this.#members;
  }

  #moved(offset: number | undefined): number | undefined {
    return offset === undefined ? undefined : offset + this.by;
  }
}
