import type { Source } from '../core/source.js';
import { type Range, replace, type Splice } from '../core/splice.js';
import { refuse } from '../core/text-value.js';
import { canOpenLine, checkInline } from './one-line.js';

const deepestLevel = 6;

/** `## Title` is an ATX heading, which may be closed as `## Title ##`. A setext heading is underlined. */
export type HeadingStyle = 'atx' | 'closed' | 'setext';

/** The whole lines of a heading. */
export interface MarkdownHeading extends Range {
  readonly level: number;
  readonly style: HeadingStyle;
  readonly title: Range;
  /** The title on one line. That of a setext heading may be written on several. */
  readonly name: string;
}

/** @param lines what the block rules have found to be a heading */
export function readMarkdownHeading(source: Source, { start, end }: Range): MarkdownHeading {
  const { text } = source;
  const lines = [...source.lines({ start, end })].map((line) => source.trim(line));
  const first = lines[0] as Range;
  if (lines.length > 1) {
    const underline = lines.pop() as Range;
    const level = text.charAt(underline.start) === '=' ? 1 : 2;
    const title = { start: first.start, end: (lines.at(-1) as Range).end };
    return { start, end, level, style: 'setext', title, name: lines.map((line) => source.slice(line)).join(' ') };
  }

  let level = 0;
  while (text.charAt(first.start + level) === '#') level += 1;
  const afterMarks = first.start + level;
  let closer = first.end;
  while (closer > afterMarks && text.charAt(closer - 1) === '#') closer -= 1;
  const isClosed = closer < first.end && source.isBlank({ start: closer - 1, end: closer });
  const title = source.trim({ start: afterMarks, end: isClosed ? closer : first.end });
  return { start, end, level, style: isClosed ? 'closed' : 'atx', title, name: source.slice(title) };
}

/** Whether a line is an ATX heading, which needs no blank line above or below it. */
export const isAtxLine = (line: string): boolean => /^ {0,3}#{1,6}[ \t]/.test(line);

/** Such marks would be read as the end of the heading, unless more follow them. */
const endsInMarks = (title: string): boolean => /(?:^|[ \t])#+$/.test(title);

/** A pipe above a line of dashes would make a table. */
const canBeUnderlined = (title: string): boolean => canOpenLine(title) && !title.includes('|');

function checkName(name: string): void {
  checkInline(name, 'A heading');
  if (name === '') throw refuse('A section needs a name for its heading.');
}

/** A heading in the given style, or as an ATX heading where that style cannot hold it. */
export function writeMarkdownHeading(name: string, level: number, style: HeadingStyle = 'atx'): string {
  checkName(name);
  if (level < 1 || level > deepestLevel) throw refuse(`Headings have levels 1 to ${deepestLevel}, not ${level}.`);
  if (style === 'setext' && level <= 2 && canBeUnderlined(name)) {
    return `${name}\n${(level === 1 ? '=' : '-').repeat(Math.max(name.length, 3))}`;
  }
  const marks = '#'.repeat(level);
  return style === 'closed' || endsInMarks(name) ? `${marks} ${name} ${marks}` : `${marks} ${name}`;
}

/** Writes a heading anew, and leaves its last line end. */
export function rewriteHeading(source: Source, heading: MarkdownHeading, name: string, level: number): Splice {
  const { end } = source.lineAt(source.lineStart(heading.end - 1));
  const text = source.fitLineEnds(writeMarkdownHeading(name, level, heading.style), heading.start);
  return replace({ start: heading.start, end }, text);
}

export function renameHeading(source: Source, heading: MarkdownHeading, name: string): Splice[] {
  checkName(name);
  if (name === heading.name) return [];
  const { style, title, level } = heading;
  const fitsStyle = style === 'setext' ? canBeUnderlined(name) : style === 'closed' || !endsInMarks(name);
  return [fitsStyle ? replace(title, name) : rewriteHeading(source, heading, name, level)];
}
