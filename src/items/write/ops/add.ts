import { quote, WikiError } from '../../../errors.js';
import { finish, type Steps } from '../../../formats/core/chunks/steps.js';
import { type Data, type DataRecord, isFlatRecord, isRecord } from '../../../formats/core/data.js';
import type { NewChild } from '../../../formats/core/node.js';
import { applySplices, type Splice } from '../../../formats/core/splice.js';
import { childText, refuse } from '../../../formats/core/text-value.js';
import { readAs } from '../../../formats/read-content.js';
import type { Format } from '../../../formats/registry.js';
import { parsePath } from '../../../resource/segment.js';
import { mapLazily, type Sequence, sliceOf } from '../../../sequence.js';
import { resourceOf } from '../../address/canonical-address.js';
import { requireParsed } from '../../address/problems.js';
import { resolve, soleList } from '../../address/resolve.js';
import type { NodePath } from '../../model/node-path.js';
import type { Addition, Position } from '../edit.js';
import { lengthOfStrings, resultTooLarge } from '../page-size.js';
import { applyAndVerify, type Expectation, type Proposal } from '../verify/apply-and-verify.js';
import { readForData, setData, updateData } from './set.js';

/** Where new children go. Without an index, that is up to the format. */
export interface Gap {
  readonly parent: NodePath;
  readonly index?: number;
  /** On which side of a named sibling the gap was asked for. */
  readonly asked?: 'before' | 'after';
}

/** How many rows are printed without a pause. */
export const rowsPerStep = 500;

/** Adds a child, or several rows, and returns the first of them. */
export function add(target: NodePath, addition: Addition): NodePath {
  const children = toChildren(addition);
  const [child] = children;
  if (!child) return target;
  const gap = findGap(target, child.kind, addition);

  // A block of data is added empty and then set, so that the data chooses its format.
  if (child.kind === 'block' && 'data' in child && typeof child.data !== 'string') {
    const { data, ...block } = child;
    const table = bareTable(gap.parent, block, data);
    if (table !== undefined) return insert(gap, [{ ...block, content: table }]);
    return applyAndVerify(setData(insert(gap, [{ ...block, content: '' }]), data));
  }
  const recordFormat = proseRecordFormat(target, gap, child);
  return recordFormat ? addToProseRecord(gap.parent, child, recordFormat) : insert(gap, children);
}

/** The format of the record in prose that is to take a new field, if there is such a record. */
function proseRecordFormat(target: NodePath, gap: Gap, child: NewChild): Format | undefined {
  if (child.kind !== 'field' || gap.asked || target.node.kind === 'field') return undefined;
  return readForData(gap.parent, {}).definition.recordFormat;
}

/** The parent and the new children, if an addition does no more than write them below those that are there. */
export function asAppended(
  target: NodePath,
  addition: Addition,
): { parent: NodePath; children: NewChild[] } | undefined {
  const children = toChildren(addition);
  const [child] = children;
  if (!child || addition.level !== undefined) return undefined;
  const gap = findGap(target, child.kind, addition);
  if (gap.asked || child.kind === 'block' || proseRecordFormat(target, gap, child)) return undefined;
  const { parent } = gap;
  const { length } = parent.body.children;
  const isLast = length > 0 && (parent.body.placeFor?.(child) ?? length) === length;
  return isLast ? { parent, children } : undefined;
}

/** The text of a table without fences, if the parent has a syntax of its own for one and the block needs no fence. */
function bareTable(
  parent: NodePath,
  { name, fence }: Pick<NewChild, 'name' | 'fence'>,
  data: Data,
): string | undefined {
  const { tableFormat } = parent.definition;
  const needsFence = name !== '' || fence?.processor !== undefined || fence?.hidden;
  if (!tableFormat || needsFence || !Array.isArray(data) || data.length === 0 || !data.every(isFlatRecord)) {
    return undefined;
  }
  const blank = parent.source.withText('');
  return applySplices('', readAs(tableFormat, blank, blank.whole, true).setData(data));
}

