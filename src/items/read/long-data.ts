/* What `body.data()` gives, for content that is too long to read in one go. It is read child by child. */

import type { Steps } from '../../formats/core/chunks/steps.js';
import { type Data, type DataRecord, setKey } from '../../formats/core/data.js';
import { type Body, eachChild, isCollection, type Node } from '../../formats/core/node.js';
import type { Range } from '../../formats/core/splice.js';
import { stringifyJson } from '../../formats/data-json.js';
import { jsonPieces, listPieces, pieceLength, recordPieces } from '../../formats/json-pieces.js';
import { definitionOf } from '../../formats/registry.js';

/** Whether some content, or its data, is long. The data of a table repeats the header in each row. */
export function isLong(body: Body, { start, end }: Range): boolean {
  const headerLength = body.columns?.list.reduce((sum, { name }) => sum + name.length, 0) ?? 0;
  return end - start > pieceLength || (headerLength > 0 && headerLength * body.children.length > pieceLength);
}

/** A record of text has rules of its own for which of its children are data, and under what keys. */
const isMadeOfChildren = (body: Body): boolean =>
  isCollection(body) && (body.shape === 'list' || definitionOf(body.format).hasTypedValues === true);

/** A long text makes its nodes when they are first asked for, which is most of the work of its data or its problems. */
export function* makeNodes(body: Body): Steps {
  if (isMadeOfChildren(body)) return;
  for (const child of eachChild(body.children)) {
    if (child.kind !== 'block') yield* makeNodes(child.body);
    yield;
  }
}

export function* readData(body: Body, content: Range): Steps<Data> {
  if (!isLong(body, content)) return body.data();
  if (!isMadeOfChildren(body)) {
    yield* makeNodes(body);
    return body.data();
  }
  const data: Data[] | DataRecord = body.shape === 'list' ? [] : {};
  for (const child of eachChild(body.children)) {
    const value = yield* readData(child.body, child.content);
    if (Array.isArray(data)) data.push(value);
    else setKey(data, child.name, value);
    yield;
  }
  return data;
}

/** The data as JSON. Only one short child's data is in memory at a time. An empty piece is a chance to pause. */
export function dataJson(body: Body, content: Range): Iterable<string> {
  if (!isLong(body, content)) return [stringifyJson(body.data())];
  if (!isMadeOfChildren(body)) return textDataJson(body);
  const childJson = (index: number): Iterable<string> => {
    const child = body.children.at(index) as Node;
    return dataJson(child.body, child.content);
  };
  return body.shape === 'list' ? listPieces(body.children.length, childJson) : recordJson(body, childJson);
}

function* textDataJson(body: Body): Generator<string> {
  for (const _ of makeNodes(body)) yield '';
  yield* jsonPieces(body.data());
}

function* recordJson({ children }: Body, childJson: (index: number) => Iterable<string>): Generator<string> {
  // An object orders its keys, and settles a repeated one, just as the data does.
  const indexes: Record<string, number> = {};
  for (let index = 0; index < children.length; index += 1) {
    setKey(indexes, (children.at(index) as Node).name, index);
    yield '';
  }
  yield* recordPieces(indexes, childJson);
}
