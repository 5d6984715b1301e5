import { bisect } from '../../../bisect.js';
import { finishInSlices } from '../../../formats/core/chunks/steps.js';
import { foldName } from '../../../formats/core/names.js';
import type { NewChild } from '../../../formats/core/node.js';
import { nameOf, type Segment } from '../../../resource/segment.js';
import type { TimeSlice } from '../../../time-slice.js';
import { type Found, lookUp, soleList } from '../../address/resolve.js';
import type { NodePath } from '../../model/node-path.js';
import type { PageSnapshot } from '../../model/page-snapshot.js';
import type { AddEdit, Edit, RemoveEdit, SetEdit, UpdateEdit } from '../edit.js';
import { leastLengthWritten } from '../page-size.js';
import { applyAndVerifyInSlices, type Proposal } from '../verify/apply-and-verify.js';
import { asAppended, findGap, proposeInsertion, rowsPerStep } from './add.js';
import { type Applied, checkConditions } from './apply-edit.js';
import { requireSoundReading } from './guards.js';
import { propose } from './set.js';

export interface BatchResult extends Applied {
  readonly edit: Edit;
  /** The edit's target before the batch. */
  readonly found: Found;
}

type BatchedEdit = SetEdit | UpdateEdit | AddEdit | RemoveEdit;

interface Member {
  readonly edit: BatchedEdit;
  /** The address that the edit's target had before the batch. */
  readonly path: readonly Segment[];
  readonly found: Found;
  /** For an addition: the children that its parent gets, and the place of its first among them. */
  readonly added?: { readonly to: Additions; readonly offset: number };
}

interface Additions {
  readonly parent: NodePath;
  readonly children: NewChild[];
  readonly names: Set<string>;
}

interface Removals {
  readonly parent: NodePath;
  /** Ascending. */
  readonly indexes: number[];
}

/** A key that is the same for the items at one position in any snapshots of a page. */
const keyOf = ({ parent, index }: NodePath): string => (parent ? `${keyOf(parent)}/${index}` : '');

/**
 * Edits of one page that are made together. Each edit of a write sees the result of those before it, and making them
 * one by one goes through the page for each. But edits of different items can be made in any order once their targets
 * are known. So a batch finds all its targets in the page as it was, and then goes through the page a few times: for
 * the new values, for the additions, and for the removals. Only the last of these moves items.
 */
export class Batch {
  readonly #members: Member[] = [];
  readonly #values: Proposal[] = [];
  /** By the key of the parent. */
  readonly #additions = new Map<string, Additions>();
  readonly #removals = new Map<string, Removals>();
  /** The keys of the items that get a new value or are removed. */
  readonly #replaced = new Set<string>();
  /** The keys of the items whose text changes: those, the parents that get children, and all that hold one of them. */
  readonly #changed = new Set<string>();

  #lengthWritten = 0;

  /** @param mostBytes the limit on the size of a page */
  constructor(
    readonly page: PageSnapshot,
    private readonly mostBytes: number,
  ) {}

  get length(): number {
    return this.#members.length;
  }

