import type { Range } from '../../core/splice.js';
import { keyTextOf } from '../print/toml-excerpt.js';
import {
  beforeBlankLines,
  extentOfEntry,
  indentOf,
  leadOf,
  partsOf,
  sectionEndOf,
  startsWithHeader,
} from '../read/entry-lines.js';
import {
  countMembersBefore,
  firstEntryOf,
  isBracketed,
  keyIn,
  memberOf,
  type TomlDocument,
  type TomlEntry,
  type TomlValue,
} from '../read/tree.js';
import type { NewLines } from './line-changes.js';

/** A gap among the members of a collection. */
export interface AskedPlace {
  readonly index: number;
  /** Set if the caller named a neighbour, so that no other gap will do. */
  readonly side?: 'before' | 'after';
}

export type SectionSpot = Pick<NewLines, 'offset' | 'role'>;

interface PairSpot {
  readonly offset: number;
  readonly indent: string;
  /** The inline table that takes the pair, if any, and the pair's position among its entries. */
  readonly container?: TomlValue;
  readonly index: number;
}

/** Below the last table that holds any of the value. Comments that end the file stay with the table above them. */
export function sectionSpotAfter(document: TomlDocument, value: TomlValue): SectionSpot {
  const last = value.entries.at(-1);
  const lastHeader = document.root.contained.findLast(({ type }) => type === 'header');
  const isLastSection = !last || !lastHeader || lastHeader.index <= last.index;
  const offset = isLastSection ? beforeBlankLines(document, document.range.end) : sectionEndOf(document, last);
  return { offset, role: 'following' };
}

/** Above a value that starts with a header. */
export function sectionSpotBefore(document: TomlDocument, value: TomlValue): SectionSpot {
  return { offset: beforeBlankLines(document, leadOf(document, firstEntryOf(value))), role: 'leading' };
}

/** A new field takes its style from one of the members above it, up to this many. */
const mostModels = 200;

/** Where and how new fields can be written in one record. */
export class RecordLayout {
  /** The keys that lead to the record from the root, as they are written. */
  readonly path: string;
  /** What goes ahead of a field's key in a header. Between brackets no header can stand. */
  readonly headerPrefix: string | undefined;
  /** What goes ahead of a field's key in a pair, if the record is written as dotted keys. */
  readonly pairPrefix: string;
  readonly lastScalar: TomlValue | undefined;
  /** The last member that is a record or a list of records. */
  readonly lastTable: TomlValue | undefined;
  #end: SectionSpot | undefined;

  constructor(
    private readonly document: TomlDocument,
    private readonly record: TomlValue,
  ) {
    const keys: string[] = [];
    for (let step: TomlValue | undefined = record; step; step = step.parent) {
      const key = keyTextOf(document, step);
      if (key !== undefined) keys.unshift(key);
    }
    this.path = keys.join('.');
    const isInBrackets = record.form === 'inline' || (record.parent && isBracketed(firstEntryOf(record)));
    this.headerPrefix = isInBrackets ? undefined : keys.map((key) => `${key}.`).join('');

    const last = record.lastPair;
    const own = last && keyIn(last, record);
    this.pairPrefix = own ? `${document.source.text.slice((last.keys[0] as Range).start, own.end)}.` : '';
    const { members } = record;
    const modelsAbove = (end: number): TomlValue[] => members.slice(Math.max(end - mostModels, 0), end);
    const upToLastPair = modelsAbove(last ? countMembersBefore(record, last.end) : 0);
    this.lastScalar = upToLastPair.findLast(({ scalar }) => typeof scalar === 'string') ?? members.at(-1);
    this.lastTable = modelsAbove(members.length).findLast((member) => member.positions ?? member.members[0]?.positions);
  }

  /** False for a root without pairs, and for a table that only the headers inside it imply. */
  get hasPlaceForPairs(): boolean {
    return this.record.lastPair !== undefined || this.record.header !== undefined;
  }

  /** The field of this name in a row near the record, if that is a row. */
  namesakeInOtherRow(name: string): TomlValue | undefined {
    const { parent } = this.record;
    if (!parent || parent.positions) return undefined;
    const samples = [...parent.members.slice(0, 10), ...parent.members.slice(-10)];
    return samples.map((row) => memberOf(row, name)).findLast((field) => field !== undefined);
  }

  takesPairAt(index: number): boolean {
    const neighbours = [this.record.members[index - 1], this.record.members[index]];
    return index === 0 || neighbours.some((member) => member && !startsWithHeader(member));
  }

  pairSpot(place?: AskedPlace): PairSpot {
    const { document, record } = this;
    const beside = (pair: TomlEntry, side: 'before' | 'after'): PairSpot => ({
      offset: side === 'before' ? leadOf(document, pair) : extentOfEntry(document, pair).end,
      indent: indentOf(document, pair),
      container: isBracketed(pair) ? pair.container : undefined,
      index: pair.index + (side === 'before' ? 0 : 1),
    });
    const next = place && record.members[place.index];
    const previous = place?.side === 'after' ? record.members[place.index - 1] : undefined;
    if (previous?.text) return beside(firstEntryOf(previous), 'after');
    if (next && !startsWithHeader(next)) return beside(firstEntryOf(next), 'before');
    const last = record.lastPair;
    if (last) return beside(last, 'after');
    if (record.text) return { offset: record.text.start, indent: '', container: record, index: 0 };
    if (record.header) return { ...beside(record.header, 'after'), offset: sectionEndOf(document, record.header) };
    const [first] = record.members;
    const { offset } = first ? sectionSpotBefore(document, first) : this.sectionSpot();
    return { offset, indent: '', index: 0 };
  }

  sectionSpot(place?: AskedPlace): SectionSpot {
    const { document, record } = this;
    const next = place && record.members[place.index];
    const previous = place?.side === 'after' ? record.members[place.index - 1] : undefined;
    if (previous && partsOf(document, previous).length === 1) return sectionSpotAfter(document, previous);
    if (next && startsWithHeader(next)) return sectionSpotBefore(document, next);
    this.#end ??= sectionSpotAfter(document, record);
    return this.#end;
  }
}
