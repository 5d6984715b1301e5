import { isBlankCode, type Line, type Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { checkOneLine, refuse } from '../core/text-value.js';

export interface Heading {
  readonly line: Line;
  readonly level: number;
  readonly title: Range;
}

const EQUALS = 61;
const deepestLevel = 6;

export function readHeading(source: Source, line: Line): Heading | undefined {
  const { text } = source;
  let level = 0;
  while (level <= deepestLevel && text.charCodeAt(line.start + level) === EQUALS) level += 1;
  if (level === 0 || level > deepestLevel) return undefined;
  const inner = { start: line.start + level, end: source.trim(line).end - level };
  const isHeading =
    inner.start < inner.end &&
    text.startsWith('='.repeat(level), inner.end) &&
    isBlankCode(text.charCodeAt(inner.start)) &&
    isBlankCode(text.charCodeAt(inner.end - 1)) &&
    !source.isBlank(inner);
  return isHeading ? { line, level, title: source.trim(inner) } : undefined;
}

export function checkTitle(title: string): string {
  checkOneLine(title, 'A heading');
  if (title === '') throw refuse('A section needs a name for its heading.');
  return title;
}

export function writeHeading(title: string, level: number): string {
  if (level < 1 || level > deepestLevel) throw refuse(`Headings have levels 1 to ${deepestLevel}, not ${level}.`);
  const marks = '='.repeat(level);
  return `${marks} ${checkTitle(title)} ${marks}`;
}
