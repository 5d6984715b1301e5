import type { DataPath } from '../../../formats/core/data-path.js';
import { eachChild } from '../../../formats/core/node.js';
import { Origins, type ValueOrigin } from '../../../formats/core/origins/origins.js';
import type { Splice } from '../../../formats/core/splice.js';
import { requireParsed } from '../../address/problems.js';
import type { NodePath } from '../../model/node-path.js';
import { jsonPatch, type PatchOperation } from '../patch.js';
import { applyAndVerify } from '../verify/apply-and-verify.js';
import { readForData, setData } from './set.js';
import { childrenByName, keepSpellings } from './spelling.js';

/** Applies a JSON Patch to an item's data, and returns the item as it is afterwards. */
export function applyPatch(item: NodePath, operations: readonly PatchOperation[]): NodePath {
  requireParsed(item);
  const target = readForData(item, {});
  const origins = new Origins(target.body);
  const data = jsonPatch(target.body.shape === 'text' ? {} : target.body.data(), operations, origins);
  const isOneMove = operations.length === 1 && operations[0]?.op === 'move';
  const splices = isOneMove ? renameMovedField(target, origins) : undefined;
  if (splices) return applyAndVerify({ target, splices, outcome: { data } });

  // Typed formats move a value's text by themselves.
  const moves = target.definition.hasTypedValues ? [] : [...movesIn(origins.root, [], false)];
  const patched = applyAndVerify(setData(item, data, origins));
  const find = itemFinder();
  const copies = moves.flatMap(({ from, to }) => {
    const original = find(target, from);
    const copy = find(patched, to);
    return original && copy ? [{ original, copy }] : [];
  });
  return keepSpellings(patched, copies);
}

/** A move to a new key is a rename. That keeps the field's line, which typed formats do by themselves. */
function renameMovedField({ body, definition }: NodePath, origins: Origins): Splice[] | undefined {
  const members = [...(origins.root.members?.entries() ?? [])];
  const [newName, origin] = members.find(([, member]) => member.moved) ?? [];
  if (typeof newName !== 'string' || origin?.path?.length !== 1) return undefined;
  if (origins.storedAt([newName]) !== undefined) return undefined;
  const [oldName] = origin.path;
  const [field, namesake] = [...eachChild(body.children)].filter((node) => node.name === oldName);
  return field?.kind === 'field' && !namesake && !definition.hasTypedValues ? field.rename(newName) : undefined;
}

/** The stored values that a patch has moved or copied, each with its path in the new data. */
function* movesIn(origin: ValueOrigin, to: DataPath, isInMoved: boolean): Generator<{ from: DataPath; to: DataPath }> {
  const { path, members } = origin;
  const isMoved = isInMoved || origin.moved === true;
  if (!members && path && isMoved) yield { from: path, to };
  for (const [key, member] of members?.entries() ?? []) yield* movesIn(member, [...to, key], isMoved);
}

/** Makes a function that finds an item by the path of its data. It lists the fields of a record only once. */
function itemFinder(): (top: NodePath, path: DataPath) => NodePath | undefined {
  const fields = new Map<NodePath, Map<string, NodePath>>();
  return (top, path) =>
    path.reduce<NodePath | undefined>((holder, key) => {
      if (!holder || typeof key === 'number') return holder?.child(Number(key));
      if (!fields.has(holder)) fields.set(holder, childrenByName(holder));
      return fields.get(holder)?.get(key);
    }, top);
}
