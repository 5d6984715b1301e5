import { type Data, type DataRecord, setKey } from '../core/data.js';
import { editLines, replaceLines, withFinalNewline, withoutFinalNewline } from '../core/line-edits.js';
import { distinctNames, keyFinder, underscored } from '../core/names.js';
import { eachChild, type Node } from '../core/node.js';
import { type Source, withLf } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';
import { toRecord, toText } from '../core/text-value.js';
import { wikiDialectOf } from '../core/wiki-dialect.js';
import { flattenSections } from '../flat/members.js';
import { Definition, writeDefinition } from './definition.js';
import { followsBlankLine, removalRange, spaceSections, writeSection } from './section-spacing.js';

interface Field {
  readonly key: string;
  readonly node: Node;
  /** A definition's value, or the whole lines of a section's. */
  readonly value: Range;
}

/** Markup read as one record (tbwikidb): its fields are its definitions and its level-1 sections. */
export class MarkupRecord {
  readonly #fields: readonly Field[];

  constructor(
    private readonly source: Source,
    private readonly range: Range,
    private readonly children: readonly Node[],
  ) {
    const nodes = flattenSections(children).filter((node) => node.kind === 'field' || node.level === 1);
    const titles = distinctNames(nodes.filter((node) => node.level).map((node) => node.name)).values();
    this.#fields = nodes.map((node) =>
      node.level
        ? { key: titles.next().value ?? node.name, node, value: valueLines(source, node) }
        : { key: node.name, node, value: node.content },
    );
  }

  data(): DataRecord {
    const record: DataRecord = {};
    for (const field of this.#fields) setKey<Data>(record, field.key, this.#read(field));
    return record;
  }

  normalise(data: Data): DataRecord {
    const record: DataRecord = {};
    for (const [key, { value }] of this.#wanted(data)) setKey<Data>(record, key, value);
    return record;
  }

  setData(data: Data): Splice[] {
    const wanted = this.#wanted(data);
    // Of fields with one key, the last counts.
    const fieldsByKey = new Map(this.#fields.map((field) => [field.key, field]));
    const changes: Splice[] = [];
    const removed: Range[] = [];
    let rewrittenTo = 0;
    for (const field of this.#fields) {
      const value = wanted.get(field.key)?.value;
      // A definition inside a section that is rewritten is written with that section, if at all.
      if (field.node.outer.start < rewrittenTo) continue;
      if (value === undefined) {
        removed.push(removalRange(this.source, this.range, field.node));
        rewrittenTo = field.node.outer.end;
      } else if (fieldsByKey.get(field.key) === field && value !== this.#read(field)) {
        const isSection = field.node.kind === 'section';
        const splices = isSection ? replaceLines(this.source, field.value, value) : field.node.setContent(value);
        changes.push(...splices);
        rewrittenTo = field.value.end;
      }
    }
    const added = [...wanted].filter(([key]) => !fieldsByKey.has(key)).map(([, field]) => field);
    return [...changes, ...editLines(this.source, removed, this.#additions(added))];
  }

  #read({ value }: Field): string {
    return withLf(withoutFinalNewline(this.source.slice(value)));
  }

  /** The fields of `data`, each by the key under which it will read back. */
  #wanted(data: Data): Map<string, { label: string; value: string }> {
    const findKey = keyFinder(this.#fields.map((field) => field.key));
    return new Map(
      Object.entries(toRecord(data, 'tbwikidb')).map(([label, data]) => {
        const value = toText(data, 'tbwikidb');
        // A value of several lines becomes a section, whose key keeps its spaces.
        const newKey = value.includes('\n') ? label : underscored(label);
        return [findKey(label) ?? newKey, { label, value }];
      }),
    );
  }

  /** One-line fields join the first run of definitions; the others become sections at the end. */
  #additions(fields: readonly { label: string; value: string }[]): Map<number, string> {
    const additions = new Map<number, string>();
    const model = this.#endOfFirstRun();
    const definitions = fields
      .filter(({ value }) => !value.includes('\n'))
      .map(({ label, value }) => model?.writeLike(label, value) ?? writeDefinition(label, value));
    // MoinMoin's instruction lines count only at the top of the page.
    const top = Math.max(this.range.start, wikiDialectOf(this.source).start);
    if (definitions.length) additions.set(model?.outer.end ?? top, definitions.join('\n'));

    const sections = fields
      .filter(({ value }) => value.includes('\n'))
      .map(({ label, value }) => writeSection(label, 1, value));
    if (sections.length) {
      const { end } = this.range;
      const earlier = withFinalNewline(additions.get(end) ?? '');
      const text = spaceSections(this.source, this.range, this.children, end, sections);
      additions.set(end, earlier + (earlier && !text.startsWith('\n') ? '\n' : '') + text);
    }
    return additions;
  }

  /** The last of the definitions that directly follow the first one. */
  #endOfFirstRun(): Definition | undefined {
    let last: Definition | undefined;
    for (const { node } of this.#fields) {
      if (!(node instanceof Definition)) continue;
      if (last && last.outer.end !== node.outer.start) break;
      last = node;
    }
    return last;
  }
}

/**
 * A section's value: its body less the blank lines around it. Definitions that end it, after a blank line, stand
 * after the section rather than in it, so that setting the value leaves them alone.
 */
function valueLines(source: Source, section: Node): Range {
  const { content } = section;
  let { start, end } = content;
  const nodes = flattenSections(eachChild(section.body.children));
  let runStart = end;
  while (nodes.at(-1)?.kind === 'field' && nodes.at(-1)?.outer.end === runStart) {
    runStart = (nodes.pop() as Node).outer.start;
  }
  if (runStart < end && followsBlankLine(source, runStart)) end = runStart;
  while (end > start && followsBlankLine(source, end)) end = source.lineStart(end - 1);
  while (start < end && source.isBlank(source.lineAt(start))) start = source.lineAt(start).next;
  return { start, end };
}

/** A section's value less its definitions, which are fields of their own and may change without it. */
export function withoutDefinitions(like: Source, value: string): string {
  const source = like.withText(value);
  const lines = [...source.lines(source.whole)].filter((line) => !Definition.read(source, line));
  return lines
    .map((line) => source.slice(line))
    .join('\n')
    .trim();
}
