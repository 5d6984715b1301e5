import { quote } from '../../errors.js';
import { refuse } from '../core/text-value.js';

export type QuoteMark = '' | '"' | "'";

// A pattern with `\p{L}` is slow to compile. In a function, that waits until it is used.
/** No shell gives any of these characters a meaning in the value of an assignment. */
const plainWord = (): RegExp => /^[\p{L}\p{N}_@%+=:,./-]*$/u;
/** Kconfig takes a tristate or a number without quotes, and a string only in double quotes. */
const kconfigLiteral = /^(?:[ymn]|-?\d+|0[xX][\da-fA-F]+)$/;
const specialInDoubleQuotes = /["$`\\]/g;

/** A value as a word that `sh` reads back exactly, with the wanted quotes if they can hold it. */
export function shellWord(value: string, wanted: QuoteMark): string {
  if (value.includes('\0')) throw refuse('A shell variable cannot hold a NUL character.');
  if (wanted === '' && plainWord().test(value)) return value;
  const escaped = value.replace(specialInDoubleQuotes, '\\$&');
  const prefersSingle = wanted === "'" || (wanted === '' && escaped !== value);
  return prefersSingle && !value.includes("'") ? `'${value}'` : `"${escaped}"`;
}

/** The quotes that Kconfig needs around a value. It reads a backslash in them as `sh` does in all that is written. */
export const kconfigQuoteMark = (value: string): QuoteMark => (kconfigLiteral.test(value) ? '' : '"');

export function checkVariableName(name: string): string {
  if (/^[A-Za-z_]\w*$/.test(name)) return name;
  throw refuse(`${quote(name)} cannot name a shell variable: a name has letters, digits and "_", and no digit first.`);
}
