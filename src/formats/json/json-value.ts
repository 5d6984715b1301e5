import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { membersInChunks } from './json-chunks.js';
import type { JsonDocument } from './json-document.js';
import { defaultLayout, indentAfter, type JsonLayout, layoutOf } from './json-layout.js';
import { type JsonMember, scanMembers, skipSpaceBack } from './scan-members.js';

/** A valid value in a page. Its members and layout are worked out when first asked for. */
export class JsonValue implements Range {
  #members: readonly JsonMember[] | undefined;
  #positions: Map<string, number> | undefined;
  #layout: JsonLayout | undefined;

  /** @param indent the indentation of the line on which the value starts */
  constructor(
    readonly document: JsonDocument,
    readonly start: number,
    readonly end: number,
    readonly indent: string,
    readonly parent?: JsonValue,
  ) {}

  get source(): Source {
    return this.document.source;
  }

  get shape(): 'record' | 'list' | 'value' {
    const first = this.document.code[this.start];
    if (first === '{') return 'record';
    return first === '[' ? 'list' : 'value';
  }

  get members(): readonly JsonMember[] {
    const { code, chunks } = this.document;
    if (!this.#members && chunks && this.shape !== 'value')
      this.#members = membersInChunks(code, chunks, this, this.#depth);
    this.#members ??= scanMembers(code, this.start);
    return this.#members;
  }

  get #depth(): number {
    return this.parent ? this.parent.#depth + 1 : 1;
  }

  get layout(): JsonLayout {
    this.#layout ??= layoutOf(this.document.code, this, this.indent, this.parent?.layout ?? defaultLayout);
    return this.#layout;
  }

  /** The position of a row, or of the member that counts for a key. */
  positionOf(key: string | number): number {
    if (typeof key === 'number') return key;
    this.#positions ??= new Map(this.members.map(({ name }, index) => [name, index]));
    return this.#positions.get(key) ?? -1;
  }

  valueAt(index: number): JsonValue {
    this.source.noteUse();
    const { start, valueStart, end } = this.members[index] as JsonMember;
    const { code } = this.document;
    const indent = indentAfter(code.slice(skipSpaceBack(code, start), start)) ?? this.indent;
    return new JsonValue(this.document, valueStart, end, indent, this);
  }
}
