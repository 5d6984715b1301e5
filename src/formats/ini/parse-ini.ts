import { bisect } from '../../bisect.js';
import { quote } from '../../errors.js';
import type { Steps } from '../core/chunks/steps.js';
import type { Body, SourceProblem } from '../core/node.js';
import type { Line, Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { type ItemGrammar, ItemReader, type ItemTree } from '../flat/item-reader.js';
import { releaseFileComment } from '../settings/setting-lines.js';
import { IniBody } from './ini-body.js';
import { IniKey, type IniStyle, isComment } from './ini-key.js';
import { IniSection } from './ini-section.js';

type IniItem = IniKey | IniSection;

const reader = new ItemReader<IniItem, SourceProblem>();

/** @param isUnitFile whether systemd reads the text */
export function parseIni(source: Source, range: Range, isUnitFile: boolean, chunkLength?: number): Body {
  const style: IniStyle = {
    isUnitFile,
    get model() {
      const lastWithValue = (item: IniItem): IniKey | undefined =>
        (item instanceof IniSection ? item.keys : [item]).findLast((key) => !key.isBare);
      const holder = children.findLast(lastWithValue);
      return holder && lastWithValue(holder);
    },
  };
  let problems: readonly SourceProblem[] | undefined;
  const problemsIn = ({ start, end }: Range): readonly SourceProblem[] => {
    problems ??= notes();
    const all = problems;
    const countBelow = (offset: number): number =>
      bisect(all.length, (at) => (all[at] as SourceProblem).offset < offset);
    return all.slice(countBelow(start), countBelow(end));
  };
  // In a unit file, a backslash can make a part of a value of any line, so no place is sure to end a chunk.
  const tree = reader.read(
    source,
    range,
    grammarOf(source, range, style, problemsIn),
    isUnitFile ? Infinity : chunkLength,
  );
  const { children, notes } = tree as ItemTree<IniItem, SourceProblem>;
  releaseFileComment(children, range.start);
  return new IniBody(source, range, style, children, (topKeys, sections) => [
    ...notes(),
    ...hiddenValues(topKeys, sections),
  ]);
}

export const parseIniAhead = (source: Source): Steps<boolean> =>
  reader.readAhead(
    source,
    source.whole,
    grammarOf(source, source.whole, { isUnitFile: false }, () => []),
  );

const grammarOf = (
  source: Source,
  range: Range,
  style: IniStyle,
  problemsIn: (range: Range) => readonly SourceProblem[],
): ItemGrammar<IniItem, SourceProblem> => ({
  read(start, stopsAt) {
    const items: IniItem[] = [];
    const notes: SourceProblem[] = [];
    let commentStart: number | undefined;
    let offset = start;
    while (offset < range.end && (commentStart !== undefined || !stopsAt(offset))) {
      const line = source.lineAt(offset);
      const trimmed = source.trim(line);
      const text = source.slice(trimmed);
      offset = line.next;
      if (isComment(text)) {
        commentStart ??= line.start;
        continue;
      }
      const startWithComment = commentStart ?? line.start;
      commentStart = undefined;
      if (text === '') continue;

      const nameLength = sectionNameLength(text);
      const delimiter = text.search(style.isUnitFile ? /=/ : /[=:]/);
      if (nameLength > 0) {
        const nameRange = { start: trimmed.start + 1, end: trimmed.start + 1 + nameLength };
        items.push(new IniSection(source, style, line, nameRange, startWithComment, problemsIn));
      } else if (delimiter === 0 || /^[[\]]/.test(text)) {
        notes.push({ code: 'invalid', detail: `${quote(text)} is neither a [section] nor a key.`, offset: line.start });
      } else {
        const key = new IniKey(source, style, line, delimiter < 0 ? undefined : trimmed.start + delimiter);
        key.commentStart = startWithComment;
        if (!key.isBare) (style.isUnitFile ? readAfterBackslash : readIndented)(source, key, line, range.end);
        for (const problem of style.isUnitFile ? [] : doubtfulContinuations(source, key)) notes.push(problem);
        items.push(key);
        offset = key.lines.end;
      }
    }
    return { items, notes, end: offset };
  },
  // An indented line may be a part of the value above it, even below blank lines and comments.
  canEndAt(offset) {
    for (const line of source.lines({ start: offset, end: range.end })) {
      const trimmed = source.trim(line);
      if (!isComment(source.slice(trimmed))) return trimmed.start === line.start && trimmed.end > line.start;
    }
    return false;
  },
});

/** The name runs to the last bracket, unless a comment follows an earlier one. It is 0 for any other line. */
function sectionNameLength(text: string): number {
  if (!text.startsWith('[')) return 0;
  const first = text.indexOf(']');
  return Math.max(0, (isComment(text.slice(first + 1).trimStart()) ? first : text.lastIndexOf(']')) - 1);
}

/** A value goes on over the lines that are indented deeper than its key, and over the blank lines between those. */
function readIndented(source: Source, key: IniKey, first: Line, end: number): void {
  const depth = key.indent.length;
  let blankLines: Line[] = [];
  for (const line of source.lines({ start: first.next, end })) {
    const trimmed = source.trim(line);
    if (trimmed.start === trimmed.end) {
      blankLines.push(line);
    } else if (!isComment(source.slice(trimmed))) {
      if (trimmed.start - line.start <= depth) return;
      for (const blank of blankLines) key.moreLines.push(blank);
      key.moreLines.push(line);
      blankLines = [];
    }
  }
}

/**
 * A tab counts as one space, so where the two are mixed, a line that looks like the next key may be read as a value.
 */
function doubtfulContinuations(source: Source, key: IniKey): SourceProblem[] {
  return key.moreLines.flatMap((line) => {
    const text = source.slice(source.trim(line));
    if (source.text.startsWith(key.indent, line.start) || !/^[^=:]+(?:=|:\s)/.test(text)) return [];
    const cause = `${quote(text)} is read as a part of the value of ${quote(key.name)}, since tabs and spaces are mixed.`;
    return [{ code: 'invalid', detail: `${cause} If it is a key, indent the two lines alike.`, offset: line.start }];
  });
}

/** A value goes on after a line that ends in a backslash, at the next line that is no comment. */
function readAfterBackslash(source: Source, key: IniKey, first: Line, end: number): void {
  let last = first;
  for (const line of source.lines({ start: first.next, end })) {
    let backslashes = 0;
    while (source.text.charAt(last.end - 1 - backslashes) === '\\') backslashes += 1;
    if (backslashes % 2 === 0) return;
    if (isComment(source.slice(source.trim(line)))) continue;
    key.moreLines.push(line);
    last = line;
  }
}

/** Data has one value for a name. That is no surprise for a repeated key, but it is where a whole section hides one. */
function hiddenValues(topKeys: readonly IniKey[], sections: readonly IniSection[]): SourceProblem[] {
  const problems: SourceProblem[] = [];
  const topNames = new Set(topKeys.map(({ name }) => name));
  const keysBySection = new Map<string, Set<string>>();
  for (const { name, keys, lines } of sections) {
    const earlier = keysBySection.get(name) ?? new Set();
    const repeated = keys.find((key) => earlier.has(key.name));
    const hidden = repeated ? `${quote(repeated.name)} of an earlier section` : topNames.has(name) && 'the key';
    if (hidden) {
      const detail = `In the data, the section ${quote(name)} hides ${hidden} of that name. The first is at ${name}___1.`;
      problems.push({ code: 'invalid', detail, offset: lines.start });
    }
    for (const key of keys) earlier.add(key.name);
    keysBySection.set(name, earlier);
  }
  return problems;
}
