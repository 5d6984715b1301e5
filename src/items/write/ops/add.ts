import { quote, WikiError } from '../../../errors.js';
import type { Data } from '../../../formats/core/data.js';
import { isMarkup, isTyped, type NewChild } from '../../../formats/core/node.js';
import { childText, refuse } from '../../../formats/core/text-value.js';
import { parsePath } from '../../../resource/segment.js';
import { resourceOf } from '../../address/canonical-address.js';
import { requireParsed } from '../../address/problems.js';
import { resolve, soleList } from '../../address/resolve.js';
import type { NodePath } from '../../model/node-path.js';
import type { Addition, Position } from '../edit.js';
import { applyAndVerify, type Expectation } from '../verify/apply-and-verify.js';
import { forData, setData, updateData } from './set.js';

/** Where new children go. Without an index, that is up to the format. */
export interface Gap {
  readonly parent: NodePath;
  readonly index?: number;
  readonly asked?: 'before' | 'after';
}

/** Adds a child, or several rows, and answers with the first of them. */
export function add(place: NodePath, addition: Addition): NodePath {
  const children = toChildren(addition);
  const [child] = children;
  if (!child) return place;
  const gap = findGap(place, child.kind, addition);
  if (child.kind === 'block' && 'data' in child && typeof child.data !== 'string') {
    const { data, ...block } = child;
    return applyAndVerify(setData(insert(gap, [{ ...block, content: '' }]), data));
  }
  const isRecordField =
    child.kind === 'field' &&
    !gap.asked &&
    place.node.kind !== 'field' &&
    isMarkup(forData(gap.parent, {}).body.format);
  return isRecordField ? addToRecord(gap.parent, child) : insert(gap, children);
}

function toChildren({ kind, name, content, data, rows, level, processor, hidden }: Addition): NewChild[] {
  const given = [content, data, rows].filter((value) => value !== undefined).length;
  const childKind = kind ?? (name === undefined ? 'row' : 'field');
  if (given > 1 || (given === 0 && childKind === 'row')) {
    throw new WikiError('bad_request', 'A new item takes either "content" or "data".');
  }
  if (childKind === 'row' ? name !== undefined : rows !== undefined) {
    throw new WikiError('bad_request', 'A row has no "name", and only rows can be added several at once.');
  }
  if (name === undefined && (childKind === 'section' || childKind === 'field')) {
    throw new WikiError('bad_request', `A new ${childKind} needs a "name".`);
  }
  const head = { kind: childKind, name: name ?? '', level, fence: { processor, hidden: hidden ?? false } };
  if (content !== undefined) return [{ ...head, content }];
  return (rows ?? [data === undefined ? '' : data]).map((value) => ({ ...head, data: value }));
}

export function findGap(place: NodePath, kind: NewChild['kind'], { before, after }: Position): Gap {
  requireParsed(place);
  if (before !== undefined && after !== undefined)
    throw new WikiError('bad_request', 'Give "before" or "after", not both.');
  const anchor = before ?? after;
  if (anchor === undefined) return { parent: kind === 'row' ? listIn(place) : place };
  const sibling = findSibling(place, String(anchor));
  if (!sibling.parent) throw new WikiError('bad_request', '"before" and "after" name an item inside the page.');
  const asked = before === undefined ? 'after' : 'before';
  return { parent: sibling.parent, index: sibling.index + (asked === 'after' ? 1 : 0), asked };
}

function findSibling(place: NodePath, anchor: string): NodePath {
  const hash = anchor.indexOf('#');
  if (hash < 0) return resolve(place, parsePath(anchor)).place;
  const [root] = place.chain() as [NodePath];
  const isThisPage = hash === 0 || anchor.slice(0, hash) === resourceOf(root);
  const sibling = isThisPage ? resolve(root, parsePath(anchor.slice(hash + 1))).place : undefined;
  const { start, end } = place.node.content;
  if (sibling && sibling.node.outer.start >= start && sibling.node.outer.end <= end) return sibling;
  throw new WikiError(
    'bad_request',
    `${anchor} is not inside ${resourceOf(place)}, so nothing can go next to it there.`,
  );
}

function listIn(place: NodePath): NodePath {
  if (isTyped(place.body.format)) return place;
  const list = soleList(place) ?? (place.body.shape === 'text' ? forData(place, [{}]) : undefined);
  if (list?.body.shape === 'list') return list;
  const candidates = place.scope.tables.map(resourceOf);
  if (!candidates.length) throw refuse(`${resourceOf(place)} holds no table to add a row to.`);
  throw new WikiError('ambiguous', `${resourceOf(place)} holds several tables. Name one: ${candidates.join(', ')}.`, {
    candidates,
  });
}

/** In markup, a record decides where its new field goes, and whether that is a definition or a section. */
function addToRecord(place: NodePath, child: NewChild): NodePath {
  requireFreeName(place, child);
  const value = childText(child, 'tbwikidb');
  if (place.scope.find(child.name).some((namesake) => namesake.node.level === 1)) throw nameTaken(place, child.name);
  const now = applyAndVerify(updateData(place, Object.fromEntries([[child.name, value]])));
  const kind = value.includes('\n') ? 'section' : 'field';
  return now.scope.members.findLast((it) => it.node.kind === kind && isNamed(now, it, child.name)) ?? now;
}

const isNamed = (owner: NodePath, place: NodePath, name: string): boolean =>
  place.node.name === name || owner.scope.find(name).includes(place);

export function insert({ parent, index, asked }: Gap, newChildren: readonly NewChild[]): NodePath {
  const first = newChildren[0] as NewChild;
  const target = first.kind === 'field' && parent.node.fence ? forData(parent, {}) : parent;
  const { body } = target;
  const at = index ?? body.placeFor?.(first) ?? body.children.length;
  requireFreeName(target, first);
  const level = levelAt({ parent: target, index: at, asked });
  const children = newChildren.map((child) =>
    child.kind === 'section' ? { ...child, level: child.level ?? level } : child,
  );
  const splices = body.insert(at, children, asked);
  const added = children.map((child) => outcomeOf(target, child));
  const now = applyAndVerify({ target, splices, outcome: { added: { index: at, children: added } } });
  return now.child(at) ?? now;
}

function outcomeOf({ body }: NodePath, child: NewChild): Expectation {
  const { name } = child;
  if ('content' in child) return { name, content: child.content };
  if (isTyped(body.format)) return { name, data: child.data };
  if (child.kind !== 'row') return { name, content: childText(child, body.format) };
  const [data] = (body.normalise?.([child.data]) ?? []) as Data[];
  return { name, data };
}

/** A new section takes the level of the one beside it, or else goes one below its parent. */
export function levelAt({ parent, index = parent.body.children.length, asked }: Gap): number {
  const [previous, next] = [parent.child(index - 1)?.node.level, parent.child(index)?.node.level];
  return (asked === 'after' ? (previous ?? next) : (next ?? previous)) ?? (parent.node.level ?? 0) + 1;
}

/** Headings may repeat. A second field or block of one name would take over, or hide behind, the first. */
export function requireFreeName(parent: NodePath, { kind, name }: Pick<NewChild, 'kind' | 'name'>): void {
  if (kind === 'section' || kind === 'row' || (kind === 'block' && name === '')) return;
  const owner = kind === 'block' ? parent.snapshot.root : parent;
  if (!isTyped(owner.body.format) && owner.scope.find(name).some((it) => it.node.kind === kind))
    throw nameTaken(owner, name);
}

const nameTaken = (parent: NodePath, name: string): WikiError =>
  new WikiError('invalid', `${resourceOf(parent)} already has ${quote(name)}. Set that one, or choose another name.`);
