import { quote } from '../../errors.js';
import type { Steps } from '../core/chunks/steps.js';
import { type Data, type DataRecord, setKey, withKeyOrder } from '../core/data.js';
import { editLines, insertLines, removeLines, withoutFinalNewline } from '../core/line-edits.js';
import { keyFinder } from '../core/names.js';
import type { Body, NewChild, Node, SourceProblem } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';
import { childText, refuse, toRecord, toText } from '../core/text-value.js';
import { type ItemGrammar, ItemReader } from '../flat/item-reader.js';
import { isRowLine } from '../moin/cells.js';
import { rowRunAt } from '../moin/row-runs.js';
import { TableNode } from '../moin/table-node.js';
import { severalRecordsProblem } from '../settings/several-records.js';
import { Entry, writeEntry } from './entry.js';

/** Tells an entry from a line of markup or prose that happens to hold a `=`. */
const looksLikeName = (name: string): boolean =>
  /^[\p{L}\p{N}_$@.]/u.test(name) && !/:[ /]|\[\[|\{\{|''|[`<]/.test(name);

class Attributes implements Body {
  readonly format = 'tbattr';
  readonly shape = 'record';
  #entryList: readonly Entry[] | undefined;
  #problems: readonly SourceProblem[] | undefined;

  constructor(
    private readonly source: Source,
    private readonly range: Range,
    readonly children: readonly Node[],
    private readonly findProblems: () => readonly SourceProblem[],
  ) {}

  get problems(): readonly SourceProblem[] {
    this.#problems ??= this.findProblems();
    return this.#problems;
  }

  get #entries(): readonly Entry[] {
    this.#entryList ??= this.children.filter((child) => child instanceof Entry);
    return this.#entryList;
  }

  data(): DataRecord {
    const record: DataRecord = {};
    for (const { name, value } of this.#entries) setKey<Data>(record, name, value);
    return record;
  }

  normalise(data: Data): Record<string, string> {
    const findName = keyFinder(this.#entries.map((entry) => entry.name));
    const record: Record<string, string> = {};
    for (const [name, value] of Object.entries(toRecord(data, this.format))) {
      setKey(record, findName(name) ?? name, toText(value, this.format));
    }
    return withKeyOrder(record, Object.keys(toRecord(data, this.format)));
  }

  setData(data: Data): Splice[] {
    const wanted = new Map(Object.entries(this.normalise(data)));
    // Of entries with one name, the last counts.
    const entriesByName = new Map(this.#entries.map((entry) => [entry.name, entry]));
    const changes: Splice[] = [];
    const lines: string[] = [];
    for (const [name, value] of wanted) {
      const entry = entriesByName.get(name);
      if (!entry) lines.push(this.#write(name, value));
      else if (entry.value !== value) changes.push(...entry.setContent(value));
    }
    const removed = this.#entries.filter((entry) => !wanted.has(entry.name)).map((entry) => entry.outer);
    const added = new Map(lines.length ? [[this.#offsetFor(this.placeFor()), lines.join('\n')]] : []);
    return [...changes, ...editLines(this.source, removed, added)];
  }

  placeFor(): number {
    return this.children.findLastIndex((child) => child instanceof Entry) + 1;
  }

  insert(index: number, children: readonly NewChild[]): Splice[] {
    const lines = children.map((child) => {
      if (child.kind !== 'field') throw refuse(`tbattr holds fields, and cannot hold a ${child.kind}.`);
      if (child.original?.format === this.format) return withoutFinalNewline(child.original.outer);
      return this.#write(child.name, childText(child, this.format));
    });
    return [insertLines(this.source, this.#offsetFor(index), lines.join('\n'))];
  }

  remove(indexes: readonly number[], isMove = false): Splice[] {
    const ranges = indexes.flatMap((index) => {
      const child = this.children[index];
      return isMove && child instanceof Entry ? child.commented : (child?.outer ?? []);
    });
    return removeLines(this.source, ranges);
  }

  move(from: number, index: number): Splice[] {
    const entry = this.children[from];
    if (!(entry instanceof Entry)) throw refuse('Only the fields of tbattr can be moved.');
    const offset = this.#offsetFor(index === this.children.length ? this.placeFor() : index);
    return editLines(this.source, [entry.commented], new Map([[offset, entry.excerpt(true)]]));
  }

  /** A new entry goes right after the one before it, so that a comment stays with the entry under it. */
  #offsetFor(index: number): number {
    const previous = this.children[index - 1];
    if (previous) return previous.outer.end;
    const [first] = this.children;
    return first instanceof Entry ? first.commentStart : (first?.outer.start ?? this.range.end);
  }

  #write(name: string, value: string): string {
    return this.children.findLast((child) => child instanceof Entry)?.writeLike(name, value) ?? writeEntry(name, value);
  }
}

/** With `strict`, it gives up at the first line that is not an entry, a comment, a `||` row or blank. */
const grammarOf = (source: Source, range: Range, strict: boolean): ItemGrammar<Node, SourceProblem> => ({
  read(start, stopsAt) {
    const children: Node[] = [];
    const problems: SourceProblem[] = [];
    let commentStart: number | undefined;
    // A comment belongs to the entry below it, and a table takes in any rows that follow.
    const canStop = (): boolean => commentStart === undefined && !(children.at(-1) instanceof TableNode);
    let offset = start;
    while (offset < range.end && !(canStop() && stopsAt(offset))) {
      const line = source.lineAt(offset);
      const text = source.slice(source.trim(line));
      offset = line.next;
      if (text.startsWith('#') && !text.startsWith('#!')) {
        commentStart ??= line.start;
        continue;
      }
      const startWithComment = commentStart ?? line.start;
      commentStart = undefined;
      if (text === '' || text.startsWith('#!')) continue;

      if (isRowLine(source, line)) {
        const run = rowRunAt(source, line.start);
        const previous = children.at(-1);
        if (previous instanceof TableNode) previous.runs.push(run);
        else children.push(new TableNode(source, [run]));
        offset = run.end;
        continue;
      }

      const equals = text.indexOf('=');
      if (strict && (equals <= 0 || !looksLikeName(text.slice(0, equals)))) return undefined;
      if (equals <= 0) {
        problems.push({ code: 'invalid', detail: `${quote(text)} is not name=value.`, offset: line.start });
        continue;
      }
      const entry = new Entry(source, line, source.trim(line).start + equals, range.end);
      entry.commentStart = startWithComment;
      if (!entry.closed) {
        const detail = `The value of ${quote(entry.name)} has no closing """.`;
        problems.push({ code: 'invalid', detail, offset: entry.content.start - 3 });
      }
      children.push(entry);
      offset = entry.outer.end;
    }
    return { items: children, notes: problems, end: offset };
  },
});

const readers = { strict: new ItemReader<Node, SourceProblem>(), lenient: new ItemReader<Node, SourceProblem>() };

export const parseAttributesAhead = (source: Source, strict: boolean): Steps<boolean> =>
  readers[strict ? 'strict' : 'lenient'].readAhead(source, source.whole, grammarOf(source, source.whole, strict));

function parseLines(
  source: Source,
  range: Range,
  { strict, isPage, chunkLength }: { strict: boolean; isPage: boolean; chunkLength?: number },
): Body | undefined {
  const tree = readers[strict ? 'strict' : 'lenient'].read(
    source,
    range,
    grammarOf(source, range, strict),
    chunkLength,
  );
  if (!tree) return undefined;
  const { children, notes } = tree;

  // A comment at the very top may be about the whole file. It belongs to the first entry only if
  // the second has a comment too.
  const [first, second] = children;
  if (first instanceof Entry && first.commentStart === range.start && !second?.isAnnotated) {
    first.commentStart = first.outer.start;
  }
  return new Attributes(source, range, children, () => {
    const severalRecords = isPage && severalRecordsProblem(children.filter((child) => child instanceof Entry));
    return severalRecords ? [...notes(), severalRecords] : notes();
  });
}

/** A table's configuration may hold its rows as well, so `||` lines are a child table and no problem. */
export const parseAttributes = (source: Source, range: Range, isPage: boolean, chunkLength?: number): Body =>
  parseLines(source, range, { strict: false, isPage, chunkLength }) as Body;

/** Parses content only if every line of it plainly belongs to tbattr. */
export const detectAttributes = (source: Source, range: Range, isPage: boolean): Body | undefined =>
  parseLines(source, range, { strict: true, isPage });
