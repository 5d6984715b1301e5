import { quote } from '../../errors.js';
import { type Data, type DataRecord, getKey, isRecord, setKey } from '../core/data.js';
import { editLines, withoutFinalNewline } from '../core/line-edits.js';
import { keyFinder } from '../core/names.js';
import type { Body, NewChild, SourceProblem } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';
import { refuse, toRecord, toText } from '../core/text-value.js';
import { fieldFinder } from '../flat/members.js';
import { addLines, type SettingLines, textRecord } from '../settings/setting-lines.js';
import { type IniKey, type IniStyle, writeKey } from './ini-key.js';
import { checkSectionName, IniSection, keyLines } from './ini-section.js';

/** A whole INI text: the keys above the first section, if there are any, and then the sections. */
export class IniBody implements Body {
  readonly format = 'ini';
  readonly shape = 'record';
  #topKeys: SettingLines<IniKey> | undefined;
  #childrenNamed: ((name: string) => readonly (IniKey | IniSection)[]) | undefined;
  #problems: readonly SourceProblem[] | undefined;

  constructor(
    private readonly source: Source,
    private readonly range: Range,
    private readonly style: IniStyle,
    readonly children: readonly (IniKey | IniSection)[],
    private readonly findProblems: (topKeys: readonly IniKey[], sections: readonly IniSection[]) => SourceProblem[],
  ) {}

  get problems(): readonly SourceProblem[] {
    this.#problems ??= this.findProblems(this.#top.children, this.#allSections());
    return this.#problems;
  }

