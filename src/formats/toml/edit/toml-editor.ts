import { quote } from '../../../errors.js';
import { isFlatRecord, isRecord } from '../../core/data.js';
import { type Range, replace, type Splice } from '../../core/splice.js';
import { refuse } from '../../core/text-value.js';
import { withPageLineEnds } from '../../structured/line-ends.js';
import type { Draft } from '../print/draft.js';
import { DraftPrinter, type FieldPlace } from '../print/print-draft.js';
import { printTomlKey } from '../print/print-toml-scalar.js';
import { entryLines, type PrintedEntry, type PrintedField } from '../print/toml-excerpt.js';
import { beforeBlankLines, leadOf, startsWithHeader, stretchesOf } from '../read/entry-lines.js';
import {
  countMembersBefore,
  isBracketed,
  keyIn,
  shapeOf,
  type TomlDocument,
  type TomlEntry,
  type TomlValue,
} from '../read/tree.js';
import { type BracketChanges, spliceBrackets } from './bracket-changes.js';
import { gapBetweenTables, type NewLines, spliceLines } from './line-changes.js';
import {
  type AskedPlace,
  RecordLayout,
  type SectionSpot,
  sectionSpotAfter,
  sectionSpotBefore,
} from './record-layout.js';

/** Gathers changes to the values of one document, and makes their splices together, since their lines may touch. */
export class TomlEditor {
  readonly #printer: DraftPrinter;
  readonly #splices: Splice[] = [];
  readonly #removedLines: Range[] = [];
  readonly #newLines: NewLines[] = [];
  readonly #brackets = new Map<TomlValue, BracketChanges>();
  readonly #layouts = new Map<TomlValue, RecordLayout>();
  /** The pairs of each record that had no place for any. */
  readonly #firstPairs = new Map<TomlValue, NewLines>();
  #gap: string | undefined;

  constructor(readonly document: TomlDocument) {
    this.#printer = new DraftPrinter(document);
  }

