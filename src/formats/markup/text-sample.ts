import type { Node } from '../core/node.js';
import type { Line, Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { blocksAmong } from '../flat/members.js';
import { Definition } from './definition.js';
import { type LineClue, lineClues } from './foreign-clues.js';
import { readHeading } from './heading.js';

/** A file shows its kind early, so only this much of it is sampled. */
const mostLines = 200;
const mostCharactersOfLine = 1000;

/** A blank line, a comment or a conflict marker. */
const neutralLine = /^\s*(?:$|#(?!include\b|define\b)|;|\/\/)|^[<=>|]{7}/;
/** One bare word is a flag in a file of settings as often as it is prose. */
const bareWord = /^\s*[\w./-]+$/;
/** An indented line that is no item of a list. */
const continuation = /^\s+(?![\s*]|\d+\. )/;
const listItem = /^\s+(?:\*|\d+\.) \S/;
// A pattern with `\p{L}` is slow to compile. In a function, that waits until it is used.
const link = (): RegExp => /\[\[[\p{L}\p{N}/#][^[\]]*\]\]/u;
/** The name in `name=value`, `name: value` or `name value`, where the last has a value of one word. */
const settingStart = (): RegExp => /^\s*(?:export\s+)?([\p{L}_][\p{L}\p{N}_.-]*)(?:\s*=|:(?:\s|$)|\s+\S*[^\s.!?]$)/u;
const disabledSetting = /^;+\s*(?:[\w.-]+\s*=|\[[^\]]+\]$)/;

export interface SampledLine {
  readonly line: Line;
  readonly text: string;
  /** What the line looks like, if it looks like a line of another kind of file. */
  readonly clue: LineClue | undefined;
  readonly isProse: boolean;
  /** The name that the line sets, if it can be read as a setting. */
  readonly settingName: string | undefined;
}

/** The first lines of some markup, sorted into prose and clues to another kind of file. */
export class TextSample {
  /** The lines that say something. Headings, blocks, tables and comments are not among them. */
  readonly lines: SampledLine[] = [];
  readonly clues: readonly SampledLine[];
  readonly proseCount: number = 0;
  /** How many `;` lines read as definitions. */
  readonly definitionCount: number = 0;
  /** The first `;` line that is not meant as a definition. */
  readonly semicolonComment: Line | undefined;
  /** Whether a definition comes before the first clue. */
  readonly opensAsRecord: boolean = false;
  /** Whether it has lists or links as a wiki writes them. */
  readonly hasWikiProse: boolean;
  readonly hasSentence: boolean;

  constructor(source: Source, range: Range, children: readonly Node[]) {
    let hasClue = false;
    let isUnderClue = false;
    for (const line of linesOutsideBlocks(source, range, children)) {
      const text = source.slice(line).slice(0, mostCharactersOfLine);
      const trimmed = text.trimEnd();
      const isDefinition = Definition.read(source, line) !== undefined && !disabledSetting.test(trimmed);
      // MoinMoin's indented form has look-alikes in other languages, so it counts only at the top.
      if (isDefinition && !hasClue && (text.startsWith(';') || this.lines.length === 0)) this.opensAsRecord = true;
      if (text.startsWith(';') && isDefinition) this.definitionCount += 1;
      else if (text.startsWith(';')) this.semicolonComment ??= line;
      if (neutralLine.test(trimmed) || readHeading(source, line)) continue;

      const clue = lineClues.find(({ pattern }) => pattern.test(trimmed));
      const isProse = !clue && !bareWord.test(trimmed);
      if (clue) {
        hasClue = true;
        isUnderClue = true;
      } else if (isProse && !(isUnderClue && continuation.test(text))) {
        // An indented line under a clue goes on with it, and so counts for neither side.
        this.proseCount += 1;
        isUnderClue = false;
      }
      this.lines.push({ line, text, clue, isProse, settingName: settingStart().exec(trimmed)?.[1] });
      if (this.lines.length === mostLines) break;
    }
    // Logs are often added to records, and say nothing against them.
    this.clues = this.lines.filter(({ clue }) => clue && !(clue.kind === 'log' && this.definitionCount > 0));
    this.hasWikiProse = hasWikiProse(this.lines);
    this.hasSentence = this.lines.some(({ isProse, text }) => isProse && /[.!?:。]\s*$/.test(text));
  }
}

function* linesOutsideBlocks(source: Source, range: Range, children: readonly Node[]): Generator<Line> {
  let { start } = range;
  for (const { outer } of blocksAmong(children)) {
    yield* source.lines({ start, end: outer.start });
    start = outer.end;
  }
  yield* source.lines({ start, end: range.end });
}

function hasWikiProse(lines: readonly SampledLine[]): boolean {
  // The lines of a comment in C look like a list.
  if (lines.some(({ text }) => text.trimStart().startsWith('/*'))) return false;
  return lines.some(({ text, clue }, index) => {
    if (listItem.test(text)) return true;
    // A link on a line of its own looks like the start of a table in TOML.
    const isInProse = !clue || (clue.kind === 'section' && lines[index + 1]?.clue?.kind !== 'assignment');
    return isInProse && link().test(text);
  });
}

/** A line of short names, perhaps under a title, such that most lines after it have as many cells. */
export function delimitedHeader({ lines, definitionCount }: TextSample): Line | undefined {
  const isName = (cell: string): boolean => /^\s*(?:\S+(?: \S+){0,3})?\s*$/.test(cell) && !/[.!?。]$/.test(cell);
  const rows = lines.map(({ text }) => text);
  for (const [index, { line }] of lines.slice(0, 3).entries()) {
    // A quoted cell may hold delimiters and line ends.
    const text = rows.slice(index).join('\n');
    const [header = '', ...rest] = text.replace(/"[^"]*"/g, 'q').split('\n');
    for (const delimiter of [',', ';', '\t']) {
      const names = header.split(delimiter);
      if (names.filter((name) => name.trim()).length < 2 || !names.every(isName)) continue;
      const alike = rest.filter((row) => row.split(delimiter).length === names.length).length;
      // Prose has a space after its commas, so such a file needs more rows or columns to be believed.
      let fewest = 1;
      if (header.includes(`${delimiter} `)) fewest = names.length > 2 ? 2 : 3;
      if (alike >= fewest && alike * 2 >= rest.length + definitionCount) return line;
    }
  }
  return undefined;
}
