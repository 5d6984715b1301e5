import { quote } from '../../errors.js';
import { type Data, type DataRecord, setKey } from '../core/data.js';
import { editLines, insertLines, removeLines, withoutFinalNewline } from '../core/line-edits.js';
import { keyFinder } from '../core/names.js';
import type { Body, Codec, NewChild, Node, SourceProblem } from '../core/node.js';
import type { Source } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';
import { childText, refuse, toRecord, toText } from '../core/text-value.js';
import { isRowLine } from '../moin/cells.js';
import { rowRunAt } from '../moin/row-runs.js';
import { TableNode } from '../moin/table-node.js';
import { Entry, writeEntry } from './entry.js';

/** Tells an entry from a line of markup or prose that happens to hold a `=`. */
const looksLikeName = (name: string): boolean =>
  /^[\p{L}\p{N}_$@.]/u.test(name) && !/:[ /]|\[\[|\{\{|''|[`<]/.test(name);

class Attributes implements Body {
  readonly format = 'tbattr';
  readonly shape = 'record';
  readonly #entries: readonly Entry[];

  constructor(
    private readonly source: Source,
    private readonly range: Range,
    readonly children: readonly Node[],
    readonly problems: readonly SourceProblem[],
  ) {
    this.#entries = children.filter((child) => child instanceof Entry);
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
    return record;
  }

  setData(data: Data): Splice[] {
    const wanted = new Map(Object.entries(this.normalise(data)));
    const counted = new Map(this.#entries.map((entry) => [entry.name, entry]));
    const changes: Splice[] = [];
    const lines: string[] = [];
    for (const [name, value] of wanted) {
      const entry = counted.get(name);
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

  remove(indexes: readonly number[]): Splice[] {
    return removeLines(
      this.source,
      indexes.flatMap((index) => this.children[index]?.outer ?? []),
    );
  }

  /** Right after the entry before, so that a comment stays with the entry under it. */
  #offsetFor(index: number): number {
    return this.children[index - 1]?.outer.end ?? this.children[0]?.outer.start ?? this.range.end;
  }

  #write(name: string, value: string): string {
    return this.#entries.at(-1)?.writeLike(name, value) ?? writeEntry(name, value);
  }
}

/** With `strict`, gives up at the first line that is not an entry, a comment, a `||` row or blank. */
function scan(source: Source, range: Range, strict: boolean): Body | undefined {
  const children: Node[] = [];
  const problems: SourceProblem[] = [];
  for (let at = range.start; at < range.end; ) {
    const line = source.lineAt(at);
    const text = source.slice(source.trim(line));
    at = line.next;
    if (text === '' || text.startsWith('#')) continue;
    if (isRowLine(source, line)) {
      const [run, last] = [rowRunAt(source, line.start), children.at(-1)];
      if (last instanceof TableNode) last.runs.push(run);
      else children.push(new TableNode(source, [run]));
      at = run.end;
      continue;
    }
    const equals = text.indexOf('=');
    if (strict && (equals <= 0 || !looksLikeName(text.slice(0, equals)))) return undefined;
    if (equals <= 0) {
      problems.push({ code: 'invalid', detail: `${quote(text)} is not name=value.`, offset: line.start });
      continue;
    }
    const entry = new Entry(source, line, source.trim(line).start + equals, range.end);
    if (!entry.closed) {
      const detail = `The value of ${quote(entry.name)} has no closing """.`;
      problems.push({ code: 'invalid', detail, offset: entry.content.start - 3 });
    }
    children.push(entry);
    at = entry.outer.end;
  }
  return new Attributes(source, range, children, problems);
}

/** A table's configuration may hold its rows as well, so `||` lines are a child table and no problem. */
export const parseAttributes: Codec = (source, range) => scan(source, range, false) as Body;

export const detectAttributes = (source: Source, range: Range): Body | undefined => scan(source, range, true);
