import type { LosslessNumber } from 'lossless-json';
import { type Data, isNumeric } from '../../core/data.js';
import { refuse } from '../../core/text-value.js';
import { printNumber } from '../../structured/rules.js';

/* All that is printed here is TOML 1.0, which every reader takes. */

/**
 * Prints a scalar in the manner of another, where that manner can hold it.
 * @param model the text of the value that is replaced, or of a like one
 */
export function printTomlScalar(data: Data, model = ''): string {
  if (data === null) throw refuse('TOML has no null. Remove the key, or write another value, such as "" or false.');
  if (isNumeric(data)) return printTomlNumber(data, model);
  if (typeof data !== 'string') return String(data);
  const staysBare = (isDateOrTimeText(model) && isDateOrTime(data)) || (nonFinite.test(model) && nonFinite.test(data));
  return staysBare ? data : printString(data, model);
}

/** @param model the text of the key that is replaced */
export function printTomlKey(name: string, model = ''): string {
  return /^[\w-]+$/.test(name) && !/^["']/.test(model) ? name : printString(name, model.charAt(0), false);
}

const nonFinite = /^[+-]?(?:inf|nan)$/;

/** Whether the text of a valid scalar is that of a date or a time. */
const isDateOrTimeText = (text: string): boolean => /^(?:\d{4}-|\d\d:)/.test(text);

/** Whether a scalar's data is a string here, while other readers take it for a date, a time or a float. */
export const isBareString = (text: string): boolean => isDateOrTimeText(text) || nonFinite.test(text);

const time = /(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?/.source;
const offset = /[Zz]|[+-](?:[01]\d|2[0-3]):[0-5]\d/.source;
const dateOrTime = new RegExp(`^(?:(\\d{4}-\\d\\d-\\d\\d)(?:[Tt ]${time}(?:${offset})?)?|${time})$`);

/** Whether text is a time, or a day that exists. Python has no year 0 and no leap seconds. */
function isDateOrTime(text: string): boolean {
  const [whole, day] = dateOrTime.exec(text) ?? [];
  if (day === undefined) return whole !== undefined;
  return !day.startsWith('0000') && new Date(`${day}T00:00:00Z`).getUTCDate() === Number(day.slice(8));
}

const radixes: Record<string, number> = { '0x': 16, '0o': 8, '0b': 2 };

function printTomlNumber(number: number | LosslessNumber, model: string): string {
  const digits = printNumber(number);
  if (!/^-?\d+$/.test(digits)) return digits;
  // To a typed reader 2 is no float, and a client in JavaScript cannot send 2.0.
  const isFloat = /^[+-]?[\d_]+[.eE]/.test(model) || nonFinite.test(model);
  if (isFloat && typeof number === 'number') return `${digits}.0`;

  const integer = BigInt(digits);
  if (BigInt.asIntN(64, integer) !== integer) {
    throw refuse(`${digits.slice(0, 40)} does not fit TOML's integers of 64 bits. Write it as a string or a float.`);
  }
  const prefix = model.slice(0, 2);
  const radix = radixes[prefix];
  if (radix && !digits.startsWith('-')) {
    const old = model.slice(2).replaceAll('_', '');
    const spelled = integer.toString(radix).padStart(old.startsWith('0') ? old.length : 0, '0');
    return prefix + (/[a-f]/.test(old) ? spelled : spelled.toUpperCase());
  }
  return /^[+-]?\d{1,3}(?:_\d{3})+$/.test(model) ? digits.replace(/\B(?=(?:\d{3})+$)/g, '_') : digits;
}

const escapes: Record<string, string> = {
  '"': '\\"',
  '\\': '\\\\',
  '\b': '\\b',
  '\t': '\\t',
  '\n': '\\n',
  '\f': '\\f',
  '\r': '\\r',
};

const escapeCharacter = (character: string): string =>
  escapes[character] ?? `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;

/** A string keeps the kind of its model if it can. Where there is no string to follow, several lines get `"""`. */
function printString(text: string, model: string, maySpanLines = true): string {
  if (/\p{Cs}/u.test(text)) throw refuse('TOML cannot hold half of a surrogate pair. Send whole characters.');
  const hasLines = text.includes('\n');
  const [quotes = hasLines && maySpanLines ? '"""' : '"'] = /^(?:"""|'''|"|')/.exec(model) ?? [];
  if (quotes === "'" && !/'|[^\P{Cc}\t]/u.test(text)) return `'${text}'`;
  if (quotes.length === 1) return `"${text.replace(/["\\\p{Cc}]/gu, escapeCharacter)}"`;

  // A line end right after the opening quotes is not part of the string.
  const opensWithLineEnd = model.startsWith(quotes) ? /^.{3}\r?\n/.test(model) : true;
  const opening = opensWithLineEnd || text.startsWith('\n') ? '\n' : '';
  if (quotes === "'''" && !/'''|'$|[^\P{Cc}\t\n]/u.test(text)) return `'''${opening}${text}'''`;
  return `"""${opening}${text.replace(/\\|"(?=""|$)|[^\P{Cc}\t\n]/gu, escapeCharacter)}"""`;
}