  get #topCount(): number {
    const firstSection = this.children.findIndex((child) => child instanceof IniSection);
    return firstSection < 0 ? this.children.length : firstSection;
  }

  get #top(): SettingLines<IniKey> {
    if (!this.#topKeys) {
      const keys = this.children.slice(0, this.#topCount) as IniKey[];
      const end = this.#sectionAt(keys.length)?.commentStart ?? this.range.end;
      this.#topKeys = keyLines(this.source, this.style, keys, end, () => []);
    }
    return this.#topKeys;
  }

  /** The child at this position, if it is a section. A long text makes only the children that are asked for. */
  #sectionAt(index: number): IniSection | undefined {
    const child = this.children[index];
    return child instanceof IniSection ? child : undefined;
  }

  #allSections(): IniSection[] {
    return this.children.slice(this.#topCount) as IniSection[];
  }

  /** Sections of one name are read as one, as Python's configparser does when it is not strict. */
  #sectionsByName(): Map<string, IniSection[]> {
    const sectionsByName = new Map<string, IniSection[]>();
    for (const section of this.#allSections()) {
      const namesakes = sectionsByName.get(section.name);
      if (namesakes) namesakes.push(section);
      else sectionsByName.set(section.name, [section]);
    }
    return sectionsByName;
  }

  data(): DataRecord {
    const record = this.#top.data();
    for (const [name, namesakes] of this.#sectionsByName()) {
      const values: DataRecord = {};
      for (const key of namesakes.flatMap(({ keys }) => keys)) setKey<Data>(values, key.name, key.value);
      setKey<Data>(record, name, values);
    }
    return record;
  }

  normalise(data: Data): DataRecord {
    this.#childrenNamed ??= fieldFinder(this.children);
    const record: DataRecord = {};
    for (const [given, value] of Object.entries(toRecord(data, this.format))) {
      const candidates = this.#childrenNamed(given);
      const name = keyFinder(candidates.map((child) => child.name))(given) ?? given;
      const storedNames = candidates
        .flatMap((child) => (child instanceof IniSection && child.name === name ? child.keys : []))
        .map((key) => key.name);
      setKey<Data>(record, name, isRecord(value) ? textRecord(value, storedNames, 'ini') : toText(value, 'ini'));
    }
    return record;
  }

  setData(data: Data): Splice[] {
    const wanted = this.normalise(data);
    const sectionsByName = this.#sectionsByName();
    const topValues = new Map<string, string>();
    const newSections: string[] = [];
    for (const [name, value] of Object.entries(wanted)) {
      if (!isRecord(value)) topValues.set(name, String(value));
      else if (!sectionsByName.has(name)) newSections.push(this.#writeSection(name, value));
    }
    const plans = [this.#planTop(topValues, wanted, sectionsByName)];
    const gone = new Set<IniSection>();
    for (const [name, namesakes] of sectionsByName) {
      const values = getKey(wanted, name);
      if (isRecord(values)) plans.push(...planSections(namesakes, values));
      else for (const section of namesakes) gone.add(section);
    }

    const added = new Map<number, string>();
    for (const plan of plans) for (const [offset, lines] of plan.added) addLines(added, offset, lines);
    if (newSections.length > 0) {
      const offset = this.#offsetForSection(this.children.length);
      const isFirst =
        offset === this.range.start || (gone.size > 0 && gone.size === this.children.length - this.#topCount);
      const gap = isFirst && !added.has(offset) ? '' : this.#gap;
      addLines(added, offset, gap + newSections.join(`\n${this.#gap}`));
    }
    const goneIndexes = this.children.flatMap((child, index) => (gone.has(child as IniSection) ? index : []));
    const removed = [...plans.flatMap((plan) => plan.removed), ...this.#linesOfSections(goneIndexes, false)];
    return [...plans.flatMap((plan) => plan.changes), ...editLines(this.source, removed, added)];
  }

  placeFor(child: NewChild): number {
    return this.#isSection(child) ? this.children.length : this.#topCount;
  }

  insert(index: number, children: readonly NewChild[]): Splice[] {
    const [child] = children as [NewChild];
    const topCount = this.#topCount;
    if (child.kind !== 'field') {
      throw refuse(`INI cannot hold a ${child.kind}. To add a [section], add a field whose data is a record.`);
    }
    if (!this.#isSection(child)) {
      if (index > topCount || this.#sectionAt(0)) throw this.#needsSection(child.name);
      return this.#top.insert(index, children);
    }
    if (index < topCount) throw refuse('A section cannot stand above keys that are in no section.');
    const lines = children.map((section) => this.#linesOfNewSection(section)).join(`\n${this.#gap}`);
    return editLines(this.source, [], this.#placed(index, lines));
  }

  remove(indexes: readonly number[], isMove = false): Splice[] {
    const topCount = this.#topCount;
    const keys = indexes.flatMap((index) =>
      index < topCount ? (this.children[index] as IniKey).linesToRemove(isMove) : [],
    );
    const sectionIndexes = indexes.filter((index) => index >= topCount);
    return editLines(this.source, [...keys, ...this.#linesOfSections(sectionIndexes, isMove)], new Map());
  }

  /** Most readers refuse a key outside any section, so a page that has sections and no such key gets none. */
  #planTop(
    values: Map<string, string>,
    wanted: DataRecord,
    sectionsByName: ReadonlyMap<string, unknown>,
  ): ReturnType<SettingLines<IniKey>['plan']> {
    const [name] = values.keys();
    if (name !== undefined && this.#sectionAt(0)) throw this.#needsSection(name);
    // A key that a section of its name hides is not in the data, and stays.
    for (const key of this.#top.children) {
      if (sectionsByName.has(key.name) && isRecord(getKey(wanted, key.name))) values.set(key.name, key.value);
    }
    return this.#top.plan(values);
  }

  #needsSection(name: string): Error {
    const example = `{${JSON.stringify(this.#sectionAt(this.#topCount)?.name ?? 'section')}: {${JSON.stringify(name)}: ...}}`;
    return refuse(`A value in INI belongs in a section, and ${quote(name)} would be in none. Write it as ${example}.`);
  }

  #isSection(child: NewChild): boolean {
    return 'data' in child && isRecord(child.data);
  }

  #linesOfNewSection(child: NewChild): string {
    if (child.original?.format === this.format) return withoutFinalNewline(child.original.outer);
    return this.#writeSection(child.name, toRecord('data' in child ? child.data : null, this.format));
  }

  #writeSection(name: string, values: DataRecord): string {
    const keys = Object.entries(values).map(([key, value]) => writeKey(key, toText(value, 'ini'), this.style));
    return [`[${checkSectionName(name)}]`, ...keys].join('\n');
  }

  /** What stands between sections: a blank line, unless the last two have none and no comment would join a header. */
  get #gap(): string {
    const [before, last] = [2, 1].map((fromEnd) => this.#sectionAt(this.children.length - fromEnd));
    const isPacked = last !== undefined && before?.end === last.commentStart;
    return isPacked && last.end === (last.keys.at(-1)?.lines.end ?? last.content.start) ? '' : '\n';
  }

  /** Where a section goes that is to have this position among the children. */
  #offsetForSection(index: number): number {
    const { source, range } = this;
    const beside = this.#sectionAt(index - 1)?.end ?? this.#sectionAt(index)?.commentStart;
    if (beside !== undefined) return beside;
    const textEnd = range.start + source.slice(range).trimEnd().length;
    return textEnd === range.start ? range.start : source.lineAt(textEnd).next;
  }

  #placed(index: number, lines: string): Map<number, string> {
    const offset = this.#offsetForSection(index);
    if (!this.#sectionAt(index - 1) && this.#sectionAt(index)) return new Map([[offset, `${lines}\n${this.#gap}`]]);
    return new Map([[offset, offset === this.range.start ? lines : this.#gap + lines]]);
  }

  /**
   * A section goes with its comment, and with the blank lines after it or, at the end of the text, before it.
   * @param indexes the ascending positions of the sections among the children
   */
  #linesOfSections(indexes: readonly number[], isMove: boolean): Range[] {
    return indexes.map((index, ordinal) => {
      const section = this.#sectionAt(index) as IniSection;
      // A comment at the very top may be about the whole file, so it is never deleted.
      const start = section.commentStart === this.range.start && !isMove ? section.lines.start : section.commentStart;
      const isAboveKeptOne = this.children.length - index > indexes.length - ordinal;
      if (isAboveKeptOne) return { start, end: (this.#sectionAt(index + 1) as IniSection).commentStart };
      return { start: this.#sectionAt(index - 1)?.end ?? start, end: section.end };
    });
  }
}

/** A value is written where it counts, which is the last section that has its key. New keys go into the last of all. */
function planSections(
  namesakes: readonly IniSection[],
  values: DataRecord,
): ReturnType<SettingLines<IniKey>['plan']>[] {
  const holders = new Map(namesakes.flatMap((section) => section.keys.map(({ name }) => [name, section] as const)));
  const wanted = new Map<IniSection, Map<string, string>>();
  for (const section of namesakes) {
    const staying = section.keys.filter(({ name }) => getKey(values, name) !== undefined);
    wanted.set(section, new Map(staying.map(({ name, value }) => [name, value])));
  }
  for (const [name, value] of Object.entries(values)) {
    wanted.get(holders.get(name) ?? (namesakes.at(-1) as IniSection))?.set(name, String(value));
  }
  return [...wanted].map(([section, own]) => section.body.plan(own));
}
