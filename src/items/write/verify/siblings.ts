import { bisect } from '../../../bisect.js';
import { holds } from '../../../formats/core/data.js';
import { withoutFinalNewline } from '../../../formats/core/line-edits.js';
import { type Children, contentOf, type KeptChildren, type Node } from '../../../formats/core/node.js';
import type { Source } from '../../../formats/core/source.js';
import type { Range } from '../../../formats/core/splice.js';
import { refuse } from '../../../formats/core/text-value.js';
import { resourceOf } from '../../address/canonical-address.js';
import type { NodePath } from '../../model/node-path.js';

/** The children of one parent that are meant to differ, by their positions before the edit. */
interface Exceptions {
  readonly edited?: { has(index: number): boolean };
  readonly removed?: readonly number[];
  readonly added?: { readonly index: number; readonly children: { readonly length: number } };
}

export const plainSpliceHint = 'To change the structure on purpose, write with part=outer.';

/**
 * Throws unless all other children are there, in order and as they were, and no more have appeared.
 * @param touched the range of the old text in which all splices lie
 * @returns the children that it could pass over, in order
 */
export function checkSiblings(
  before: NodePath,
  after: NodePath,
  { edited, removed, added }: Exceptions,
  touched: Range,
): KeptChildren[] {
  const oldChildren = before.body.children;
  const newChildren = after.body.children;
  const gone = new Set(removed);
  const addedCount = added?.children.length ?? 0;
  const isCountRight = newChildren.length === oldChildren.length - gone.size + addedCount;
  const [from, to] = oldChildren.lineByLine && isCountRight ? linesNear(oldChildren, touched) : [0, oldChildren.length];
  const inherited = inheritedGroups(oldChildren, newChildren);
  const kept: KeptChildren[] = [{ index: 0, newIndex: 0, length: from }];

  let goneSoFar = 0;
  for (let index = from; index < to; index += 1) {
    const expected = index - goneSoFar + (added && index >= added.index ? addedCount : 0);
    const group = inherited.get(index);
    if (group?.newIndex === expected) {
      const end = index + group.length;
      const isInside = (position: number): boolean => position >= index && position < end;
      const isSplit = removed?.some(isInside) || (added && added.index > index && added.index < end);
      if (!isSplit) {
        kept.push({ index, ...group });
        index = end - 1;
        continue;
      }
    }
    if (gone.has(index)) goneSoFar += 1;
    if (gone.has(index) || edited?.has(index)) continue;
    const oldNode = oldChildren.at(index) as Node;
    let newNode = newChildren.at(expected);
    if (newNode?.name !== oldNode.name)
      newNode = newChildren.at(newChildren.positionOfName?.(oldNode.name) ?? expected);
    if (!newNode || !isSameNode(before.source, oldNode, after.source, newNode)) {
      throw disturbs(before.child(index) as NodePath);
    }
  }
  if (!isCountRight) {
    throw refuse(`The text would not stay inside its item: it would add or remove others. ${plainSpliceHint}`);
  }
  if (oldChildren.length > 0 && headerOf(before) !== headerOf(after)) throw disturbs(before);
  const below = oldChildren.length - to;
  return [...kept, { index: to, newIndex: newChildren.length - below, length: below }];
}

/** The groups of children that an edit has left as they were, by the position at which each started before it. */
function inheritedGroups(before: Children, after: Children): Map<number, { newIndex: number; length: number }> {
  const byOrigin = new Map<object, { newIndex: number; length: number }>();
  let newIndex = 0;
  for (const { origin, length } of after.groups ?? []) {
    if (origin && length > 0) byOrigin.set(origin, { newIndex, length });
    newIndex += length;
  }
  const inherited = new Map<number, { newIndex: number; length: number }>();
  let oldIndex = 0;
  for (const { origin, length } of before.groups ?? []) {
    const group = origin && byOrigin.get(origin);
    if (group?.length === length) inherited.set(oldIndex, group);
    oldIndex += length;
  }
  return inherited;
}

const headerOf = ({ body }: NodePath): string | undefined => JSON.stringify(body.columns?.list);

function isSameNode(oldSource: Source, oldNode: Node, newSource: Source, newNode: Node): boolean {
  if (oldNode.kind !== newNode.kind || oldNode.name !== newNode.name) return false;
  const oldText = contentOf(oldSource, oldNode);
  const newText = contentOf(newSource, newNode);
  // The blank lines and comments around an item's parts come into it and leave it with its neighbours.
  if (oldNode.parts && oldText !== newText) return holds(newNode.body.data(), oldNode.body.data());
  if (oldText !== newText && withoutFinalNewline(oldText) !== withoutFinalNewline(newText)) return false;
  // A reference is meant to follow the value that it refers to, so its data may change with that value.
  // Its data may not change because it has come to refer to another one.
  const keepsReferences = String(oldNode.body.references) === String(newNode.body.references);
  return keepsReferences || holds(newNode.body.data(), oldNode.body.data());
}

/** The lines that a range touches or borders. The others keep their bytes, and so their meaning. */
function linesNear(lines: Children, { start, end }: Range): [from: number, to: number] {
  const outerAt = (index: number): Range => (lines.at(index) as Node).outer;
  return [
    bisect(lines.length, (index) => outerAt(index).end < start),
    bisect(lines.length, (index) => outerAt(index).start <= end),
  ];
}

/** The error for an edit that would change an item other than its target. */
export function disturbs(other: NodePath): Error {
  const { references } = other.definition;
  const cause = references && other.body.references?.length ? `, which refers to it by ${references.noun}` : '';
  return refuse(`This edit would also change or displace ${resourceOf(other)}${cause}. ${plainSpliceHint}`);
}
