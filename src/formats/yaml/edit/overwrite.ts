import { type Data, isNumeric, isRecord } from '../../core/data.js';
import type { Source } from '../../core/source.js';
import { insertAt, type Range, replace, type Splice } from '../../core/splice.js';
import type { PrintedValue } from '../print/print-scalar.js';
import { isBlockCollection, printMember, startsAt } from '../print/print-value.js';
import { scalarBodyOf, scalarHeaderOf } from '../syntax/block-scalars.js';
import {
  below,
  columnOf,
  commentFollows,
  isCompact,
  leadsLine,
  lineEnd,
  nextLine,
  pad,
  skipBlanksBack,
  wholeLines,
} from '../syntax/lines.js';
import { isTimestamp } from '../syntax/scalar-types.js';
import type { Value } from '../syntax/tree.js';

/** Whether a value is a document with no anchor or tag, so that nothing introduces it but perhaps `---`. */
export const isBareRoot = ({ slot, anchor, tag }: Value): boolean => slot.kind === 'root' && !anchor && !tag;

/**
 * Puts a new value in place of an old one, of whatever style. The anchor, the tag and the comment that ends the
 * first line stay.
 * @param extent the text to remove, if the old value is a block collection
 */
export function overwrite(source: Source, value: Value, written: PrintedValue, extent: Range = value): Splice[] {
  if (value.slot.kind === 'flow') return [overwriteInFlow(source, value, written.head)];
  if (value.style === 'block') return overwriteBlock(source, value, written, extent);
  if (value.style === 'empty' && value.after === undefined) return [addValue(source, value, written)];
  if (isBlockCollection(written) && value.style !== 'text' && !commentFollows(source, value.end)) {
    const line = { start: value.start, end: lineEnd(source, value.end) };
    if (leadsLine(source, value.start)) return [replaceLines(source, line, written)];
    if (value.slot.kind === 'dash' && !value.anchor && !value.tag) return [replaceAfterDash(source, line, written)];
  }
  const isText = value.style === 'text';
  const head = isText ? scalarHeaderOf(source, value) : value;
  const body = isText ? scalarBodyOf(source, value) : undefined;
  return [replaceHead(source, head, written.head), replaceBody(source, head.end, body, written.lines)];
}

function overwriteInFlow({ text }: Source, value: Value, head: string): Splice {
  if (value.style === 'empty') return replace(value, value.after === undefined ? `: ${head}` : ` ${head}`);
  // Only after a quoted key may any value touch its colon.
  const touches = value.start === value.after && !/["']/.test(text.charAt(value.start - 2));
  return replace(value, touches ? ` ${head}` : head);
}

function overwriteBlock(source: Source, value: Value, written: PrintedValue, extent: Range): Splice[] {
  if (isCompact(source, value)) return [replaceAfterDash(source, extent, written, columnOf(source, value.start))];
  if (isBlockCollection(written)) return [replaceLines(source, extent, written)];
  if (value.after === undefined || isBareRoot(value)) {
    return [replaceLines(source, extent, { head: '', lines: printMember('', written, value.slot) })];
  }
  // A block scalar's lines must follow its header at once, ahead of any comment that stays.
  const head = replaceHead(source, { start: value.after, end: value.after }, written.head);
  return [head, replaceBody(source, value.after, undefined, written.lines), replace(wholeLines(source, extent), '')];
}

/** Gives a value to an empty document, or to a `?` key without a colon. */
function addValue(source: Source, { slot, start }: Value, written: PrintedValue): Splice {
  if (slot.kind === 'root') {
    const offset = source.startsLine(start) ? start : nextLine(source, start);
    return insertAt(offset, `${printMember('', written, slot).join('\n')}\n`);
  }
  const first = `${pad(slot.indent)}: ${written.head}`.trimEnd();
  return insertAt(lineEnd(source, start), below([first, ...written.lines]));
}

const replaceLines = (source: Source, { start, end }: Range, { lines }: PrintedValue): Splice =>
  replace({ start: source.lineStart(start), end }, lines.join('\n'));

function replaceAfterDash(source: Source, { start, end }: Range, written: PrintedValue, oldColumn?: number): Splice {
  const range = { start: skipBlanksBack(source, start), end };
  const dashEnd = columnOf(source, range.start);
  const { head, lines } = written;
  const staysOnDashLine = startsAt(written, dashEnd + 1) || startsAt(written, oldColumn ?? -1);
  if (staysOnDashLine) return replace(range, lines.join('\n').slice(dashEnd));
  return replace(range, (head && ` ${head}`) + below(lines));
}

function replaceHead(source: Source, old: Range, head: string): Splice {
  if (head === '') return replace({ start: skipBlanksBack(source, old.start), end: old.end }, '');
  // A block scalar's header that comes with a comment replaces the old comment too.
  const end = /^[|>].*#/.test(head) ? lineEnd(source, old.end) : old.end;
  return replace({ start: old.start, end }, old.start === old.end ? ` ${head}` : head);
}

function replaceBody(source: Source, headEnd: number, old: Range | undefined, lines: readonly string[]): Splice {
  if (!old) return insertAt(lineEnd(source, headEnd), below(lines));
  return lines.length > 0 ? replace(old, lines.join('\n')) : replace(wholeLines(source, old), '');
}

function isBase64(text: string): boolean {
  const digits = text.replace(/\s/g, '');
  return digits.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(digits);
}

/** The core tags that a value can have without being read as something else. */
function fittingTags(data: Data): string[] {
  if (typeof data === 'string') {
    return ['str', ...(isBase64(data) ? ['binary'] : []), ...(isTimestamp(data) ? ['timestamp'] : [])];
  }
  if (isNumeric(data)) return /^-?\d+$/.test(String(data)) ? ['int', 'float'] : ['float'];
  if (Array.isArray(data)) return ['seq', 'omap', 'pairs'];
  if (isRecord(data)) return ['map', 'set'];
  return [data === null ? 'null' : 'bool'];
}

/** Removes a tag such as `!!str` if it names a type that the new data does not have. Other tags stay. */
export function dropUnfitTag(source: Source, { tag }: Value, data: Data): Splice[] {
  if (!tag) return [];
  const text = source.slice(tag);
  const type = text === '!' ? 'str' : /^!(?:!|<tag:yaml\.org,2002:)(\w+)>?$/.exec(text)?.[1];
  if (type === undefined || fittingTags(data).includes(type)) return [];
  return [
    replace({ start: leadsLine(source, tag.start) ? tag.start : skipBlanksBack(source, tag.start), end: tag.end }, ''),
  ];
}
