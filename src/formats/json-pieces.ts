/* Long texts in pieces, so that no step takes long and no string has to hold the whole. */

import { type Data, isRecord } from './core/data.js';
import { stringifyJson } from './data-json.js';

export const pieceLength = 32 * 1024;

/** Cuts a text into pieces, but never between the two halves of a character. */
export function* textPieces(text: string): Generator<string> {
  for (let start = 0; start < text.length; ) {
    let end = start + pieceLength;
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end += 1;
    yield text.slice(start, end);
    start = end;
  }
}

/** The JSON of a list, from that of each element. */
export function* listPieces(length: number, elementAt: (index: number) => Iterable<string>): Generator<string> {
  yield '[';
  for (let index = 0; index < length; index += 1) {
    if (index > 0) yield ',';
    yield* elementAt(index);
  }
  yield ']';
}

/** The JSON of a record, from that of each value. */
export function* recordPieces<Value>(
  record: Readonly<Record<string, Value>>,
  piecesOf: (value: Value) => Iterable<string>,
): Generator<string> {
  yield '{';
  for (const [index, key] of Object.keys(record).entries()) {
    yield `${index > 0 ? ',' : ''}${JSON.stringify(key)}:`;
    yield* piecesOf(record[key] as Value);
  }
  yield '}';
}

/** What `stringifyJson` gives. */
export function* jsonPieces(data: Data): Generator<string> {
  if (Array.isArray(data)) {
    yield* listPieces(data.length, (index) => jsonPieces(data[index] as Data));
  } else if (isRecord(data)) {
    yield* recordPieces(data, jsonPieces);
  } else if (typeof data === 'string' && data.length > pieceLength) {
    yield '"';
    for (const piece of textPieces(data)) yield JSON.stringify(piece).slice(1, -1);
    yield '"';
  } else {
    yield stringifyJson(data);
  }
}
