import { type Data, type DataRecord, setKey } from '../../core/data.js';
import type { Range } from '../../core/splice.js';
import { isJoined, listLike } from '../../structured/joined-list.js';

/** Where a value is written: after a key, after a dash, as a document, or inside brackets. */
export interface Slot {
  readonly kind: 'key' | 'dash' | 'root' | 'flow';
  /** The value's lines must be indented further than this: the column of the nearest block key or dash. */
  readonly indent: number;
}

/**
 * `text` is a block scalar, `pair` is the record without braces in `[a: 1]`, and `stream` is the list of a file's
 * several documents.
 */
export type YamlStyle =
  'empty' | 'plain' | 'single' | 'double' | 'text' | 'alias' | 'block' | 'flow' | 'pair' | 'stream';

/** The range leaves out the value's anchor and tag. A block value ends with its last line, before the line end. */
export interface Value extends Range {
  readonly style: YamlStyle;
  /** An alias has the shape of its target. */
  readonly shape: 'record' | 'list' | 'value';
  readonly slot: Slot;
  /** The end of what introduces the value: its anchor or tag, or else its colon, dash or `---`. */
  readonly after: number | undefined;
  /** The end of its colon, dash or `---`. */
  readonly opener: number | undefined;
  readonly anchor: Range | undefined;
  readonly tag: Range | undefined;
  readonly scalar: Data;
  readonly target: Value | undefined;
  /** Those of a collection that spans several chunks are a `JoinedList`, unless one of them is a `<<`. */
  readonly members: readonly YamlMember[];
  /** The same value with offsets that count from the start of its chunk. Its data is read more cheaply. */
  readonly unmoved?: Value;
}

/** In a block collection, a member runs to the end of its last line and takes in the comments indented below it. */
export interface YamlMember extends Range {
  readonly name: string;
  readonly key: Range | undefined;
  readonly value: Value;
  /** Set on `<<`, when it holds records to inherit from. */
  readonly merges: boolean;
}

/** A member as data shows it, which may be inherited through `<<`. */
export interface YamlEntry {
  readonly name: string;
  readonly member: YamlMember;
  /** The collection in whose text the member stands, and its position there. */
  readonly holder: Value;
  readonly index: number;
  /** Its position among the collection's members, or that of the `<<` through which it is inherited. */
  readonly position: number;
  readonly inherited: boolean;
}

/** What a level adds to the indentation of a record, and of a list under a key. */
export interface YamlLayout {
  readonly step: number;
  readonly listStep: number;
}

export const resolved = (value: Value): Value => value.target ?? value;

/** The first or the last value inside nested block collections. */
export function leafOf(value: Value, position: 0 | -1): Value {
  const member = value.style === 'block' ? value.members.at(position) : undefined;
  return member ? leafOf(member.value, position) : value;
}

/** The records that a `<<` with this value names, the strongest first. */
export const mergeSources = (value: Value): Value[] =>
  value.shape === 'list' ? resolved(value).members.map((member) => member.value) : [value];

/**
 * The members, with each `<<` replaced by the keys that it brings. A key that overrides an inherited one stands in
 * its place, so that overriding a key moves no entry.
 */
export function yamlEntriesOf(value: Value): readonly YamlEntry[] {
  const holder = resolved(value);
  const { members } = holder;
  if (isJoined(members)) {
    return listLike(members, (index) => {
      const member = members[index] as YamlMember;
      return { name: member.name, member, holder, index, position: index, inherited: false };
    });
  }
  const entries: YamlEntry[] = [];
  const places = members.some((member) => member.merges) ? new Map<string, number>() : undefined;
  for (const [position, member] of members.entries()) {
    if (member.merges) {
      for (const entry of mergeSources(member.value).flatMap(countingEntries)) {
        if (places?.has(entry.name)) continue;
        places?.set(entry.name, entries.length);
        entries.push({ ...entry, position, inherited: true });
      }
      continue;
    }
    const overridden = places?.get(member.name);
    const place = overridden !== undefined && entries[overridden]?.inherited ? overridden : entries.length;
    entries[place] = { name: member.name, member, holder, index: position, position, inherited: false };
    places?.set(member.name, place);
  }
  return entries;
}

/** The keys that a record's `<<` brings, whether or not the record overrides them. */
export function inheritedNames({ members }: Value): Set<string> {
  if (isJoined(members)) return new Set();
  const sources = members.filter((member) => member.merges).flatMap((member) => mergeSources(member.value));
  return new Set(sources.flatMap(yamlEntriesOf).map(({ name }) => name));
}

/** The entries that count in data: of a repeated key, only the last. */
const countingEntries = (value: Value): YamlEntry[] => [
  ...new Map(yamlEntriesOf(value).map((entry) => [entry.name, entry])).values(),
];

export function dataOf(value: Value): Data {
  if (value.unmoved) return dataOf(value.unmoved);
  const { shape, scalar, members } = resolved(value);
  if (shape === 'value') return scalar;
  if (shape === 'list') return members.map((member) => dataOf(member.value));
  const record: DataRecord = {};
  for (const { name, member } of yamlEntriesOf(value)) setKey(record, name, dataOf(member.value));
  return record;
}
