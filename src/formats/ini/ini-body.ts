import { quote } from '../../errors.js';
import { type Data, type DataRecord, getKey, isRecord, setKey } from '../core/data.js';
import { editLines, withoutFinalNewline } from '../core/line-edits.js';
import { keyFinder } from '../core/names.js';
import type { Body, NewChild, SourceProblem } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';
import { refuse, toRecord, toText } from '../core/text-value.js';
import { addLines, type SettingLines, textRecord } from '../settings/setting-lines.js';
import { IniKey, type IniStyle, writeKey } from './ini-key.js';
import { checkSectionName, type IniSection, keyLines } from './ini-section.js';

interface IniParts {
  readonly top: SettingLines<IniKey>;
  readonly sections: readonly IniSection[];
  /** Sections of one name are read as one, as Python's configparser does when it is not strict. */
  readonly sectionsByName: ReadonlyMap<string, IniSection[]>;
}

/** A whole INI text: the keys above the first section, if there are any, and then the sections. */
export class IniBody implements Body {
  readonly format = 'ini';
  readonly shape = 'record';
  #parts: IniParts | undefined;
  #problems: readonly SourceProblem[] | undefined;

  constructor(
    private readonly source: Source,
    private readonly range: Range,
    private readonly style: IniStyle,
    readonly children: readonly (IniKey | IniSection)[],
    private readonly findProblems: (topKeys: readonly IniKey[], sections: readonly IniSection[]) => SourceProblem[],
  ) {}

  get problems(): readonly SourceProblem[] {
    this.#problems ??= this.findProblems(this.#top.children, this.#sections);
    return this.#problems;
  }

