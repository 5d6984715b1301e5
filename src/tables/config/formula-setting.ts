import { quote, WikiError } from '../../errors.js';
import type { Item } from '../../items/index.js';
import type { Setting } from './setting.js';

/** The text of a column's formula, and where it was written. */
export interface FormulaSetting extends Setting {
  /** Whether a block has the text between double quotes, which may be the formula's own. */
  readonly isQuoted?: boolean;
}

/** Whether a block's entry has its value between one pair of double quotes, which reading the value takes off. */
export function isQuotedEntry(entry: Item): boolean {
  const { text } = entry.source;
  const { content } = entry.node;
  return text[content.start - 1] === '"' && text[content.start - 2] !== '"' && text[content.end] === '"';
}

/** Splits a line of `compute`, such as `total=n * price`, into the column's name and its formula. */
export function parseCompute(line: string): [name: string, formula: string] {
  const [, name, formula] = /^([^=]+)=(?!=)(.*)$/s.exec(line) ?? [];
  if (name?.trim() && formula?.trim()) return [name.trim(), formula.trim()];
  throw new WikiError('bad_request', `${quote(line)} is not a name and a formula, as in compute=total=n * price.`);
}