function toChildren({ kind, name, content, data, rows, level, processor, hidden }: Addition): NewChild[] {
  const valuesGiven = [content, data, rows].filter((value) => value !== undefined).length;
  const childKind = kind ?? (name === undefined ? 'row' : 'field');
  if (valuesGiven > 1 || (valuesGiven === 0 && childKind === 'row')) {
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
  if (rows) return rows.map((row) => ({ kind: 'row', name: '', data: row }));
  return [{ ...head, data: data === undefined ? '' : data }];
}

export function findGap(target: NodePath, kind: NewChild['kind'], { before, after }: Position): Gap {
  requireParsed(target);
  if (before !== undefined && after !== undefined) {
    throw new WikiError('bad_request', 'Give "before" or "after", not both.');
  }
  const anchor = before ?? after;
  if (anchor === undefined) return { parent: kind === 'row' ? listIn(target) : target };
  const { parent, index } = findSibling(target, String(anchor));
  if (!parent) throw new WikiError('bad_request', '"before" and "after" name an item inside the page.');
  return before === undefined ? { parent, index: index + 1, asked: 'after' } : { parent, index, asked: 'before' };
}

/** @param anchor a path from the target, or a whole resource string */
function findSibling(target: NodePath, anchor: string): NodePath {
  const hash = anchor.indexOf('#');
  if (hash < 0) return resolve(target, parsePath(anchor)).nodePath;
  const [root] = target.chain() as [NodePath];
  if (hash === 0 || anchor.slice(0, hash) === resourceOf(root)) {
    const sibling = resolve(root, parsePath(anchor.slice(hash + 1))).nodePath;
    const { start, end } = target.node.content;
    if (sibling.node.outer.start >= start && sibling.node.outer.end <= end) return sibling;
  }
  const detail = `${anchor} is not inside ${resourceOf(target)}, so nothing can go next to it there.`;
  throw new WikiError('bad_request', detail);
}

/** The list that takes a row which is added to `target`. */
function listIn(target: NodePath): NodePath {
  if (target.definition.hasTypedValues) return target;
  const list = soleList(target) ?? readForData(target, [{}]);
  if (list.body.shape === 'list') return list;
  const candidates = target.scope.tables.map(resourceOf);
  if (!candidates.length) throw refuse(`${resourceOf(target)} holds no table to add a row to.`);
  const detail = `${resourceOf(target)} holds several tables. Name one: ${candidates.join(', ')}.`;
  throw new WikiError('ambiguous', detail, { candidates });
}

/** In prose, the record decides where its new field goes, and whether that is a line or a section. */
function addToProseRecord(parent: NodePath, child: NewChild, recordFormat: Format): NodePath {
  const { name } = child;
  requireFreeName(parent, child);
  const value = childText(child, recordFormat);
  if (parent.scope.find(name).some((namesake) => namesake.node.level === 1)) throw nameTaken(parent, name);

  const updated = applyAndVerify(updateData(parent, Object.fromEntries([[name, value]])));
  const kind = value.includes('\n') ? 'section' : 'field';
  const namesakes = updated.scope.find(name);
  const isNew = (member: NodePath): boolean =>
    member.node.kind === kind && (member.node.name === name || namesakes.includes(member));
  return updated.scope.members.findLast(isNew) ?? updated;
}

/** Writes children of one kind into a gap, and returns the first of them. */
export function insert(gap: Gap, newChildren: readonly NewChild[]): NodePath {
  const proposal = finish(proposeInsertion(gap, newChildren));
  const updated = applyAndVerify(proposal);
  return updated.child(proposal.index) ?? updated;
}

/**
 * `index` is the position that the first of the children is to have.
 * @param portion how many children are printed in one step
 * @param mostLength throws `too_large` once the new text is longer than this
 */
export function* proposeInsertion(
  gap: Gap,
  newChildren: Sequence<NewChild>,
  portion = newChildren.length,
  mostLength = Infinity,
): Steps<Proposal & { index: number }> {
  const first = newChildren.at(0) as NewChild;
  const isFieldOfBlock = first.kind === 'field' && gap.parent.node.fence;
  const target = isFieldOfBlock ? readForData(gap.parent, {}) : gap.parent;
  const { body } = target;
  const index = gap.index ?? body.placeFor?.(first) ?? body.children.length;
  requireFreeName(target, first);

  const level = levelAt({ parent: target, index, asked: gap.asked });
  const children =
    first.kind === 'section'
      ? mapLazily(newChildren, (child) => ({ ...child, level: child.level ?? level }))
      : newChildren;
  const tooLarge = (): WikiError => resultTooLarge(target.snapshot.page, mostLength);
  const print = (from: number, to: number): Splice[] => {
    const some = sliceOf(children, from, to);
    // One value can stand in every row, so even a portion may be more text than fits in memory.
    if (lengthOfStrings(some.map((child) => ('data' in child ? child.data : child.content))) > mostLength)
      throw tooLarge();
    return body.insert(index, some, gap.asked);
  };
  let splices = print(0, portion);
  if (children.length > portion && !isOneInsertion(splices)) {
    splices = print(0, children.length);
  } else {
    let length = 0;
    for (let from = portion; from < children.length; from += portion) {
      yield;
      for (const splice of print(from, from + portion)) {
        splices.push(splice);
        length += splice.text.length;
      }
      if (length > mostLength) throw tooLarge();
    }
  }
  const isTyped = keepsTypes({ parent: target, index, asked: gap.asked }, first);
  const added = { index, children: mapLazily(children, (child) => expectationFor(target, child, isTyped)) };
  return { target, splices, outcome: { added }, index };
}

/** Only then can portions be printed apart. Any other splice, such as a comma ahead of a comment, would be repeated. */
const isOneInsertion = ([first, second]: readonly Splice[]): boolean => first?.start === first?.end && !second;

/** Whether a child that is written into a gap keeps the type of its data, and does not become text. */
export function keepsTypes({ parent: { body, definition }, index, asked }: Gap, child: NewChild): boolean {
  if (definition.hasTypedValues) return true;
  if (child.kind !== 'field' || !body.keepsTypesAt) return false;
  return body.keepsTypesAt(index ?? body.placeFor?.(child) ?? body.children.length, asked);
}

function expectationFor({ body }: NodePath, child: NewChild, isTyped: boolean): Expectation {
  const { name } = child;
  if ('content' in child) return { name, content: child.content };
  if (isTyped) return { name, data: child.data };
  if (child.kind === 'field' && isRecord(child.data) && body.normalise) {
    const [data] = Object.values(body.normalise(Object.fromEntries([[name, child.data]])) as DataRecord);
    return { name, data };
  }
  if (child.kind !== 'row') return { name, content: childText(child, body.format) };
  const [data] = (body.normalise?.([child.data]) ?? []) as Data[];
  return { name, data };
}

/** A new section takes the level of the one beside it, or else goes one below its parent. */
export function levelAt({ parent, index = parent.body.children.length, asked }: Gap): number {
  const previous = parent.child(index - 1)?.node.level;
  const next = parent.child(index)?.node.level;
  const beside = asked === 'after' ? (previous ?? next) : (next ?? previous);
  return beside ?? (parent.node.level ?? 0) + 1;
}

/** Headings may repeat, but a second field or block of one name would hide the first, or be hidden. */
export function requireFreeName(parent: NodePath, { kind, name }: Pick<NewChild, 'kind' | 'name'>): void {
  if (kind === 'section' || kind === 'row' || (kind === 'block' && name === '')) return;
  const owner = kind === 'block' ? parent.snapshot.root : parent;
  // A format with exact keys refuses a repeat by itself.
  if (owner.definition.hasTypedValues) return;
  if (owner.scope.find(name).some((namesake) => namesake.node.kind === kind)) throw nameTaken(owner, name);
}

const nameTaken = (parent: NodePath, name: string): WikiError =>
  new WikiError('invalid', `${resourceOf(parent)} already has ${quote(name)}. Set that one, or choose another name.`);