  get #top(): SettingLines<IniKey> {
    return this.#sorted().top;
  }

  get #sections(): readonly IniSection[] {
    return this.#sorted().sections;
  }

  get #sectionsByName(): ReadonlyMap<string, IniSection[]> {
    return this.#sorted().sectionsByName;
  }

  /** This makes every child, so it waits until the text is read or edited as a whole. */
  #sorted(): IniParts {
    if (this.#parts) return this.#parts;
    const topKeys: IniKey[] = [];
    const sections: IniSection[] = [];
    const sectionsByName = new Map<string, IniSection[]>();
    for (const child of this.children) {
      if (child instanceof IniKey) {
        topKeys.push(child);
        continue;
      }
      sections.push(child);
      const namesakes = sectionsByName.get(child.name);
      if (namesakes) namesakes.push(child);
      else sectionsByName.set(child.name, [child]);
    }
    const top = keyLines(this.source, this.style, topKeys, sections[0]?.commentStart ?? this.range.end, () => []);
    this.#parts = { top, sections, sectionsByName };
    return this.#parts;
  }

  data(): DataRecord {
    const record = this.#top.data();
    for (const name of this.#sectionsByName.keys()) {
      const values: DataRecord = {};
      for (const key of this.#keysOf(name)) setKey<Data>(values, key.name, key.value);
      setKey<Data>(record, name, values);
    }
    return record;
  }

  normalise(data: Data): DataRecord {
    const findName = keyFinder(this.children.map(({ name }) => name));
    const record: DataRecord = {};
    for (const [given, value] of Object.entries(toRecord(data, this.format))) {
      const name = findName(given) ?? given;
      const storedNames = this.#keysOf(name).map((key) => key.name);
      setKey<Data>(record, name, isRecord(value) ? textRecord(value, storedNames, 'ini') : toText(value, 'ini'));
    }
    return record;
  }

  setData(data: Data): Splice[] {
    const wanted = this.normalise(data);
    const topValues = new Map<string, string>();
    const newSections: string[] = [];
    for (const [name, value] of Object.entries(wanted)) {
      if (!isRecord(value)) topValues.set(name, String(value));
      else if (!this.#sectionsByName.has(name)) newSections.push(this.#writeSection(name, value));
    }
    const plans = [this.#planTop(topValues, wanted)];
    const gone = new Set<IniSection>();
    for (const [name, namesakes] of this.#sectionsByName) {
      const values = getKey(wanted, name);
      if (isRecord(values)) plans.push(...planSections(namesakes, values));
      else for (const section of namesakes) gone.add(section);
    }

    const added = new Map<number, string>();
    for (const plan of plans) for (const [offset, lines] of plan.added) addLines(added, offset, lines);
    if (newSections.length > 0) {
      const offset = this.#offsetForSection(this.#sections.length);
      const isFirst = offset === this.range.start || (gone.size > 0 && gone.size === this.#sections.length);
      const gap = isFirst && !added.has(offset) ? '' : this.#gap;
      addLines(added, offset, gap + newSections.join(`\n${this.#gap}`));
    }
    const removed = [...plans.flatMap((plan) => plan.removed), ...this.#linesOfSections(gone, false)];
    return [...plans.flatMap((plan) => plan.changes), ...editLines(this.source, removed, added)];
  }

  placeFor(child: NewChild): number {
    return this.#isSection(child) ? this.children.length : this.#top.children.length;
  }

  insert(index: number, children: readonly NewChild[]): Splice[] {
    const [child] = children as [NewChild];
    const topCount = this.#top.children.length;
    if (child.kind !== 'field') {
      throw refuse(`INI cannot hold a ${child.kind}. To add a [section], add a field whose data is a record.`);
    }
    if (!this.#isSection(child)) {
      if (index > topCount || (topCount === 0 && this.#sections.length > 0)) throw this.#needsSection(child.name);
      return this.#top.insert(index, children);
    }
    if (index < topCount) throw refuse('A section cannot stand above keys that are in no section.');
    const lines = children.map((section) => this.#linesOfNewSection(section)).join(`\n${this.#gap}`);
    return editLines(this.source, [], this.#placed(index - topCount, lines));
  }

  remove(indexes: readonly number[], isMove = false): Splice[] {
    const topCount = this.#top.children.length;
    const keys = indexes.flatMap((index) => this.#top.children[index]?.linesToRemove(isMove) ?? []);
    const sections = new Set(indexes.flatMap((index) => this.#sections[index - topCount] ?? []));
    return editLines(this.source, [...keys, ...this.#linesOfSections(sections, isMove)], new Map());
  }

  #keysOf(sectionName: string): IniKey[] {
    return this.#sectionsByName.get(sectionName)?.flatMap(({ keys }) => keys) ?? [];
  }

  /** Most readers refuse a key outside any section, so a page that has sections and no such key gets none. */
  #planTop(values: Map<string, string>, wanted: DataRecord): ReturnType<SettingLines<IniKey>['plan']> {
    const [name] = values.keys();
    const hasOnlySections = this.#top.children.length === 0 && this.#sections.length > 0;
    if (name !== undefined && hasOnlySections) throw this.#needsSection(name);
    // A key that a section of its name hides is not in the data, and stays.
    for (const key of this.#top.children) {
      if (this.#sectionsByName.has(key.name) && isRecord(getKey(wanted, key.name))) values.set(key.name, key.value);
    }
    return this.#top.plan(values);
  }

  #needsSection(name: string): Error {
    const example = `{${JSON.stringify(this.#sections[0]?.name ?? 'section')}: {${JSON.stringify(name)}: ...}}`;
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
    const [before, last] = this.#sections.slice(-2);
    const isPacked = last !== undefined && before?.end === last.commentStart;
    return isPacked && last.end === (last.keys.at(-1)?.lines.end ?? last.content.start) ? '' : '\n';
  }

  /** Where a section goes that is to have this position among the sections. */
  #offsetForSection(position: number): number {
    const { source, range } = this;
    const beside = this.#sections[position - 1]?.end ?? this.#sections[0]?.commentStart;
    if (beside !== undefined) return beside;
    const textEnd = range.start + source.slice(range).trimEnd().length;
    return textEnd === range.start ? range.start : source.lineAt(textEnd).next;
  }

  #placed(position: number, lines: string): Map<number, string> {
    const offset = this.#offsetForSection(position);
    if (position === 0 && this.#sections.length > 0) return new Map([[offset, `${lines}\n${this.#gap}`]]);
    return new Map([[offset, offset === this.range.start ? lines : this.#gap + lines]]);
  }

  /** A section goes with its comment, and with the blank lines after it or, at the end of the text, before it. */
  #linesOfSections(gone: ReadonlySet<IniSection>, isMove: boolean): Range[] {
    const lastKept = this.#sections.findLastIndex((section) => !gone.has(section));
    return this.#sections.flatMap((section, position) => {
      if (!gone.has(section)) return [];
      // A comment at the very top may be about the whole file, so it is never deleted.
      const { end } = section;
      const start = section.commentStart === this.range.start && !isMove ? section.lines.start : section.commentStart;
      if (position < lastKept) return [{ start, end: (this.#sections[position + 1] as IniSection).commentStart }];
      const previous = this.#sections[position - 1];
      return [{ start: previous?.end ?? start, end }];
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
