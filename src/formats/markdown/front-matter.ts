import { WikiError } from '../../errors.js';
import { type DataRecord, isRecord } from '../core/data.js';
import { removeLines, withFinalNewline } from '../core/line-edits.js';
import { type Body, eachChild, type NewChild, type Node, type SourceProblem } from '../core/node.js';
import type { Origins } from '../core/origins/origins.js';
import type { Source } from '../core/source.js';
import { applySplices, insertAt, type Range, type Splice } from '../core/splice.js';
import { refuse } from '../core/text-value.js';
import { parseYamlBody } from '../yaml/yaml-body.js';

const openingLine = /^---[ \t]*\r?\n/;
const tomlOpeningLine = /^\+\+\+[ \t]*\r?\n/;
const closingLine = /^(?:---|\.\.\.)[ \t]*$/;

/** The YAML record between two `---` lines at the top of a page. A page without one has an empty front matter. */
export class FrontMatter {
  readonly fields: readonly Node[];

  /**
   * @param end where the Markdown starts, after the closing line
   * @param content the lines between the two markers
   */
  private constructor(
    private readonly source: Source,
    readonly end: number,
    private readonly content: Range,
    /** What the YAML codec makes of the content. It is absent until the page has front matter. */
    readonly yaml: Body | undefined,
  ) {
    this.fields = yaml ? [...eachChild(yaml.children)] : [];
  }

  static read(source: Source): FrontMatter {
    const start = openingLine.exec(source.text)?.[0].length;
    for (const line of start === undefined ? [] : source.lines({ start, end: source.text.length })) {
      if (!closingLine.test(source.slice(line))) continue;
      const content = { start: start as number, end: line.start };
      const yaml = parseYamlBody(source, content);
      // Prose between two horizontal rules is no front matter, whatever YAML would make of it.
      const isRecordText = yaml.broken
        ? startsWithKey(source, content)
        : yaml.shape === 'record' || yaml.data() === null;
      if (isRecordText) return new FrontMatter(source, line.next, content, yaml);
      break;
    }
    return new FrontMatter(source, 0, { start: 0, end: 0 }, undefined);
  }

  get problems(): readonly SourceProblem[] {
    const { problems = [], broken } = this.yaml ?? {};
    if (!broken) return problems;
    const lead = 'The front matter is not valid YAML, so its keys are missing from the data.';
    return problems.map((problem) => ({ ...problem, detail: `${lead} ${problem.detail}` }));
  }

  data(): DataRecord {
    const data = this.yaml?.data();
    return isRecord(data) ? data : {};
  }

  /** @param origins which value of the front matter each part of `data` is */
  setData(data: DataRecord, origins?: Origins): Splice[] {
    this.#requireParsed();
    if (Object.keys(data).length === 0) return this.remove([...this.fields.keys()]);
    return this.yaml?.setData(data, origins) ?? this.#create((blank) => blank.setData(data));
  }

  insert(index: number, children: readonly NewChild[], asked?: 'before' | 'after'): Splice[] {
    this.#requireParsed();
    return this.yaml?.insert(index, children, asked) ?? this.#create((blank) => blank.insert(0, children));
  }

  /** The markers go with the last key, unless a comment is left between them. */
  remove(indexes: readonly number[], isMove?: boolean): Splice[] {
    const { source, yaml, content, end } = this;
    if (!yaml || indexes.length === 0) return [];
    const splices = yaml.remove(indexes, isMove);
    if (indexes.length < this.fields.length) return splices;
    const rest = applySplices(source.text.slice(0, content.end), splices).slice(content.start);
    const isEmpty = ['', '{}'].includes(rest.trim());
    // A rule at the top of the page would open a new front matter.
    const keepsMarkers = !isEmpty || openingLine.test(source.text.slice(end));
    return keepsMarkers ? splices : removeLines(source, [{ start: 0, end }]);
  }

  /** @param write writes the first keys into a blank YAML document */
  #create(write: (blank: Body) => Splice[]): Splice[] {
    if (tomlOpeningLine.test(this.source.text)) {
      throw refuse('This page starts with TOML front matter, which a YAML one above it would hide. Edit it as text.');
    }
    const blank = this.source.withText('');
    const yaml = applySplices('', write(parseYamlBody(blank, blank.whole)));
    return [insertAt(0, this.source.fitLineEnds(`---\n${withFinalNewline(yaml)}---\n`, 0))];
  }

  #requireParsed(): void {
    const [problem] = this.yaml?.broken ? this.yaml.problems : [];
    if (!problem) return;
    const { code, detail, offset, limit } = problem;
    const lead = 'The front matter is not valid YAML, so mend it first, as text.';
    throw new WikiError(code, `${lead} ${detail}`, { ...this.source.position(offset), limit });
  }
}

/** Where the text below the front matter starts. TOML between `+++` lines counts too, since other tools read it. */
export function endOfAnyFrontMatter(source: Source): number {
  const start = tomlOpeningLine.exec(source.text)?.[0].length;
  if (start === undefined) return FrontMatter.read(source).end;
  for (const line of source.lines({ start, end: source.text.length })) {
    if (source.slice(line).trimEnd() === '+++') return line.next;
  }
  return 0;
}

/** Whether the first line that is no comment has the form `key:`. A git conflict may start above it. */
function startsWithKey(source: Source, content: Range): boolean {
  for (const line of source.lines(content)) {
    const text = source.slice(source.trim(line));
    if (text === '' || text.startsWith('#') || text.startsWith('<<<<<<<')) continue;
    return /^[\p{L}\p{N}_"'][^:]{0,80}:(?:\s|$)/u.test(text);
  }
  return false;
}
