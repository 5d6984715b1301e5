import { WikiError } from '../../errors.js';
import { pad } from './lines.js';
import { foreignType, isValidForeign, resolvePlain } from './schema.js';
import type { Value } from './tree.js';

/**
 * A value as it is written: `head` follows the colon or dash, and `lines` come below, fully indented.
 * A block collection has no head, and a block scalar has its header for one.
 */
export interface PrintedValue {
  readonly head: string;
  readonly lines: readonly string[];
}

/** How a block scalar is, or would be, laid out. */
export interface TextStyle {
  readonly header: string;
  readonly column: number;
}

/** What only an escape can hold: controls but tab and newline, other line breaks, lone surrogates. */
const needsEscape = /(?![\t\n])[\p{Cc}\p{Cs}\u2028\u2029\ufeff\ufffe\uffff]/u;
const unsafePlain = /^[\s?:,[\]{}#&*!|>'"%@`]|^-(?: |$|--)|^\.\.\.|: | #|[\s:]$|[\t\n]/;
export const unsafeInFlow = /[,[\]{}?]/;

/** A line like this would close the wiki block that the YAML may be in. */
const fence = /^[ \t]*\}\}\}/m;

/** YAML's bound on a key that is followed by its colon. */
const longestKey = 1024;

const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** A string on one line, in the style of the `old` value where that can hold it. */
export function printString(text: string, inFlow: boolean, old?: Pick<Value, 'style' | 'scalar'>): string {
  if (old?.style !== 'double' && !needsEscape.test(text)) {
    if (old?.style === 'single' && !text.includes('\n')) return `'${text.replaceAll("'", "''")}'`;
    if (!unsafePlain.test(text) && !(inFlow && unsafeInFlow.test(text)) && keepsType(text, old)) return text;
  }
  return JSON.stringify(text).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, escapeUnit);
}

/** A date that replaces an unquoted date stays unquoted, as quotes would then be what retypes it for other readers. */
function keepsType(text: string, old: Pick<Value, 'style' | 'scalar'> | undefined): boolean {
  if (resolvePlain(text) !== text) return false;
  const type = foreignType(text);
  if (!type) return true;
  const isLikeOld = old?.style === 'plain' && typeof old.scalar === 'string' && foreignType(old.scalar) === type;
  return isLikeOld && isValidForeign(text);
}

/** @param old the text of the key that it replaces */
export function printKey(name: string, inFlow: boolean, old = ''): string {
  const style = old.startsWith("'") ? 'single' : old.startsWith('"') ? 'double' : 'plain';
  const key = printString(name, inFlow, { style, scalar: null });
  if (key.length < longestKey) return key;
  throw new WikiError('unrepresentable', `A YAML key must be shorter than ${longestKey} characters. Shorten it.`);
}

/** A string as a block scalar, or nothing if this style cannot hold it. */
export function printText(text: string, { header, column }: TextStyle): PrintedValue | undefined {
  const lines = text.split('\n');
  const last = lines.findLastIndex((line) => line !== '');
  const newlines = lines.length - 1 - last;
  const [keeps, indicator = ''] = [header.includes('+'), /\d/.exec(header)?.[0]];
  const startsIndented = /^\n*[ \t]/.test(text);
  if (!lines[last]?.trim() || (newlines > 1 && !keeps) || (startsIndented && !indicator)) return undefined;
  if (needsEscape.test(text) || fence.test(text)) return undefined;

  const body = lines.slice(0, last + 1);
  const folds = header.startsWith('>') && !/^[ \t]/m.test(text);
  // Folding reads one line break as a space, so each break that follows text is written twice.
  const written = folds ? body.flatMap((line, index) => (line !== '' && index < last ? [line, ''] : [line])) : body;
  const chomping = newlines === 0 ? '-' : keeps ? '+' : '';
  return {
    head: `${folds ? '>' : '|'}${indicator}${chomping}`,
    lines: written.map((line) => line && pad(column) + line).concat(lines.slice(last + 2)),
  };
}
