import { WikiError } from '../../errors.js';
import { Source, withLf } from '../source.js';
import { withoutIndentation } from '../structured/rules.js';
import { columnOf, indentOf, isBlankLine, shift } from './lines.js';
import { type Document, parseYaml } from './parse.js';
import { inline, memberColumn, type Place } from './print.js';
import type { Written } from './scalars.js';
import { finalHeader } from './text.js';

/** Content less what placing it may change: its indentation, the comments around it, and a header's comment. */
export const normaliseContent = (text: string): string =>
  withoutIndentation(text.replace(/^[ \t]*#.*\n?/gm, '')).replace(/^([|>]\S*)[ \t]+#.*/, '$1');

export function parseText(text: string, nesting: number): ReturnType<typeof parseYaml> {
  const source = new Source(withLf(text), nesting);
  return parseYaml(source, source.whole, true);
}

const notAValue = (cause: string): WikiError =>
  new WikiError('invalid', `The content is not a YAML value: ${cause} Put text in quotes, or send it as data.`);

/** Reads content as a document of its own. Throws unless it is just one value. */
export function parseContent(text: string, nesting: number): Document {
  const parsed = parseText(text, nesting);
  if ('code' in parsed) {
    if (parsed.code === 'too_large') throw new WikiError(parsed.code, parsed.detail, { limit: parsed.limit });
    const { line } = new Source(withLf(text), nesting).position(parsed.offset);
    throw new WikiError('invalid', `Line ${line} of the content is not YAML. ${parsed.detail} Or send it as data.`);
  }
  const { root, source } = parsed;
  if (root.style === 'stream' || /^(?:---|\.\.\.)(?:\s|$)/m.test(source.text)) throw notAValue('it marks a document.');
  const around = source.text.slice(0, root.start) + source.text.slice(root.end);
  if (root.after !== undefined || /^\s*[!&]/.test(around)) {
    throw notAValue('it starts with an anchor or a tag, which only part=outer writes.');
  }
  if (root.style !== 'block' && around.trim() !== '') throw notAValue('a # starts a comment.');
  return parsed;
}

/** Content as it is written in a place: as it came where its indentation is valid there, and else indented anew. */
export function placeContent(content: Document, place: Place, oldColumn?: number): Written {
  const { root, source } = content;
  if (place.kind === 'flow') requireFlow(content);
  if (root.style === 'block') {
    const column = columnOf(source, root.start);
    const isList = root.shape === 'list';
    const fits = column > place.indent || (column === place.indent && isList && place.kind === 'key');
    const by = fits ? 0 : (oldColumn ?? memberColumn(place, isList)) - column;
    return { head: '', lines: shift(linesOf(content), by) };
  }
  const [head = '', ...lines] = root.style === 'text' ? linesOf(content) : source.slice(root).split('\n');
  const by = /^\s*[|>][+-]?\d/.test(head) && shortfall(lines, place) > 0 ? place.indent : shortfall(lines, place);
  if (root.style === 'text') return { head: head.trim(), lines: shift(lines, by) };
  return inline([head, ...shift(lines, by)].join('\n'));
}

/** The lines less the blank ones around them, unless those at the end belong to a `|+` scalar. */
function linesOf({ root, source }: Document): string[] {
  const lines = source.text.split('\n');
  const keeps = finalHeader(source, root)?.includes('+');
  const end = keeps ? lines.length : lines.findLastIndex((line) => !isBlankLine(line)) + 1;
  const start = lines.findIndex((line) => !isBlankLine(line));
  return lines.slice(start, end);
}

/** How far a value's later lines must move right. A closing bracket may stand under its key. */
function shortfall(lines: readonly string[], { kind, indent, layout }: Place): number {
  let [fits, by] = [true, 0];
  for (const [index, line] of lines.entries()) {
    if (isBlankLine(line)) continue;
    const closes = kind !== 'flow' && index === lines.length - 1 && index > 0 && /^ *[\]}]$/.test(line);
    fits &&= indentOf(line) >= indent + (closes ? 0 : 1);
    by = Math.max(by, indent + (closes ? 0 : layout.step) - indentOf(line));
  }
  return fits ? 0 : by;
}

function requireFlow({ root, source }: Document): void {
  if (root.style === 'block' || root.style === 'text' || root.style === 'empty') {
    throw notAValue('inside brackets, write a record as {a: 1}, a list as [1, 2] and nothing as null.');
  }
  if (root.style === 'plain' && /[,[\]{}]/.test(source.slice(root))) {
    throw notAValue('inside brackets, a comma or a bracket ends unquoted text.');
  }
}
