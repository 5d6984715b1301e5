import { WikiError } from '../../../errors.js';
import type { TextStyle } from '../syntax/block-scalars.js';
import { pad } from '../syntax/lines.js';
import { foreignType, isValidForeign, resolvePlain } from '../syntax/scalar-types.js';
import type { Value } from '../syntax/tree.js';

/**
 * A value as it is written: `head` follows the colon or dash, and `lines` come below, fully indented.
 * A block collection has no head, and a block scalar has its header for one.
 */
export interface PrintedValue {
  readonly head: string;
  readonly lines: readonly string[];
}

/** Only an escape can hold these: controls other than tab and newline, rare line breaks, lone surrogates. */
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

/**
 * Whether unquoted text keeps the type that every reader expects. A date that replaces an unquoted
 * date stays unquoted, since quotes would turn it into a string for readers of YAML 1.1.
 */
function keepsType(text: string, old: Pick<Value, 'style' | 'scalar'> | undefined): boolean {
  if (resolvePlain(text) !== text) return false;
  const type = foreignType(text);
  if (!type) return true;
  const isLikeOld = old?.style === 'plain' && typeof old.scalar === 'string' && foreignType(old.scalar) === type;
  return isLikeOld && isValidForeign(text);
}

/** @param old the text of the key that it replaces */
export function printKey(name: string, inFlow: boolean, old = ''): string {
  let style: Value['style'] = 'plain';
  if (old.startsWith("'")) style = 'single';
  if (old.startsWith('"')) style = 'double';
  const key = printString(name, inFlow, { style, scalar: null });
  if (key.length < longestKey) return key;
  throw new WikiError('unrepresentable', `A YAML key must be shorter than ${longestKey} characters. Shorten it.`);
}

/** A string as a block scalar, or nothing if this style cannot hold it. */
export function printText(text: string, { header, column }: TextStyle): PrintedValue | undefined {
  const lines = text.split('\n');
  const last = lines.findLastIndex((line) => line !== '');
  const newlines = lines.length - 1 - last;
  const keeps = header.includes('+');
  const indicator = /\d/.exec(header)?.[0] ?? '';
  const startsIndented = /^\n*[ \t]/.test(text);
  if (!lines[last]?.trim() || (newlines > 1 && !keeps) || (startsIndented && !indicator)) return undefined;
  if (needsEscape.test(text) || fence.test(text)) return undefined;

  const body = lines.slice(0, last + 1);
  const folds = header.startsWith('>') && !/^[ \t]/m.test(text);
  // Folding reads one line break as a space, so each break that follows text is written twice.
  const written = folds ? body.flatMap((line, index) => (line !== '' && index < last ? [line, ''] : [line])) : body;
  let chomping = keeps ? '+' : '';
  if (newlines === 0) chomping = '-';
  return {
    head: `${folds ? '>' : '|'}${indicator}${chomping}`,
    lines: written.map((line) => line && pad(column) + line).concat(lines.slice(last + 2)),
  };
}
