import { WikiError } from '../../../errors.js';
import { Source, withLf } from '../../core/source.js';
import { withoutIndentation } from '../../structured/rules.js';
import { type Document, parseYaml } from '../read/parse-yaml.js';
import { endsInKeptBlanks, textStyleOf } from '../syntax/block-scalars.js';
import { columnOf, isBlankLine, leadingSpaces, shift } from '../syntax/lines.js';
import { leafOf } from '../syntax/tree.js';
import type { PrintedValue } from './print-scalar.js';
import { inline, memberColumn, type PrintTarget } from './print-value.js';

/** Strips what placing content may change: its indentation, comment lines and a header's comment. */
export const normaliseContent = (text: string): string =>
  withoutIndentation(text.replace(/^[ \t]*#.*\n?/gm, '')).replace(/^([|>]\S*)[ \t]+#.*/, '$1');

export function parseText(text: string, nesting: number): ReturnType<typeof parseYaml> {
  const source = new Source(withLf(text), nesting);
  return parseYaml(source, source.whole, true);
}

const notAValue = (cause: string, remedy = 'Put text in quotes, or send it as data.'): WikiError =>
  new WikiError('invalid', `The content is not a YAML value: ${cause} ${remedy}`);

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

/** Fits content to a place. Its indentation stays if that is valid there, and is made anew otherwise. */
export function placeContent(content: Document, place: PrintTarget, oldColumn?: number): PrintedValue {
  const { root, source } = content;
  if (place.kind === 'flow') requireFlow(content);
  if (root.style === 'text') return placeText(content, place);
  if (root.style === 'block' && place.kind !== 'flow') return placeBlock(content, place, oldColumn);
  const [head = '', ...lines] = source.slice(root).split('\n');
  return inline([head, ...shift(lines, shortfall(lines, place))].join('\n'));
}

function placeBlock(content: Document, place: PrintTarget, oldColumn: number | undefined): PrintedValue {
  const { root, source } = content;
  const column = columnOf(source, root.start);
  const isList = root.shape === 'list';
  const fits = column > place.indent || (column === place.indent && isList && place.kind === 'key');
  const by = fits ? 0 : (oldColumn ?? memberColumn(place, isList)) - column;
  const text = textStyleOf(source, leafOf(root, -1));
  if (text && text.column + by < place.clearance) throw runsOn();
  return { head: '', lines: shift(linesOf(content), by) };
}

function placeText(content: Document, place: PrintTarget): PrintedValue {
  const [first = '', ...lines] = linesOf(content);
  const head = first.trim();
  const fitting = shortfall(lines, place);
  // An indentation indicator counts from the key, so it leaves no choice of column.
  const indicator = /^[|>][+-]?(\d)/.exec(head)?.[1];
  const column = indicator
    ? place.indent + Number(indicator)
    : leadingSpaces(lines.find((line) => !isBlankLine(line)) ?? '');
  if (place.clearance > (indicator ? column : Number.MAX_SAFE_INTEGER)) throw runsOn();
  const by = indicator ? fitting && place.indent : Math.max(fitting, place.clearance - column);
  return { head, lines: shift(lines, by) };
}

const runsOn = (): WikiError =>
  new WikiError(
    'unrepresentable',
    'The block scalar would take in the indented comment or blanks that follow it. Indent it further, or send it as data.',
  );

/** The lines of content without the blank lines around them. A `|+` scalar keeps those at its end. */
function linesOf({ root, source }: Document): string[] {
  const lines = source.text.split('\n');
  const keeps = endsInKeptBlanks(source, root);
  const end = keeps ? lines.length : lines.findLastIndex((line) => !isBlankLine(line)) + 1;
  const start = lines.findIndex((line) => !isBlankLine(line));
  return lines.slice(start, end);
}

/** How far a value's later lines must move right. A closing bracket may stand under its key. */
export function shortfall(lines: readonly string[], { kind, indent, layout }: PrintTarget): number {
  let fits = true;
  let by = 0;
  for (const [index, line] of lines.entries()) {
    if (isBlankLine(line)) continue;
    const closes = kind !== 'flow' && index === lines.length - 1 && index > 0 && /^ *[\]}]$/.test(line);
    fits &&= leadingSpaces(line) >= indent + (closes ? 0 : 1);
    by = Math.max(by, indent + (closes ? 0 : layout.step) - leadingSpaces(line));
  }
  return fits ? 0 : by;
}

/** Inside brackets there are no block styles, and a comma ends unquoted text. */
function requireFlow({ source }: Document): void {
  const text = source.text.trim();
  const parsed = parseText(`[${text}]`, source.nesting + 1);
  const [member] = 'code' in parsed ? [] : parsed.root.members;
  if (member?.end === text.length + 1) return;
  throw notAValue(
    'it goes between brackets, where it must be in flow style.',
    'Write a record as {a: 1}, a list as [1, 2] and nothing as null, and quote text that holds a comma or a bracket.',
  );
}
