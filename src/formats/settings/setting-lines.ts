import { type Data, type DataRecord, setKey } from '../core/data.js';
import { editLines, withoutFinalNewline } from '../core/line-edits.js';
import { keyFinder } from '../core/names.js';
import type { Body, NewChild, Node, SourceProblem } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';
import { childText, refuse, toRecord, toText } from '../core/text-value.js';

/** A name with a text value, on lines that people comment. */
export interface SettingNode extends Node {
  readonly value: string;
  /** Its whole lines. */
  readonly lines: Range;
  /** Where the comment lines that belong to it start; without any, where its lines start. */
  readonly commentStart: number;
  setValue(value: string): Splice[];
  /** The lines that go when it is removed or moved. Throws if they hold something else as well. */
  linesToRemove(isMove: boolean): Range;
}

/** What differs between the formats that keep a record as lines of settings. */
export interface SettingSyntax<Setting extends SettingNode> {
  readonly format: string;
  /** The lines of a new setting, in the style of its neighbour if it has one. */
  write(name: string, value: string, neighbour: Setting | undefined): string;
  /** The lines of a setting that was moved here, fitted to its neighbour. */
  fit?(lines: string, neighbour: Setting | undefined): string;
  /** A line that stands for a setting which is absent, and that gives way to it. */
  placeholderFor?(name: string): Range | undefined;
}

/** A record whose fields are settings. All other lines between them stay as they are. */
export class SettingLines<Setting extends SettingNode> implements Body {
  readonly format: string;
  readonly shape = 'record';
  #problems: readonly SourceProblem[] | undefined;

  /** @param firstOffset where a setting goes if there is none yet */
  constructor(
    private readonly source: Source,
    private readonly syntax: SettingSyntax<Setting>,
    readonly children: readonly Setting[],
    private readonly firstOffset: number,
    private readonly findProblems: () => readonly SourceProblem[],
  ) {
    this.format = syntax.format;
  }

  get problems(): readonly SourceProblem[] {
    this.#problems ??= this.findProblems();
    return this.#problems;
  }

  /** Of settings with one name, the last counts. */
  data(): DataRecord {
    const record: DataRecord = {};
    for (const { name, value } of this.children) setKey<Data>(record, name, value);
    return record;
  }

  normalise(data: Data): Record<string, string> {
    return textRecord(
      data,
      this.children.map(({ name }) => name),
      this.format,
    );
  }

  setData(data: Data): Splice[] {
    const { changes, removed, added } = this.plan(new Map(Object.entries(this.normalise(data))));
    return [...changes, ...editLines(this.source, removed, added)];
  }

  /** What gives the record these values. Lines are kept apart from splices, so that several plans can be joined. */
  plan(wanted: ReadonlyMap<string, string>): { changes: Splice[]; removed: Range[]; added: Map<number, string> } {
    const byName = new Map(this.children.map((setting) => [setting.name, setting]));
    const changes: Splice[] = [];
    const removed = this.children.filter(({ name }) => !wanted.has(name)).map((it) => it.linesToRemove(false));
    const added = new Map<number, string>();
    for (const [name, value] of wanted) {
      const setting = byName.get(name);
      if (setting) {
        if (setting.value !== value) changes.push(...setting.setValue(value));
        continue;
      }
      const placeholder = this.syntax.placeholderFor?.(name);
      if (placeholder) removed.push(placeholder);
      const offset = placeholder?.start ?? this.#offsetFor(this.children.length);
      addLines(added, offset, this.syntax.write(name, value, this.children.at(-1)));
    }
    return { changes, removed, added };
  }

  placeFor({ name }: NewChild): number {
    const placeholder = this.syntax.placeholderFor?.(name);
    if (!placeholder) return this.children.length;
    return this.children.findLastIndex(({ lines }) => lines.start < placeholder.start) + 1;
  }

  insert(index: number, children: readonly NewChild[], asked?: 'before' | 'after'): Splice[] {
    const neighbour = this.children[index - 1] ?? this.children[index];
    const text = children.map((child) => this.linesOf(child, neighbour)).join('\n');
    const placeholder = this.syntax.placeholderFor?.(children[0]?.name ?? '');
    const offset = placeholder && !asked ? placeholder.start : this.#offsetFor(index);
    return editLines(this.source, placeholder ? [placeholder] : [], new Map([[offset, text]]));
  }

  remove(indexes: readonly number[], isMove = false): Splice[] {
    const ranges = indexes.flatMap((index) => this.children[index]?.linesToRemove(isMove) ?? []);
    return editLines(this.source, ranges, new Map());
  }

  move(from: number, index: number): Splice[] {
    const lines = (this.children[from] as Setting).linesToRemove(true);
    return editLines(this.source, [lines], new Map([[this.#offsetFor(index), this.source.slice(lines)]]));
  }

  /** The lines of a new child: its own if it comes from this format, and otherwise new ones. */
  linesOf(child: NewChild, neighbour: Setting | undefined): string {
    const { format } = this;
    if (child.kind !== 'field') throw refuse(`Text in ${format} holds fields, and cannot hold a ${child.kind}.`);
    const value = childText(child, format);
    if (child.original?.format !== format) return this.syntax.write(child.name, value, neighbour);
    const lines = withoutFinalNewline(child.original.outer);
    return this.syntax.fit?.(lines, neighbour) ?? lines;
  }

  /** A new setting goes right after the one before it, so that a comment stays with the setting under it. */
  #offsetFor(index: number): number {
    return this.children[index - 1]?.lines.end ?? this.children[0]?.commentStart ?? this.firstOffset;
  }
}

/** A record as a text format stores it: every value is text, and `max_temp` means a stored `max temp`. */
export function textRecord(data: Data, storedNames: Iterable<string>, format: string): Record<string, string> {
  const findName = keyFinder(storedNames);
  const record: Record<string, string> = {};
  for (const [name, value] of Object.entries(toRecord(data, format))) {
    setKey(record, findName(name) ?? name, toText(value, format));
  }
  return record;
}

/** Notes lines for `editLines`, after any that are noted for the same offset. */
export function addLines(added: Map<number, string>, offset: number, lines: string): void {
  const earlier = added.get(offset);
  added.set(offset, earlier === undefined ? lines : `${earlier}\n${lines}`);
}

/**
 * A comment at the very top may be about the whole file. It belongs to the first item only if the second has one too.
 */
export function releaseFileComment(
  [first, second]: readonly { commentStart: number; readonly lines: Range }[],
  top: number,
): void {
  const isSecondCommented = second !== undefined && second.commentStart < second.lines.start;
  if (first?.commentStart === top && !isSecondCommented) first.commentStart = first.lines.start;
}
