import type { Source } from '../source.js';
import type { Range } from '../splice.js';
import { indentOf, lineEnd, linesAfter } from './lines.js';
import type { TextStyle } from './scalars.js';
import type { Value } from './tree.js';

/** The header of a block scalar, such as `|` or `>-`, without its comment. */
export function headerOf(source: Source, { start }: Value): Range {
  return { start, end: start + source.text.slice(start, start + 4).search(/[^|>+\d-]|$/) };
}

/** The lines of a block scalar below its header. */
export function bodyOf(source: Source, value: Value): Range | undefined {
  return lineEnd(source, value.start) < value.end
    ? { start: source.lineAt(value.start).next, end: value.end }
    : undefined;
}

/** How a block scalar is laid out, if it has a line of text to show that. */
export function textStyleOf(source: Source, value: Value): TextStyle | undefined {
  if (value.style !== 'text' || value.slot.kind === 'root') return undefined;
  const header = source.slice(headerOf(source, value));
  const indicator = /\d/.exec(header)?.[0];
  for (const line of linesAfter(source, value.start)) {
    if (line.start >= value.end) break;
    if (source.isBlank(line)) continue;
    return { header, column: indicator ? value.slot.indent + Number(indicator) : indentOf(source.slice(line)) };
  }
  return undefined;
}

/** Whether a block scalar whose key or dash is at `indent` would end before the line after `offset`. */
export function textEndsAt(source: Source, offset: number, indent: number): boolean {
  for (const line of linesAfter(source, offset)) {
    const text = source.slice(line);
    const spaces = indentOf(text);
    if (text[spaces] === '\t') return false;
    if (spaces < text.length) return spaces <= indent;
    if (spaces > indent + 1) return false;
  }
  return true;
}

/** The header of the block scalar that a value ends with, if it ends with one. */
export function finalHeader(source: Source, value: Value): string | undefined {
  const last = value.style === 'block' ? value.members.at(-1) : undefined;
  if (last) return finalHeader(source, last.value);
  return value.style === 'text' ? source.slice(headerOf(source, value)) : undefined;
}
