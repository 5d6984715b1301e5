/* Operations on text and lists. As in Python, positions count code points. */

import { quote } from '../../errors.js';
import { type Data, getKey, isRecord } from '../../formats/core/data.js';
import { blankOperand, Failure, notA, type Outcome } from './failure.js';
import { integerIn } from './number-operations.js';
import { dataOfOperand, isBlankOperand, type Operand, plainValueOf, textOfOperand } from './operand.js';

/** Without a limit, a few nested calls of `.replace` would fill the memory. */
const longestBuilt = 100_000;
const tooLong = new Failure(`It builds a text or a list of more than ${longestBuilt.toLocaleString('en')} characters`);

const isCollection = (operand: Operand): boolean =>
  Array.isArray(dataOfOperand(operand)) || isRecord(dataOfOperand(operand));

/** What is left of `room` after a value's characters and elements. It stops counting below 0. */
function roomAfter(value: Data, room: number): number {
  if (typeof value === 'string') return room - value.length - 1;
  let left = room - 1;
  if (!Array.isArray(value) && !isRecord(value)) return left;
  for (const element of Array.isArray(value) ? value : Object.entries(value).flat()) {
    if (left < 0) break;
    left = roomAfter(element, left);
  }
  return left;
}

export const boundedList = (list: Data[]): Outcome => (roomAfter(list, longestBuilt) < 0 ? tooLong : list);

export const list = (...elements: Operand[]): Outcome => boundedList(elements.map(plainValueOf));

function joined(parts: readonly string[], separator: string): Outcome {
  const length = parts.reduce((total, part) => total + part.length + separator.length, -separator.length);
  return length > longestBuilt ? tooLong : parts.join(separator);
}

export function concatenate(a: Operand, b: Operand): Outcome {
  const collection = [a, b].find(isCollection);
  return collection === undefined
    ? joined([textOfOperand(a), textOfOperand(b)], '')
    : notA('text', collection, '; use join()');
}

export function join(separator: Operand, elements: Operand): Outcome {
  const data = dataOfOperand(elements);
  if (Array.isArray(data)) return joined(data.map(textOfOperand), textOfOperand(separator));
  return isBlankOperand(data) ? '' : notA('a list', elements, '; type=List makes it one');
}

/** Joins the parts after the first `count` again. A negative count keeps them all apart. */
const splitAtMost = (parts: string[], count: number, separator: string): string[] =>
  count < 0 || count >= parts.length - 1 ? parts : [...parts.slice(0, count), parts.slice(count).join(separator)];

export function split(subject: Operand, separator: Operand = null, countOperand: Operand = -1): Outcome {
  if (isCollection(subject)) return notA('text', subject);
  const count = integerIn(countOperand);
  if (count instanceof Failure) return count;
  const text = textOfOperand(subject);
  if (separator === null) {
    const words = [...text.matchAll(/\S+/g)];
    const rest = count < 0 ? undefined : words[count];
    const parts = words.map(([word]) => word);
    return rest ? [...parts.slice(0, count), text.slice(rest.index)] : parts;
  }
  const mark = textOfOperand(separator);
  return mark === '' ? new Failure('It splits at an empty separator') : splitAtMost(text.split(mark), count, mark);
}

export function replaceText(subject: Operand, old: Operand, replacement: Operand, countOperand: Operand = -1): Outcome {
  if (isCollection(subject)) return notA('text', subject);
  const count = integerIn(countOperand);
  if (count instanceof Failure) return count;
  const [text, mark] = [textOfOperand(subject), textOfOperand(old)];
  const parts = mark === '' ? ['', ...text, ''] : text.split(mark);
  return joined(splitAtMost(parts, count, mark), textOfOperand(replacement));
}

export function strip(subject: Operand, characters: Operand = null): string {
  if (characters === null) return textOfOperand(subject).trim();
  const stripped = new Set(textOfOperand(characters));
  const letters = [...textOfOperand(subject)];
  const isKept = (letter: string): boolean => !stripped.has(letter);
  return letters.slice(letters.findIndex(isKept), letters.findLastIndex(isKept) + 1).join('');
}

/** `x[0]`, `x[-1]` or `x["key"]`. */
export function elementAt(subject: Operand, key: Operand): Outcome {
  const data = dataOfOperand(subject);
  if (isRecord(data)) return getKey(data, textOfOperand(key)) ?? null;
  if (isBlankOperand(data)) return blankOperand;
  const position = integerIn(key);
  if (position instanceof Failure) return position;
  const element = (Array.isArray(data) ? data : [...textOfOperand(subject)]).at(position);
  return element === undefined ? new Failure(`${quote(textOfOperand(subject))} has no element ${position}`) : element;
}

/** `x[1:3]`. A bound that is left out is None. */
export function slice(subject: Operand, from: Operand, to: Operand): Outcome {
  const [start, end] = [from, to].map((bound) => (bound === null ? undefined : integerIn(bound)));
  if (start instanceof Failure) return start;
  if (end instanceof Failure) return end;
  const data = dataOfOperand(subject);
  if (isRecord(data)) return notA('text or a list', subject);
  return Array.isArray(data) ? data.slice(start, end) : [...textOfOperand(subject)].slice(start, end).join('');
}
