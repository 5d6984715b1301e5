import { type ItemSort, memberIndexOf } from '../core/member-index.js';
import { foldName } from '../core/names.js';
import { type Children, eachChild, type Node } from '../core/node.js';
import { sortOf } from './chunk-summary.js';

/*
 * The members of an item are its children, and those of the sections among them. These functions answer for a long
 * text from its index, without making the nodes of the other members.
 */

/** All members, in page order. */
export function flattenSections(children: Iterable<Node>, nodes: Node[] = []): Node[] {
  for (const child of children) {
    nodes.push(child);
    if (child.kind === 'section') flattenSections(eachChild(child.body.children), nodes);
  }
  return nodes;
}

export function hasMember(children: Children, ...wanted: readonly ItemSort[]): boolean {
  const index = memberIndexOf(children);
  if (index) return index.positionsOf(...wanted).length > 0;
  for (const child of eachChild(children)) {
    if (wanted.includes(sortOf(child))) return true;
    if (child.kind === 'section' && hasMember(child.body.children, ...wanted)) return true;
  }
  return false;
}

/** The blocks and tables among the members, in page order. */
export function* blocksAmong(children: Children): Generator<Node> {
  const index = memberIndexOf(children);
  if (index) for (const position of index.positionsOf('block', 'table')) yield index.nodeAt(position);
  else yield* flattenSections(eachChild(children)).filter(({ kind }) => kind === 'block');
}

/** For each of these exact names, the last field among the members that has it. */
export function lastFieldsNamed(children: Children, names: readonly string[]): Node[] {
  const index = memberIndexOf(children);
  if (!index) {
    const fields = flattenSections(eachChild(children)).filter(({ kind }) => kind === 'field');
    const byName = new Map(fields.map((field) => [field.name, field]));
    return names.flatMap((name) => byName.get(name) ?? []);
  }
  return names.flatMap((name) => {
    const last = [...index.positionsNamed(foldName(name), 'field')].findLast((at) => index.nodeAt(at).name === name);
    return last === undefined ? [] : index.nodeAt(last);
  });
}

/** Makes a function that gives the fields among some children that a name fits, in a format that has no sections. */
export function fieldFinder<Child extends Node>(children: Children): (name: string) => readonly Child[] {
  const index = memberIndexOf(children);
  if (index)
    return (name) => Array.from(index.positionsNamed(foldName(name), 'field'), (at) => index.nodeAt(at) as Child);
  const byName = new Map<string, Child[]>();
  for (const child of eachChild(children)) {
    const namesakes = byName.get(foldName(child.name));
    if (namesakes) namesakes.push(child as Child);
    else byName.set(foldName(child.name), [child as Child]);
  }
  return (name) => byName.get(foldName(name)) ?? [];
}
