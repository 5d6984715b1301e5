import { bisect } from '../../../bisect.js';
import { type Data, type DataRecord, setKey } from '../../core/data.js';
import type { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';

/*
 * TOML's text is a flat list of entries, and its data is a tree. One table can be made of entries
 * from all over the file, so each value lists the entries that make it up.
 */

export type TomlVersion = '1.0' | '1.1';

export interface TomlDocument {
  readonly source: Source;
  readonly range: Range;
  /** The oldest version that reads the text. An edit brings no newer syntax into it. */
  readonly version: TomlVersion;
  readonly root: TomlValue;
  /** Where each comment starts, in ascending order. */
  readonly comments: readonly number[];
  /** Set if it holds one value that was cut from a page, so that all its comments are that value's. */
  readonly isExcerpt?: boolean;
}

/** A `[header]`, a `key = value` pair or an element of an array, without any comma or comment. */
export interface TomlEntry extends Range {
  readonly type: 'header' | 'pair' | 'element';
  /** The parts of its dotted key. */
  readonly keys: readonly Range[];
  /** The depth of the table from which its key starts. */
  readonly depth: number;
  /** The root, or the array or inline table between whose brackets it stands. */
  readonly container: TomlValue;
  /** Its position among the entries of its container. */
  readonly index: number;
}

/**
 * How a value is written. A `table` is the root, has a header, or is only implied by longer keys.
 * `rows` is an array of tables, with a `[[header]]` for each.
 */
export type TomlForm = 'scalar' | 'array' | 'inline' | 'table' | 'rows';

export interface TomlValue {
  readonly form: TomlForm;
  /** Empty for a member of a list. */
  readonly name: string;
  readonly parent: TomlValue | undefined;
  /** How many keys lead to it. */
  readonly depth: number;
  /** The entries that make it up, in page order. Those between its own brackets are not among them. */
  readonly entries: readonly TomlEntry[];
  /** The entries that it is the container of. */
  readonly contained: readonly TomlEntry[];
  /** In the order in which they first appear. */
  readonly members: readonly TomlValue[];
  /** The position of each member of a record. */
  readonly positions: Pick<ReadonlyMap<string, number>, 'get'> | undefined;
  /** The text of a scalar, an array or an inline table. */
  readonly text: Range | undefined;
  readonly scalar: Data;
  /** The header that opens this very table. */
  readonly header: TomlEntry | undefined;
  /** The last pair that gives a record a member directly, and not under the header of a table inside it. */
  readonly lastPair: TomlEntry | undefined;
  /** Set for a table that the dotted key of a pair leads through. */
  readonly isDotted: boolean;
  /** The same value as its chunk holds it, if one chunk has all of it. Its data is read more cheaply. */
  readonly unplaced?: TomlValue;
}

export function shapeOf({ form }: TomlValue): 'record' | 'list' | 'value' {
  if (form === 'scalar') return 'value';
  return form === 'array' || form === 'rows' ? 'list' : 'record';
}

export function tomlDataOf(value: TomlValue): Data {
  if (value.unplaced) return tomlDataOf(value.unplaced);
  if (value.form === 'scalar') return value.scalar;
  if (!value.positions) return value.members.map(tomlDataOf);
  const record: DataRecord = {};
  for (const member of value.members) setKey(record, member.name, tomlDataOf(member));
  return record;
}

export function memberOf(value: TomlValue, key: string | number): TomlValue | undefined {
  return value.members[typeof key === 'number' ? key : (value.positions?.get(key) ?? -1)];
}

/** Every value but the root has an entry. */
export const firstEntryOf = (value: TomlValue): TomlEntry => value.entries[0] as TomlEntry;

/** How many members of a collection first appear ahead of an offset. */
export const countMembersBefore = ({ members }: TomlValue, offset: number): number =>
  bisect(members.length, (index) => firstEntryOf(members[index] as TomlValue).start < offset);

export const isBracketed = ({ container }: TomlEntry): boolean => container.parent !== undefined;

/** The part of an entry's key that names the value. The pairs under the value's header have none. */
export const keyIn = (entry: TomlEntry, value: TomlValue): Range | undefined =>
  entry.keys[value.depth - entry.depth - 1];