  /**
   * Includes the next edit, unless it may depend on those before it. If it is refused or throws, the batch stays whole.
   */
  tryToInclude(edit: Edit, givenPath: readonly Segment[]): boolean {
    if (!isBatchable(edit) || this.page.isBinary) return false;
    const path = this.#pathBeforeRemovals(givenPath);
    const found = path && lookUp(this.page.root, path);
    if (!found) return false;
    const target = found.nodePath;
    if (target.chain().some((item) => this.#replaced.has(keyOf(item)))) return false;
    // The version of a cell that is reached by position covers its row.
    if (edit.ifMatch !== undefined && this.#changed.has(keyOf(found.pinned ?? target))) return false;
    // A batch that is ended here is stored in the stage, which refuses a page that has outgrown the limit.
    this.#lengthWritten += leastLengthWritten(target, edit);
    if (this.#lengthWritten > this.mostBytes) return false;
    checkConditions(found, edit);
    requireSoundReading(target, edit);

    if (edit.op === 'add') {
      const added = this.#includeAddition(target, edit);
      if (added) this.#members.push({ edit, path, found, added });
      return added !== undefined;
    }
    // The data of an item with references, such as YAML's aliases, changes with other items.
    if (!target.parent || this.#changed.has(keyOf(target)) || target.body.references?.length) return false;
    const isIncluded =
      edit.op === 'remove' ? this.#includeRemoval(target, target.parent) : this.#includeValue(target, edit);
    if (isIncluded) this.#members.push({ edit, path, found });
    return isIncluded;
  }

  /**
   * The results that making the edits one by one would give, or undefined if that is not certain.
   * An error does not say which edit caused it.
   */
  async apply(timeSlice: TimeSlice): Promise<BatchResult[] | undefined> {
    let snapshot = this.page;
    const make = async (proposals: readonly Proposal[]): Promise<void> => {
      snapshot = (await applyAndVerifyInSlices(proposals, timeSlice))[0]?.snapshot ?? snapshot;
    };
    const current = (item: NodePath): NodePath => item.in(snapshot) as NodePath;

    await make(this.#values);
    for (const level of deepestFirst(this.#additions.values())) {
      const proposals: Proposal[] = [];
      for (const { parent, children } of level) {
        const portion = children[0]?.kind === 'row' ? rowsPerStep : children.length;
        const steps = proposeInsertion({ parent: current(parent) }, children, portion, this.mostBytes);
        proposals.push(await finishInSlices(steps, timeSlice));
      }
      await make(proposals);
    }
    for (const member of this.#members) {
      if (!keepsMeaning(member, snapshot)) return undefined;
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    for (const level of deepestFirst(this.#removals.values())) {
      await make(level.map(({ parent, indexes }) => proposeRemoval(parent, indexes, current)));
    }

    const results: BatchResult[] = [];
    for (const member of this.#members) {
      results.push({ edit: member.edit, found: member.found, snapshot, item: this.#itemLeftBy(member, snapshot) });
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    return results;
  }

  /**
   * The path that led, before the batch, to where `path` leads after the removals so far. Undefined if that is in
   * doubt.
   */
  #pathBeforeRemovals(path: readonly Segment[]): readonly Segment[] | undefined {
    if (this.#removals.size === 0) return path;
    const earlier: Segment[] = [];
    for (const segment of path) {
      // Such a name may be made of a number, as in `__block2` and `Notes___2`.
      if (nameOf(segment).includes('__')) return undefined;
      const holder = segment.type === 'position' ? lookUp(this.page.root, earlier)?.nodePath : undefined;
      const list = holder && soleList(holder);
      const removed = list && this.#removals.get(keyOf(list))?.indexes;
      if (segment.type !== 'position' || !holder || !removed) {
        earlier.push(segment);
        continue;
      }
      if (holder !== list && holder.scope.find(nameOf(segment)).length > 0) return undefined;
      const removedAbove = bisect(removed.length, (count) => (removed[count] as number) - count <= segment.index);
      earlier.push({ ...segment, index: segment.index + removedAbove });
    }
    return earlier;
  }

  #includeValue(target: NodePath, edit: SetEdit | UpdateEdit): boolean {
    if (target.body.broken) return false;
    this.#values.push(propose(target, edit));
    this.#replaced.add(keyOf(target));
    this.#noteChange(target);
    return true;
  }

  #includeAddition(target: NodePath, edit: AddEdit): Member['added'] {
    const appended = asAppended(target, edit);
    if (!appended || appended.parent.view) return undefined;
    const { parent, children } = appended;
    const [child] = children as [NewChild];
    if (parent.chain().some((item) => this.#replaced.has(keyOf(item)))) return undefined;
    // A new child is written after the last one and in its manner, so that one must still be there.
    const key = keyOf(parent);
    if (this.#removals.get(key)?.indexes.at(-1) === parent.body.children.length - 1) return undefined;
    const to: Additions = this.#additions.get(key) ?? { parent, children: [], names: new Set() };
    if (child.kind !== (to.children[0] ?? child).kind) return undefined;
    if (child.kind === 'field') {
      if (to.names.has(foldName(child.name)) || parent.scope.find(child.name).length > 0) return undefined;
      to.names.add(foldName(child.name));
    }
    const offset = to.children.length;
    for (const next of children) to.children.push(next);
    this.#additions.set(key, to);
    this.#noteChange(parent);
    return { to, offset };
  }

  #includeRemoval(target: NodePath, parent: NodePath): boolean {
    // Removing a cell only clears it, and removing a block can change which table a row's address means.
    if (parent.definition.hasCells || target.node.kind === 'block') return false;
    const removals = this.#removals.get(keyOf(parent)) ?? { parent, indexes: [] };
    const { indexes } = removals;
    const place = bisect(indexes.length, (at) => (indexes[at] as number) < target.index);
    indexes.splice(place, 0, target.index);
    this.#removals.set(keyOf(parent), removals);
    // A row that loses a field may lose the key that a later address names it by.
    this.#replaced.add(keyOf(parent.node.kind === 'row' ? parent : target));
    this.#noteChange(target);
    return true;
  }

  #noteChange(item: NodePath): void {
    for (const holder of item.chain()) this.#changed.add(keyOf(holder));
  }

  #itemLeftBy({ edit, found, added }: Member, snapshot: PageSnapshot): NodePath | undefined {
    if (edit.op === 'remove') return undefined;
    if (!added) return this.#successorOf(found.nodePath, snapshot);
    const parent = this.#successorOf(added.to.parent, snapshot);
    return parent?.child(parent.body.children.length - added.to.children.length + added.offset);
  }

  /** What an item that is not removed has become in the page that the batch leaves. */
  #successorOf(item: NodePath, snapshot: PageSnapshot): NodePath | undefined {
    if (!item.parent) return snapshot.root;
    const removed = this.#removals.get(keyOf(item.parent))?.indexes ?? [];
    const removedAbove = bisect(removed.length, (at) => (removed[at] as number) < item.index);
    return this.#successorOf(item.parent, snapshot)?.successorOf(item, item.index - removedAbove);
  }
}

function isBatchable(edit: Edit): edit is BatchedEdit {
  if (edit.as !== undefined) return false;
  if (edit.op === 'set') return edit.part !== 'outer' && edit.bytes === undefined && edit.encoding === undefined;
  return edit.op === 'update' || edit.op === 'add' || edit.op === 'remove';
}

/**
 * Groups changes by the depth of their parents. No parent in a group holds another, or is moved by an earlier group.
 */
function deepestFirst<Change extends { parent: NodePath }>(changes: Iterable<Change>): Change[][] {
  const byDepth: Change[][] = [];
  for (const change of changes) {
    const depth = change.parent.chain().length;
    byDepth[depth] ??= [];
    byDepth[depth].push(change);
  }
  return Object.values(byDepth).reverse();
}

function proposeRemoval(parent: NodePath, indexes: readonly number[], current: (item: NodePath) => NodePath): Proposal {
  const target = current(parent);
  const removed = indexes.map((index) => current(parent.child(index) as NodePath).index).sort((a, b) => a - b);
  return { target, splices: target.body.remove(removed), outcome: { removed } };
}

/**
 * Whether an edit's address leads to the same item as before the batch, in a snapshot that has all the new values and
 * children. Each item changes just once, so the address would then have led to that item between the edits too.
 */
function keepsMeaning({ path, found, added }: Member, snapshot: PageSnapshot): boolean {
  const isSame = (item: NodePath, earlier: NodePath): boolean => {
    const successor = earlier.in(snapshot);
    return successor !== undefined && keyOf(item) === keyOf(successor);
  };
  const target = lookUp(snapshot.root, path)?.nodePath;
  if (!target || !isSame(target, found.nodePath)) return false;
  if (!added) return true;
  const { kind } = added.to.children[0] as NewChild;
  return isSame(findGap(target, kind, {}).parent, added.to.parent);
}
