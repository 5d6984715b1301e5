import type { Data } from '../../../formats/core/data.js';
import { nameOf, type Segment } from '../../../resource/segment.js';
import { type Found, lookUp } from '../../address/resolve.js';
import type { NodePath } from '../../model/node-path.js';
import type { PageSnapshot } from '../../model/page-snapshot.js';
import type { Edit } from '../edit.js';
import { applyAndVerifyAll } from '../verify/apply-and-verify.js';
import { add } from './add.js';
import { type Applied, appliedTo, checkConditions } from './apply-edit.js';
import { remove } from './remove.js';
import { isBlank, propose, type ValueEdit } from './set.js';

/*
 * Each edit of a write sees the result of those before it, which costs one parse of the page an edit.
 * A run of like edits that cannot affect one another is made in one step instead, so that a write of
 * thousands of edits takes linear time.
 */

export interface BatchedEdit {
  readonly edit: Edit;
  readonly path: readonly Segment[];
}

export interface BatchResult extends Applied {
  /** The edit's target before the batch. */
  readonly found: Found;
}

type Step = BatchedEdit & Found;

/** Makes like edits in one step, or returns undefined if they may affect one another. */
type BatchMethod = (steps: readonly Step[]) => Applied[] | undefined;

/**
 * The results that making the edits one by one would give, or undefined if that is not certain.
 * An error does not say which edit caused it. To learn that, make them one by one.
 */
export function applyBatch(page: PageSnapshot, edits: readonly BatchedEdit[]): BatchResult[] | undefined {
  const method = edits[0] && methodFor(edits[0].edit);
  if (!method || page.isBinary || edits.some(({ edit }) => methodFor(edit) !== method)) return undefined;
  const steps: Step[] = [];
  for (const { edit, path } of edits) {
    const found = lookUp(page.root, path);
    if (!found) return undefined;
    checkConditions(found, edit);
    steps.push({ edit, path, ...found });
  }
  return method(steps)?.map((applied, index) => ({ ...applied, found: steps[index] as Found }));
}

function methodFor(edit: Edit): BatchMethod | undefined {
  if (edit.as !== undefined) return undefined;
  if ((edit.op === 'set' && edit.part !== 'outer' && edit.bytes === undefined) || edit.op === 'update')
    return setValues;
  if (edit.op === 'remove') return removeSiblings;
  const hasOnlyData = Object.entries(edit).every(
    ([key, value]) => value === undefined || ['op', 'resource', 'data'].includes(key),
  );
  return edit.op === 'add' && hasOnlyData ? addRows : undefined;
}

/** A key that is the same for the items at one position in any snapshots of a page. */
const positionKey = (item: NodePath): string =>
  item
    .chain()
    .map(({ index }) => index)
    .join('/');

/** The item that an edit depends on. The version of a cell that is reached by position covers its row. */
const coveredItem = ({ edit, nodePath, pinned }: Step): NodePath =>
  edit.ifMatch === undefined ? nodePath : (pinned ?? nodePath);

/** Sets rows and fields of which none holds another. */
function setValues(steps: readonly Step[]): Applied[] | undefined {
  if (!steps.every((step) => step.nodePath.isRowOrField)) return undefined;
  const covered = steps.map(coveredItem);
  const keys = new Set(covered.map(positionKey));
  const isInsideAnother = (item: NodePath): boolean =>
    item.chain().some((holder) => holder !== item && keys.has(positionKey(holder)));
  if (keys.size < steps.length || covered.some(isInsideAnother)) return undefined;

  const results = applyAndVerifyAll(steps.map((step) => propose(step.nodePath, step.edit as ValueEdit)));
  // Each item changes just once. So an address that leads to the same item before and after all the
  // edits would have led to it between them too.
  const keepsAddress = (item: NodePath, index: number): boolean => {
    const found = lookUp(item.snapshot.root, (steps[index] as Step).path);
    return found !== undefined && positionKey(found.nodePath) === positionKey(item);
  };
  return results.every(keepsAddress) ? results.map(appliedTo) : undefined;
}

/** Adds rows to the end of one list that exists already. */
function addRows(steps: readonly Step[]): Applied[] | undefined {
  const first = steps[0] as Step;
  const rows: Data[] = [];
  for (const { edit } of steps) {
    if (edit.op !== 'add' || edit.data === undefined || edit.resource !== first.edit.resource) return undefined;
    rows.push(edit.data);
  }
  if (isBlank(first.nodePath)) return undefined;
  const { snapshot, parent, index } = add(first.nodePath, { rows });
  return rows.map((_, offset) => ({ snapshot, item: parent?.child(index + offset) }));
}

/** Removes rows or fields of one parent, if no removal changes what a later address means. */
function removeSiblings(steps: readonly Step[]): Applied[] | undefined {
  const parent = steps[0]?.nodePath.parent;
  if (!parent || parent.definition.hasCells) return undefined;
  const parentKey = positionKey(parent);
  const indexes = new Set<number>();
  let lowest = Infinity;
  for (const step of steps) {
    const { nodePath: item, path } = step;
    const isSibling = item.parent !== undefined && positionKey(item.parent) === parentKey;
    if (!isSibling || !item.isRowOrField || coveredItem(step) !== item || indexes.has(item.index)) return undefined;

    // A removal renumbers later rows and repeated names, and may take away the key of the parent.
    const last = path.at(-1) as Segment;
    const mayBeRenumbered = last.type === 'position' ? item.index > lowest : nameOf(last).includes('___');
    if (mayBeRenumbered || path.slice(0, -1).some(({ type }) => type === 'key')) return undefined;
    indexes.add(item.index);
    lowest = Math.min(lowest, item.index);
  }
  const ascending = [...indexes].sort((a, b) => a - b);
  const snapshot = remove(parent, ascending);
  return steps.map(() => ({ snapshot, item: undefined }));
}
