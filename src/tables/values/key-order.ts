/* The order of a record's keys in its source, where JavaScript does not keep it: see `withKeyOrder`. */

import { type DataRecord, hasIntegerKey, keysInOrder } from '../../formats/core/data.js';
import { type Body, eachChild } from '../../formats/core/node.js';
import { detached } from '../../memory/detached.js';

const sourceOrders = new WeakMap<DataRecord, readonly string[]>();

/**
 * A source calls this with each record that it reads and the body that it is from, so that `keysOf` knows the order.
 * @param first keys that the source has put in front of the body's
 */
export function noteKeyOrder(data: DataRecord, body: Body, first: readonly string[] = []): void {
  if (!hasIntegerKey(data)) return;
  const names = Array.from(eachChild(body.children), ({ name }) => name);
  sourceOrders.set(data, detached(keysInOrder(data, [...first, ...names])));
}

/** A record's keys in the order of its source. */
export const keysOf = (data: DataRecord): readonly string[] => sourceOrders.get(data) ?? Object.keys(data);
