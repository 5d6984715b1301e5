import type { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { leadingSpaces, lineEnd, linesAfter } from './lines.js';
import { leafOf, type Value } from './tree.js';

/** How a block scalar is, or would be, laid out. */
export interface TextStyle {
  readonly header: string;
  readonly column: number;
}

/** The header of a block scalar, such as `|` or `>-`, without its comment. */
export function scalarHeaderOf(source: Source, { start }: Value): Range {
  return { start, end: start + source.text.slice(start, start + 4).search(/[^|>+\d-]|$/) };
}

/** The lines of a block scalar below its header. */
export function scalarBodyOf(source: Source, value: Value): Range | undefined {
  return lineEnd(source, value.start) < value.end
    ? { start: source.lineAt(value.start).next, end: value.end }
    : undefined;
}

/** How a block scalar is laid out, if it has a line of text to show that. */
export function textStyleOf(source: Source, value: Value): TextStyle | undefined {
  if (value.style !== 'text') return undefined;
  const header = source.slice(scalarHeaderOf(source, value));
  const indicator = /\d/.exec(header)?.[0];
  // Readers disagree on what an indentation indicator counts from in a document that is just a scalar.
  if (indicator && value.slot.kind === 'root') return undefined;
  for (const line of linesAfter(source, value.start)) {
    if (line.start >= value.end) break;
    if (source.isBlank(line)) continue;
    return { header, column: indicator ? value.slot.indent + Number(indicator) : leadingSpaces(source.slice(line)) };
  }
  return undefined;
}

/** How far a block scalar that ends at `offset` must be indented, so as not to take in the lines that follow. */
export function clearanceAt(source: Source, offset: number, until = source.text.length): number {
  let clearance = 0;
  for (const line of linesAfter(source, offset)) {
    if (line.start >= until) break;
    const text = source.slice(line);
    const spaces = leadingSpaces(text);
    if (text[spaces] === '\t') return Number.POSITIVE_INFINITY;
    if (spaces < text.length) return Math.max(clearance, spaces + 1);
    clearance = Math.max(clearance, spaces);
  }
  return clearance;
}

/** Whether a value ends with a `|+` or `>+` scalar, to which the blank lines after it belong. */
export function endsInKeptBlanks(source: Source, value: Value): boolean {
  const leaf = leafOf(value, -1);
  return leaf.style === 'text' && source.slice(scalarHeaderOf(source, leaf)).includes('+');
}
