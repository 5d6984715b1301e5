import { quote, WikiError } from '../errors.js';
import { type Data, type DataRecord, getKey, isNumeric, isRecord, setKey, toNumber } from '../formats/core/data.js';
import { parseJson } from '../formats/data-json.js';
import type { ItemDescription } from '../items/index.js';

/* How the words of a command line become data. A type is never guessed: a value keeps the one that it has. */

const jsonNumber = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** Whether an item is one value of a typed format. Its content then has quotes and escapes. */
export async function isTypedScalar({ kind, format, data }: ItemDescription): Promise<boolean> {
  if ((kind !== 'field' && kind !== 'row') || isRecord(data) || Array.isArray(data)) return false;
  // The registry is loaded late for the reason given at `addFormatChoices`. A newer server may name
  // a format that this command does not know.
  const { definitions } = await import('../formats/registry.js');
  return definitions.some(({ name, hasTypedValues }) => name === format && hasTypedValues);
}

/**
 * Converts text to the type of `model`, and refuses text that is not of that type.
 * @param otherwise tells the user how to write a value of another type
 */
export function typedLike(model: Data | undefined, text: string, name: string, otherwise: string): Data {
  const mismatch = (type: string): WikiError =>
    new WikiError('invalid', `${name} is ${type}, and ${quote(text)} is not. To change its type, ${otherwise}.`);

  if (model === undefined || model === null || typeof model === 'string') return text;
  if (isNumeric(model)) {
    if (!jsonNumber.test(text)) throw mismatch('a number');
    return toNumber(text);
  }
  if (typeof model === 'boolean') {
    if (text !== 'true' && text !== 'false') throw mismatch('true or false');
    return text === 'true';
  }
  throw mismatch('a list or a record');
}

export const isPair = (word: string): boolean => word.indexOf('=') > 0;

/** Reads `name=text` and `name:=JSON`. A text takes the type that its name has in the first model that has one. */
export function parsePairs(pairs: readonly string[], models: readonly Data[], nesting: number): DataRecord {
  const record: DataRecord = {};
  for (const pair of pairs) {
    if (!isPair(pair)) throw new WikiError('bad_request', `${quote(pair)} is not name=value.`);
    const equals = pair.indexOf('=');
    const name = pair.slice(0, equals);
    const text = pair.slice(equals + 1);
    if (name.endsWith(':')) setKey(record, name.slice(0, -1), parseJson(text, nesting));
    else setKey(record, name, typedLike(modelOf(name, models), text, name, `write ${name}:=JSON`));
  }
  return record;
}

function modelOf(name: string, models: readonly Data[]): Data | undefined {
  for (const model of models) {
    const value = isRecord(model) ? getKey(model, name) : undefined;
    if (value !== undefined && value !== null) return value;
  }
  return undefined;
}

export async function readInput(limit: number): Promise<Buffer> {
  if (process.stdin.isTTY) throw new WikiError('bad_request', 'Give a value, or send it to standard input.');
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    size += chunk.length;
    if (size > limit) throw new WikiError('too_large', `Standard input may have ${limit} bytes.`, { limit });
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
