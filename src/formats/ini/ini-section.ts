import { quote } from '../../errors.js';
import { replaceLines, withoutFinalNewline, withoutTrailingBlankLines } from '../core/line-edits.js';
import type { SourceProblem } from '../core/node.js';
import type { Line, Source } from '../core/source.js';
import { type Range, replace, type Splice } from '../core/splice.js';
import { checkOneLine, refuse } from '../core/text-value.js';
import { endOfContents, type HeadedNode, type SectionContents } from '../flat/section-node.js';
import { SettingLines, type SettingSyntax } from '../settings/setting-lines.js';
import { type IniKey, type IniStyle, writeKey } from './ini-key.js';

/** A `[name]` with its keys. It is a field of its page, as its keys are addressed through it: `net/port`. */
export class IniSection implements HeadedNode {
  readonly kind = 'field';
  readonly name: string;
  readonly rank = 1;
  readonly headingStart: number;
  contents!: SectionContents;
  #end: number | undefined;
  #body: SettingLines<IniKey> | undefined;

  /** @param problemsIn gives those of the text's problems that lie in a range */
  constructor(
    private readonly source: Source,
    private readonly style: IniStyle,
    private readonly header: Line,
    private readonly nameRange: Range,
    public commentStart: number,
    private readonly problemsIn: (range: Range) => readonly SourceProblem[],
  ) {
    this.name = source.slice(nameRange);
    this.headingStart = commentStart;
  }

  get keys(): readonly IniKey[] {
    return this.contents.children as readonly IniKey[];
  }

  /** Where its last line ends, less blank lines and the comment of the next section. */
  get end(): number {
    this.#end ??= endOfContents(this.source, this.contents, this.header.next);
    return this.#end;
  }

  get lines(): Range {
    return { start: this.header.start, end: this.end };
  }

  get outer(): Range {
    return this.lines;
  }

  get content(): Range {
    return { start: this.header.next, end: this.end };
  }

  get body(): SettingLines<IniKey> {
    this.#body ??= keyLines(this.source, this.style, this.keys, this.end, () => this.problemsIn(this.lines));
    return this.#body;
  }

  get isAnnotated(): boolean {
    return (
      /^[ \t]*[#;]/m.test(this.excerpt(true)) ||
      /[#;]/.test(this.source.text.slice(this.nameRange.end, this.header.end))
    );
  }

  excerpt(isMove: boolean): string {
    return this.source.text.slice(isMove ? this.commentStart : this.header.start, this.end);
  }

  setContent(text: string): Splice[] {
    return replaceLines(this.source, this.content, withoutTrailingBlankLines(text));
  }

  normaliseContent(text: string): string {
    return withoutFinalNewline(withoutTrailingBlankLines(text));
  }

  rename(name: string): Splice[] {
    return [replace(this.nameRange, checkSectionName(name))];
  }
}

/** The keys of one section, or those above the first. */
export function keyLines(
  source: Source,
  style: IniStyle,
  keys: readonly IniKey[],
  firstOffset: number,
  findProblems: () => readonly SourceProblem[],
): SettingLines<IniKey> {
  let namesByLowerCase: Map<string, string> | undefined;
  const syntax: SettingSyntax<IniKey> = {
    format: 'ini',
    write(name, value, neighbour) {
      namesByLowerCase ??= new Map(keys.map((key) => [key.name.toLowerCase(), key.name]));
      const twin = namesByLowerCase.get(name.toLowerCase());
      if (twin !== undefined && twin !== name) {
        throw refuse(
          `Most readers of INI ignore case, and would take ${quote(name)} for the key ${quote(twin)}. Set that one.`,
        );
      }
      return writeKey(name, value, style, neighbour);
    },
    // A key that is indented deeper than the one above it would become a part of that one's value.
    fit(lines, neighbour) {
      const own = /^[ \t]*(?=[^\s#;])/m.exec(lines)?.[0] ?? '';
      const indent = neighbour?.indent ?? own;
      const fitted = (line: string): string =>
        line.trim() !== '' && line.startsWith(own) ? indent + line.slice(own.length) : line;
      return lines.split('\n').map(fitted).join('\n');
    },
  };
  return new SettingLines(source, syntax, keys, firstOffset, findProblems);
}

export function checkSectionName(name: string): string {
  checkOneLine(name, "A section's name");
  if (name !== '' && !name.includes('\r')) return name;
  throw refuse(`${quote(name)} cannot name a section in INI.`);
}
