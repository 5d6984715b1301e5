import { quote, WikiError } from '../../errors.js';
import { type DataRecord, getKey, holds } from './data.js';
import type { FormatDefinition } from './format-definition.js';
import { editLines, replaceLines, withFinalNewline, withoutFinalNewline } from './line-edits.js';
import { foldName } from './names.js';
import { type Body, eachChild, type Node, type SourceProblem } from './node.js';
import { align } from './origins/align.js';
import type { Source } from './source.js';
import { applySplices, type Range, type Splice } from './splice.js';
import { refuse } from './text-value.js';

/** One record among several in a text. */
export interface Stanza {
  /** The position of its first field among the children of the whole text. */
  readonly fieldIndex: number;
  /** From the comment above its first field up to the next stanza. */
  readonly range: Range;
  /** Where its last field ends. */
  readonly fieldsEnd: number;
  readonly body: Body;
}

const commentLine = /^\s*#(?!!)/;

/** What is to become of each stanza, by position: new data, or null to remove it. */
export type StanzaChanges = ReadonlyMap<number, DataRecord | null>;

/** A text of settings, read as records that each begin with the same key. What stands above the first is in none. */
export class Stanzas {
  readonly list: readonly Stanza[];
  readonly #preamble: Body;

  /** @param definition a format that `holdsStanzas` */
  constructor(
    private readonly definition: FormatDefinition,
    private readonly source: Source,
    readonly startKey: string,
  ) {
    const parse = (range: Range): Body => definition.parse(source, range, undefined);
    const fields = [...eachChild(parse(source.whole).children)];
    const starts = fields.flatMap((field, index) => (this.isStartKey(field.name) ? [index] : []));
    const offsets = starts.map((index) => this.#commentStart(fields[index] as Node, fields[index - 1]));
    // A comment at the very top may be about the whole text. It is the first stanza's only if the second has one too.
    const [firstLine = 0, secondLine] = starts
      .slice(0, 2)
      .map((index) => source.lineStart((fields[index] as Node).outer.start));
    if (offsets[0] === 0 && offsets[1] === secondLine) offsets[0] = firstLine;
    this.#preamble = parse({ start: 0, end: offsets[0] ?? source.text.length });
    this.list = starts.map((fieldIndex, position) => {
      const range = { start: offsets[position] as number, end: offsets[position + 1] ?? source.text.length };
      const last = fields[(starts[position + 1] ?? fields.length) - 1] as Node;
      return { fieldIndex, range, fieldsEnd: source.lineAt(last.outer.end - 1).next, body: parse(range) };
    });
  }

  get problems(): SourceProblem[] {
    const problems = [this.#preamble, ...this.list.map(({ body }) => body)].flatMap((body) => body.problems);
    if (this.list.length > 0 || this.#preamble.children.length === 0) return problems;
    return [
      ...problems,
      { code: 'invalid', detail: `No line sets ${quote(this.startKey)}, so no record starts.`, offset: 0 },
    ];
  }

  isStartKey(name: string): boolean {
    return foldName(name) === foldName(this.startKey);
  }

  /** The text with some stanzas changed or removed, and new ones at its end. */
  changed(changes: StanzaChanges, added: readonly DataRecord[]): string {
    const expected: DataRecord[] = [];
    const splices: Splice[] = [];
    for (const [position, { body }] of this.list.entries()) {
      const data = changes.get(position);
      if (data === null) continue;
      expected.push(data ? this.#normalised(body, data) : (body.data() as DataRecord));
      if (data) splices.push(...body.setData(data));
    }
    // Stanzas are removed and added in steps of their own, as each step may touch the last line end.
    const remaining = this.#withText(applySplices(this.source.text, splices)).#without(changes);
    const blank = this.#parseAlone('');
    const newRecords = added.map((data) => this.#normalised(blank, data));
    return this.#verified(this.#appended(remaining, newRecords), [...expected, ...newRecords]);
  }

  /**
   * The text with these records in place of all. A stanza that is recognised among them takes its text to its new
   * place.
   * @throws WikiError `unrepresentable` if a comment or an expansion could be lost, or pass to another record
   */
  replaced(records: readonly DataRecord[]): string {
    const blank = this.#parseAlone('');
    const stored = this.list.map(({ body }) => this.#comparable(body.data() as DataRecord));
    const wanted = records.map((record) => this.#comparable(this.#normalised(blank, record)));
    const matches = align(stored, wanted, (position) => this.#hasOwnText(this.list[position] as Stanza));

    const keptCount = matches.findLastIndex((match) => match !== undefined) + 1;
    const isInOrder = matches.slice(0, keptCount).every((match) => match && !match.moved);
    if (!isInOrder)
      return this.#rearranged(
        records,
        matches.map((match) => match && this.list[match.index]),
      );
    const changes = new Map<number, DataRecord | null>(this.list.map((_, position) => [position, null]));
    for (const [position, match] of matches.entries()) {
      if (match) changes.set(match.index, records[position] as DataRecord);
    }
    return this.changed(changes, records.slice(keptCount));
  }

  /** The text with a key renamed in every stanza. Its lines keep their places. */
  renamed(name: string, to: string): string {
    const fields = this.list.flatMap(({ body }) => [...eachChild(body.children)]);
    const splices = fields.flatMap((field) => (field.name === name ? field.rename(to) : []));
    const expected = this.list.map(({ body }) =>
      Object.fromEntries(
        Object.entries(body.data() as DataRecord).map(([key, value]) => [key === name ? to : key, value]),
      ),
    );
    return this.#verified(applySplices(this.source.text, splices), expected);
  }

  /** A record as `align` is to see it. That knows a row by its `id`, which here is the start key. */
  #comparable(record: DataRecord): DataRecord {
    const entries = Object.entries(record);
    return Object.fromEntries(
      entries.map(([name, value]) => [this.isStartKey(name) ? 'id' : `.${foldName(name)}`, value]),
    );
  }

  /** Whether a stanza has text that its data does not show: a comment, a line that is no field, or an expansion. */
  #hasOwnText(stanza: Stanza): boolean {
    const { start, end } = this.#linesOf(stanza);
    let offset = start;
    for (const { outer, isAnnotated, hasExpansion } of eachChild(stanza.body.children)) {
      if (isAnnotated || hasExpansion || this.source.text.slice(offset, outer.start).trim() !== '') return true;
      offset = outer.end;
    }
    return this.source.text.slice(offset, end).trim() !== '';
  }

  /** The lines that move with a stanza: its comment, its fields, and what follows them without a blank line. */
  #linesOf({ range, fieldsEnd }: Stanza): Range {
    let end = fieldsEnd;
    while (end < range.end && !this.source.isBlank(this.source.lineAt(end))) end = this.source.lineAt(end).next;
    return { start: range.start, end };
  }

  /** @param origins for each record, the stanza that it is made from, if any */
  #rearranged(records: readonly DataRecord[], origins: readonly (Stanza | undefined)[]): string {
    const { source, list } = this;
    const gaps = list.slice(0, -1).map((stanza) => source.text.slice(this.#linesOf(stanza).end, stanza.range.end));
    const loose = gaps.find((gap) => gap.trim() !== '');
    if (loose !== undefined) {
      const cause = `${quote(loose.trim())} stands apart between two records, so it is unclear which it would move with.`;
      throw refuse(`${cause} Join it to one of them, or keep the order of the rows and add new ones last.`);
    }

    const expected: DataRecord[] = [];
    const texts = records.map((record, position) => {
      const origin = origins[position];
      const old = origin ? withFinalNewline(source.slice(this.#linesOf(origin))) : '';
      const body = this.#parseAlone(old);
      expected.push(this.#normalised(body, record));
      const lines = origin ? applySplices(old, body.setData(record)) : `${this.#write(record)}\n`;
      return position === 0 ? lines : (gaps[position - 1] ?? gaps.at(-1) ?? '\n') + lines;
    });
    const all = { start: (list[0] as Stanza).range.start, end: this.#linesOf(list.at(-1) as Stanza).end };
    const splices = replaceLines(source, all, withoutFinalNewline(texts.join('')));
    return this.#verified(applySplices(source.text, splices), expected);
  }

  #parseAlone(text: string): Body {
    const source = this.source.withText(text);
    return this.definition.parse(source, source.whole, undefined);
  }

  #withText(text: string): Stanzas {
    return text === this.source.text ? this : new Stanzas(this.definition, this.source.withText(text), this.startKey);
  }

  #without(changes: StanzaChanges): Source {
    const { source } = this;
    const lastKept = this.list.findLastIndex((_, position) => changes.get(position) !== null);
    const removed = this.list.flatMap((_, position) =>
      changes.get(position) === null ? [this.#linesToRemove(position, position > lastKept)] : [],
    );
    return source.withText(applySplices(source.text, editLines(source, removed, new Map())));
  }

  /** A stanza goes with its comment and the blank lines after it, or at the end of the text with those before it. */
  #linesToRemove(position: number, isAtEnd: boolean): Range {
    const { source } = this;
    const { range, fieldsEnd } = this.list[position] as Stanza;
    let { start } = range;
    let end = fieldsEnd;
    if (isAtEnd) {
      while (start > 0 && source.isBlank(this.#lineBefore(start))) start = this.#lineBefore(start).start;
    } else {
      while (end < range.end && source.isBlank(source.lineAt(end))) end = source.lineAt(end).next;
    }
    return { start, end };
  }

  /** New stanzas are written in the style of the last, with a blank line between them unless the last two have none. */
  #appended(source: Source, records: readonly DataRecord[]): string {
    if (records.length === 0) return source.text;
    const [before, last] = this.list.slice(-2);
    const gap = last && before?.fieldsEnd === last.range.start ? '' : '\n';
    const stanzas = records.map((record) => this.#write(record)).join(`\n${gap}`);
    const textEnd = source.text.trimEnd().length;
    const added = textEnd === 0 ? ([0, stanzas] as const) : ([source.lineAt(textEnd).next, gap + stanzas] as const);
    return applySplices(source.text, editLines(source, [], new Map([added])));
  }

  /** The lines that the format would add to the last stanza for these fields, with the start key first. */
  #write(record: DataRecord): string {
    const names = Object.keys(record).sort((a, b) => Number(this.isStartKey(b)) - Number(this.isStartKey(a)));
    const fields = names.map((name) => ({ kind: 'field', name, data: getKey(record, name) ?? '' }) as const);
    const { body = this.#preamble } = this.list.at(-1) ?? {};
    const lines = body.insert(body.children.length, fields).map(({ text }) => text);
    return withoutFinalNewline(lines.join('').replace(/^\r?\n/, ''));
  }

  #normalised(body: Body, data: DataRecord): DataRecord {
    if (!Object.keys(data).some((name) => this.isStartKey(name))) {
      const detail = `Each record here starts with ${quote(this.startKey)}, so it needs a value for that.`;
      throw new WikiError('invalid', detail, { field: this.startKey });
    }
    return (body.normalise?.(data) ?? data) as DataRecord;
  }

  /**
   * The item layer sees the text as one record, so it cannot tell whether each stanza reads back. That is checked here.
   */
  #verified(text: string, expected: DataRecord[]): string {
    const after = this.#withText(text);
    const records = after.list.map(({ body }) => body.data());
    if (holds(records, expected) && holds(after.#preamble.data(), this.#preamble.data())) return text;
    throw refuse(
      `${this.definition.label} cannot hold this change: the records would not read back as they were written.`,
    );
  }

  /** Where the comment lines right above a field start. */
  #commentStart(field: Node, previous: Node | undefined): number {
    const { source } = this;
    let start = source.lineStart(field.outer.start);
    while (start > (previous?.outer.end ?? 0) && commentLine.test(source.slice(this.#lineBefore(start)))) {
      start = this.#lineBefore(start).start;
    }
    return start;
  }

  #lineBefore(offset: number): Range {
    return this.source.lineAt(this.source.lineStart(offset - 1));
  }
}
