import type { Source } from '../source.js';
import type { Range } from '../splice.js';
import { defaultLayout, indentAfter, type Layout, layoutOf } from './layout.js';
import { type Member, scanMembers, skipSpaceBack } from './scan.js';

/** A valid value in a page. Its members and layout are worked out when first asked for. */
export class JsonValue implements Range {
  #members: readonly Member[] | undefined;
  #positions: Map<string, number> | undefined;
  #layout: Layout | undefined;

  /** @param indent that of the line on which the value starts */
  constructor(
    readonly source: Source,
    readonly start: number,
    readonly end: number,
    readonly indent: string,
    readonly parent?: JsonValue,
  ) {}

  get shape(): 'record' | 'list' | 'value' {
    const first = this.source.text[this.start];
    return first === '{' ? 'record' : first === '[' ? 'list' : 'value';
  }

  get members(): readonly Member[] {
    this.#members ??= scanMembers(this.source.text, this.start);
    return this.#members;
  }

  get layout(): Layout {
    this.#layout ??= layoutOf(this.source.text, this, this.indent, this.parent?.layout ?? defaultLayout);
    return this.#layout;
  }

  /** The position of a row, or of the member that counts for a key. */
  positionOf(key: string | number): number {
    if (typeof key === 'number') return key;
    this.#positions ??= new Map(this.members.map(({ name }, index) => [name, index]));
    return this.#positions.get(key) ?? -1;
  }

  valueAt(index: number): JsonValue {
    const { start, valueStart, end } = this.members[index] as Member;
    const { text } = this.source;
    const indent = indentAfter(text.slice(skipSpaceBack(text, start), start)) ?? this.indent;
    return new JsonValue(this.source, valueStart, end, indent, this);
  }
}
