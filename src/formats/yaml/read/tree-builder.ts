import type { CST, Pair, ParsedNode, Scalar, YAMLMap, YAMLSeq } from 'yaml';
import type { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { tooDeep } from '../../structured/rules.js';
import { columnOf, lineEnd, skipBlanks } from '../syntax/lines.js';
import { resolveScalar } from '../syntax/scalar-types.js';
import { mergeSources, resolved, type Slot, type Value, type YamlMember, type YamlStyle } from '../syntax/tree.js';
import type { AnchorResolver } from './anchor-resolver.js';
import { Unreadable, yamlLibrary } from './compose.js';

type Tokens = readonly CST.SourceToken[];
type ParsedPair = Pair<ParsedNode, ParsedNode | null>;
type Collection = YAMLMap.Parsed | YAMLSeq.Parsed;

const openers = new Set(['seq-item-ind', 'explicit-key-ind', 'map-value-ind', 'doc-start']);
const introducers = new Set(['anchor', 'tag', ...openers]);
const introduces = ({ type }: CST.SourceToken): boolean => introducers.has(type);
const holdsMember = ({ start, sep, value }: CST.CollectionItem): boolean => !!(value ?? sep) || start.some(introduces);

const scalarStyles: Record<Scalar.Type, YamlStyle> = {
  PLAIN: 'plain',
  QUOTE_SINGLE: 'single',
  QUOTE_DOUBLE: 'double',
  BLOCK_LITERAL: 'text',
  BLOCK_FOLDED: 'text',
};

const noMembers: readonly YamlMember[] = [];

/** A value that has no text, and nothing that introduces it. */
export const emptyValue = (slot: Slot, offset: number): Value => ({
  start: offset,
  end: offset,
  style: 'empty',
  shape: 'value',
  slot,
  after: undefined,
  opener: undefined,
  anchor: undefined,
  tag: undefined,
  scalar: null,
  target: undefined,
  members: noMembers,
});

/** A member of a block collection ends with the last line of its value, or with the comments indented below that. */
export function endOfBlockMember(source: Source, range: Range, value: Value): number {
  let end = lineEnd(source, value.end);
  for (let at = source.lineAt(end).next; at < range.end; ) {
    const first = skipBlanks(source, at);
    const line = source.lineAt(at);
    if (source.text[first] === '#' && first - at > value.slot.indent) end = line.end;
    else if (first < line.end) break;
    at = line.next;
  }
  return end;
}

/** Turns the library's nodes and tokens, which are large, into values with ranges in the page. */
export class TreeBuilder {
  readonly #yaml = yamlLibrary();
  #depth = 0;

  constructor(
    private readonly source: Source,
    private readonly range: Range,
    private readonly anchors: AnchorResolver,
  ) {}

  /**
   * @param before the tokens between the key, or the previous member, and the value
   * @param emptyAt where the value is if it has neither text nor anything to introduce it
   */
  value(node: ParsedNode | null, before: Tokens, slot: Slot, emptyAt: number): Value {
    const tag = before.find(({ type }) => type === 'tag');
    const anchor = before.find(({ type }) => type === 'anchor');
    const last = before.findLast(introduces);
    const opener = before.findLast(({ type }) => openers.has(type));
    const after = last && this.#rangeOf(last).end;
    const empty: Value = {
      ...emptyValue(slot, after ?? emptyAt),
      after,
      opener: opener && this.#rangeOf(opener).end,
      anchor: anchor && this.#rangeOf(anchor),
      tag: tag && this.#rangeOf(tag),
    };
    if (!node) return empty;
    return node.anchor ? this.anchors.define(node.anchor, () => this.#fill(empty, node)) : this.#fill(empty, node);
  }

  #fill(empty: Value, node: ParsedNode): Value {
    const start = this.range.start + node.range[0];
    const end = this.range.start + node.range[1];
    if (this.#yaml.isAlias(node)) {
      const target = this.anchors.resolve(node.source, start, this.#depth);
      return { ...empty, start, end, style: 'alias', shape: target?.shape ?? 'value', target };
    }
    if (!this.#yaml.isScalar(node)) return this.#collection({ ...empty, start, end }, node);
    const style = scalarStyles[node.type ?? 'PLAIN'];
    const scalar = resolveScalar(node.source, style === 'plain', node.tag);
    if (start === end) return { ...empty, scalar };
    return { ...empty, start, end: style === 'text' ? this.#beforeLineEnd(end) : end, style, scalar };
  }

  #collection(value: Value, node: Collection): Value {
    this.#depth += 1;
    if (this.#depth > this.source.nesting) throw new Unreadable(tooDeep(value.start, this.source.nesting));
    const shape = this.#yaml.isMap(node) ? 'record' : 'list';
    const items = this.#itemsOf(node);
    const indent = node.flow ? value.slot.indent : columnOf(this.source, this.#startOf(items[0]) ?? value.start);
    const blockKind = shape === 'record' ? 'key' : 'dash';
    const slot: Slot = { kind: node.flow ? 'flow' : blockKind, indent };
    const members = node.items.map((inner, index) => {
      const item = items[index] as CST.CollectionItem;
      return this.#yaml.isPair(inner) ? this.#field(inner as ParsedPair, item, slot) : this.#row(inner, item, slot);
    });
    this.#depth -= 1;
    if (node.flow && node.srcToken) return { ...value, style: 'flow', shape, members };
    const start = members[0]?.start ?? value.start;
    const end = members.at(-1)?.end ?? value.end;
    return { ...value, start, end, style: node.flow ? 'pair' : 'block', shape, members };
  }

  #itemsOf(node: Collection): CST.CollectionItem[] {
    if (this.#yaml.isMap(node)) return node.items.map((pair) => pair.srcToken as CST.CollectionItem);
    return (node.srcToken as { items: CST.CollectionItem[] }).items.filter(holdsMember);
  }

  #row(node: ParsedNode, item: CST.CollectionItem, slot: Slot): YamlMember {
    const isPair = this.#yaml.isMap(node) && !node.srcToken;
    const value = this.value(node, isPair ? [] : item.start, slot, this.range.start);
    const start = this.#startOf(item) ?? value.start;
    return { start, end: this.#endOf(value), name: '', key: undefined, value, merges: false };
  }

  #field(pair: ParsedPair, item: CST.CollectionItem, slot: Slot): YamlMember {
    const start = this.#startOf(item) ?? this.range.start;
    if (item.value && !pair.value) {
      // The library would drop this text and report nothing.
      const detail = 'The value of a ? key needs a colon before it. Add one, under the ?.';
      throw new Unreadable({ code: 'invalid', detail, offset: this.range.start + item.value.offset });
    }
    const key = this.anchors.inKey(() => this.value(pair.key, item.start, slot, start));
    const value = this.value(pair.value, item.sep ?? [], slot, key.end);
    const name = this.#nameOf(pair.key, key);
    const merges =
      name === '<<' && key.style === 'plain' && mergeSources(value).every(({ shape }) => shape === 'record');
    return { start, end: this.#endOf(value), name, key: { start: key.start, end: key.end }, value, merges };
  }

  /** A key is named by its text, whatever its type. */
  #nameOf(node: ParsedNode, key: Value): string {
    if (this.#yaml.isScalar(node)) return node.source;
    const { scalar } = resolved(key);
    return typeof scalar === 'string' ? scalar : this.source.slice(resolved(key)).replace(/\s+/g, ' ');
  }

  #startOf(item: CST.CollectionItem | undefined): number | undefined {
    const first = item?.start.find(introduces) ?? item?.key ?? item?.sep?.find(introduces) ?? item?.value;
    return first && this.range.start + first.offset;
  }

  #endOf(value: Value): number {
    return value.slot.kind === 'flow' ? value.end : endOfBlockMember(this.source, this.range, value);
  }

  #beforeLineEnd(end: number): number {
    return this.source.startsLine(end) ? end - this.source.eolAt(end - 1).length : end;
  }

  #rangeOf({ offset, source }: CST.SourceToken): Range {
    return { start: this.range.start + offset, end: this.range.start + offset + source.length };
  }
}