  splices(): Splice[] {
    const { document } = this;
    const bracketed = [...this.#brackets].flatMap(([container, changes]) =>
      spliceBrackets(document, container, changes, this.#printer.padding),
    );
    const lines = spliceLines(document, this.#removedLines, this.#newLines);
    return withPageLineEnds(document.source, this.#splices.concat(bracketed)).concat(lines);
  }

  /** Renames a field in every key that names it. */
  rename(field: TomlValue, name: string): void {
    // Quotes that the old name did not need are a style, and are kept.
    const keepsQuotes = field.name === printTomlKey(field.name);
    for (const entry of field.entries) {
      const key = keyIn(entry, field);
      if (key) this.#splices.push(replace(key, printTomlKey(name, keepsQuotes ? this.document.source.slice(key) : '')));
    }
  }

  /** Puts a new value in the place of any but the root. */
  overwrite(value: TomlValue, draft: Draft): void {
    const parent = value.parent as TomlValue;
    if (value.text) {
      this.#splices.push(replace(value.text, this.#printer.value(draft, value)));
      return;
    }
    const index = parent.positions?.get(value.name) ?? parent.members.indexOf(value);
    this.remove(value);
    this.insert(parent, [{ ...draft, name: value.name }], { index });
  }

  /** @param isMove whether the comments above it go too */
  remove(value: TomlValue, isMove = false): void {
    for (const [index, { start, end, entries }] of stretchesOf(this.document, value).entries()) {
      const first = entries[0] as TomlEntry;
      const takesLead = isMove || index > 0;
      if (isBracketed(first)) {
        this.#changesIn(first.container).removed.set(first.index, takesLead);
        continue;
      }
      const from = takesLead ? leadOf(this.document, first) : start;
      this.#removedLines.push({ start: first.type === 'header' ? beforeBlankLines(this.document, from) : from, end });
    }
  }

  /** Removes all members. A value that only its members' entries imply is written anew, as an empty one. */
  empty(value: TomlValue, isMoved: (member: TomlValue) => boolean): void {
    for (const member of value.members) this.remove(member, isMoved(member));
    const { parent, name } = value;
    if (!parent || value.text || value.header) return;
    this.insert(parent, [{ name, data: value.form === 'rows' ? [] : {} }], { index: parent.positions?.get(name) ?? 0 });
  }

  /** @param place without one, each new member goes last among those of its form */
  insert(holder: TomlValue, drafts: readonly Draft[], place?: AskedPlace): void {
    const { members } = holder;
    if (shapeOf(holder) === 'record') {
      for (const draft of drafts) this.#insertField(holder, draft, place);
      return;
    }
    const index = place?.index ?? members.length;
    const model = members[index - 1] ?? members[0];
    if (holder.form === 'array') {
      for (const draft of drafts) this.#addBracketed(holder, index, this.#printer.element(draft, model));
      return;
    }
    const { document } = this;
    const spot = index > 0 ? sectionSpotAfter(document, model as TomlValue) : sectionSpotBefore(document, holder);
    const { path } = this.#layoutOf(holder);
    for (const draft of drafts) {
      if (!isRecord(draft.data)) throw holdsOnlyRecords(holder);
      this.#addSections(spot, this.#printer.section(draft, path, true, model));
    }
  }

  /** The position that a new field gets if no place is asked for. */
  placeFor(record: TomlValue, draft: Draft): number {
    const layout = this.#layoutOf(record);
    const { pairs } = this.#printField(record, draft, undefined);
    const { offset } = pairs.length > 0 ? layout.pairSpot() : layout.sectionSpot();
    return countMembersBefore(record, offset);
  }

  #insertField(record: TomlValue, draft: Draft, place: AskedPlace | undefined): void {
    const layout = this.#layoutOf(record);
    const { pairs, sections } = this.#printField(record, draft, place);
    if (sections.length > 0) this.#addSections(layout.sectionSpot(pairs.length > 0 ? undefined : place), sections);
    if (pairs.length === 0) return;

    if (place?.side && !layout.takesPairAt(place.index)) {
      throw refuse(`${quote(draft.name)} cannot go there: in TOML, plain values stand above the tables beside them.`);
    }
    const { offset, indent, index, container } = layout.pairSpot(place);
    if (container) {
      for (const pair of pairs) this.#addBracketed(container, index, pair);
      return;
    }
    const text = pairs.map((pair) => entryLines(pair, indent)).join('');
    if (layout.hasPlaceForPairs) {
      this.#newLines.push({ offset, role: 'pairs', text });
      return;
    }
    let opened = this.#firstPairs.get(record);
    if (!opened) {
      opened = record.parent
        ? { offset, role: 'leading', text: `[${layout.path}]\n` }
        : { offset, role: 'firstPairs', text: '' };
      this.#firstPairs.set(record, opened);
      this.#newLines.push(opened);
    }
    opened.text += text;
  }

  /**
   * A new table follows the form of the record's other tables. Where there are none, a flat one is
   * inline, except in the root.
   */
  #printField(record: TomlValue, draft: Draft, place: AskedPlace | undefined): PrintedField {
    const layout = this.#layoutOf(record);
    const next = place && record.members[place.index];
    const replaced = record.members[record.positions?.get(draft.name) ?? -1];
    const like = replaced ?? layout.lastTable;
    const prefersHeader = like ? startsWithHeader(like) : !record.parent || !isFlatRecord(draft.data);
    const isAfterHeader = place?.side !== undefined && !layout.takesPairAt(place.index);
    const wantsHeader = draft.stored || draft.lines !== undefined || prefersHeader || isAfterHeader;
    const isAheadOfPair = place?.side !== undefined && next !== undefined && !startsWithHeader(next);
    const fieldPlace: FieldPlace = {
      pairPrefix: layout.pairPrefix,
      headerPrefix: wantsHeader && !isAheadOfPair ? layout.headerPrefix : undefined,
      model: isAfterHeader ? undefined : layout.namesakeInOtherRow(draft.name),
      neighbour: layout.lastScalar,
    };
    return this.#printer.field(draft, fieldPlace);
  }

  #addSections(spot: SectionSpot, sections: readonly string[]): void {
    this.#gap ??= gapBetweenTables(this.document);
    this.#newLines.push({ ...spot, text: sections.join(this.#gap) });
  }

  #addBracketed(container: TomlValue, index: number, entry: PrintedEntry): void {
    const { added } = this.#changesIn(container);
    if (!added.has(index)) added.set(index, []);
    added.get(index)?.push(entry);
  }

  #changesIn(container: TomlValue): BracketChanges {
    const changes = this.#brackets.get(container) ?? { removed: new Map(), added: new Map() };
    this.#brackets.set(container, changes);
    return changes;
  }

  #layoutOf(value: TomlValue): RecordLayout {
    const layout = this.#layouts.get(value) ?? new RecordLayout(this.document, value);
    this.#layouts.set(value, layout);
    return layout;
  }
}

const holdsOnlyRecords = ({ name }: TomlValue): Error =>
  refuse(`${quote(name)} is an array of tables, so each of its rows is a record. Set the whole list to change that.`);
