import { type Data, toNumber } from '../../core/data.js';

const nullWord = /^(?:|~|null|Null|NULL)$/;
const trueWord = /^(?:true|True|TRUE)$/;
const falseWord = /^(?:false|False|FALSE)$/;
const radixInteger = /^0(?:x[\da-fA-F]+|o[0-7]+)$/;
const decimal = /^([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?([eE][-+]?\d+)?$/;

/**
 * What an unquoted scalar means under the core schema of YAML 1.2. Numbers keep their digits, in JSON's spelling.
 * `.inf` and `.nan`, which JSON lacks, stay strings.
 */
export function resolvePlain(text: string): Data {
  if (nullWord.test(text)) return null;
  if (trueWord.test(text)) return true;
  if (falseWord.test(text)) return false;
  if (radixInteger.test(text)) return toNumber(String(BigInt(text)));
  const [number, sign, whole = '', fraction, exponent = ''] = decimal.exec(text) ?? [];
  if (number === undefined) return text;
  const digits = `${whole.replace(/^0+/, '') || '0'}${fraction ? `.${fraction}` : ''}${exponent}`;
  return toNumber(sign === '-' ? `-${digits}` : digits);
}

/** @param tag in its full form; one that the core schema does not define has no effect */
export function resolveScalar(text: string, plain: boolean, tag: string | undefined): Data {
  const type = tag?.replace('tag:yaml.org,2002:', '!!');
  if (type === '!' || type === '!!str' || type === '!!binary') return text;
  const typed = type === '!!int' || type === '!!float' || type === '!!bool' || type === '!!null';
  return plain || typed ? resolvePlain(text) : text;
}

/** Strings here that PyYAML and other readers of YAML 1.1 take for something else. */
const foreignTypes = Object.entries({
  boolean: /^(?:yes|no|on|off|true|false|null)$/i,
  number: /^[-+]?(?:0[bxo][\da-f_]+|\d[\d_:]*(?:\.[\d_]*)?(?:e[-+]?\d+)?|\.[\d_]+(?:e[-+]?\d+)?|\.inf|\.nan)$/i,
  time: /^\d{4}-\d\d?-\d\d?(?:$|[Tt ] *\d\d?:)/,
  key: /^(?:<<|=)$/,
});

export const foreignType = (text: string): string | undefined =>
  foreignTypes.find(([, pattern]) => pattern.test(text))?.[0];

const timestamp =
  /^(\d{4})-(\d\d)-(\d\d)(?:[Tt ] *(?:[01]?\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d*)?(?: *(?:Z|[-+](?:[01]?\d|2[0-3])(?::[0-5]\d)?))?)?$/;

/** Whether text is a day that exists, with or without a time. PyYAML fails on a whole file for one `2024-13-45`. */
export function isTimestamp(text: string): boolean {
  const [, year, month, day] = timestamp.exec(text) ?? [];
  const date = new Date(`${year}-${month}-${day}T00:00:00Z`);
  return Number(year) > 0 && date.getUTCDate() === Number(day);
}

/** Whether readers of YAML 1.1 can build the value that they take this text for. They fail on `0x_` and on `=`. */
export function isValidForeign(text: string): boolean {
  const type = foreignType(text);
  if (type === 'time') return isTimestamp(text);
  return type !== 'key' && !/^[-+]?(?:0[bx]|\.)_+$/.test(text);
}
