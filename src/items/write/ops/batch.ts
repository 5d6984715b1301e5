import { nameOf, type Segment } from '../../../resource/segment.js';
import { type Found, lookUp } from '../../address/resolve.js';
import type { NodePath } from '../../model/node-path.js';
import type { PageSnapshot } from '../../model/page-snapshot.js';
import type { Edit } from '../edit.js';
import { applyAndVerifyAll } from '../verify/apply-and-verify.js';
import { add } from './add.js';
import { type Applied, checkConditions } from './apply-edit.js';
import { remove } from './remove.js';
import { isBlank, propose, type ValueEdit } from './set.js';

/*
 * Each edit sees the result of those before it, which costs a parse of the page each. Runs of like edits that cannot
 * bear on one another are made in one go instead, so that a write of thousands stays linear.
 */

export interface BatchedEdit {
  readonly edit: Edit;
  readonly path: readonly Segment[];
}

type Resolved = BatchedEdit & Found;

/**
 * What making the steps one by one would give, or `undefined` if that is not certain.
 * An error does not say which step caused it; making them one by one does.
 */
export function applyBatch(
  page: PageSnapshot,
  steps: readonly BatchedEdit[],
): (Applied & { found: Found })[] | undefined {
  const apply = steps[0] && methodFor(steps[0].edit);
  if (!apply || steps.some(({ edit }) => methodFor(edit) !== apply)) return undefined;
  const resolved: Resolved[] = [];
  for (const step of steps) {
    const found = lookUp(page.root, step.path);
    if (!found) return undefined;
    checkConditions(found, step.edit);
    resolved.push({ ...step, ...found });
  }
  return apply(resolved)?.map((applied, index) => ({ ...applied, found: resolved[index] as Found }));
}

function methodFor(edit: Edit): typeof setValues | undefined {
  if (edit.as !== undefined) return undefined;
  if ((edit.op === 'set' && edit.part !== 'outer') || edit.op === 'update') return setValues;
  if (edit.op === 'remove') return removeSiblings;
  const hasOnlyData = Object.entries(edit).every(
    ([key, it]) => it === undefined || ['op', 'resource', 'data'].includes(key),
  );
  return edit.op === 'add' && hasOnlyData ? addRows : undefined;
}

const positionsOf = (place: NodePath): string =>
  place
    .chain()
    .map(({ index }) => index)
    .join('/');

/**
 * Rows and fields of which none holds another. Each changes just once, so an address that leads to the same item
 * before and after all the edits does so between them too.
 */
function setValues(steps: readonly Resolved[]): Applied[] | undefined {
  const claimed = steps.map(({ edit, place, pinned }) => (edit.ifMatch === undefined ? place : (pinned ?? place)));
  const claims = new Set(claimed.map(positionsOf));
  const isInsideAnother = (place: NodePath): boolean =>
    place.chain().some((it) => it !== place && claims.has(positionsOf(it)));
  const isValue = ({ place }: Found): boolean => place.node.kind === 'row' || place.node.kind === 'field';
  if (claims.size < steps.length || claimed.some(isInsideAnother) || !steps.every(isValue)) return undefined;

  const places = applyAndVerifyAll(steps.map(({ place, edit }) => propose(place, edit as ValueEdit)));
  const isStable = (place: NodePath, index: number): boolean =>
    positionsOf(lookUp(place.snapshot.root, steps[index]?.path ?? [])?.place ?? place.snapshot.root) ===
    positionsOf(place);
  return places.every(isStable) ? places.map((place) => ({ snapshot: place.snapshot, place })) : undefined;
}

/** Rows for the end of one list that is there already. */
function addRows(steps: readonly Resolved[]): Applied[] | undefined {
  const [{ place, edit }] = steps as [Resolved];
  const rows = steps.flatMap((step) =>
    step.edit.op === 'add' && step.edit.data !== undefined ? [step.edit.data] : [],
  );
  if (rows.length < steps.length || steps.some((step) => step.edit.resource !== edit.resource)) return undefined;
  if (isBlank(place)) return undefined;
  const { snapshot, parent, index } = add(place, { rows });
  return rows.map((_, at) => ({ snapshot, place: parent?.child(index + at) }));
}

/** Rows or fields of one parent, by addresses that no earlier removal shifts. */
function removeSiblings(steps: readonly Resolved[]): Applied[] | undefined {
  const parent = steps[0]?.place.parent;
  if (!parent || parent.body.format === 'moin_table_row') return undefined;
  const indexes = new Set<number>();
  let lowest = Infinity;
  for (const { place, path, edit, pinned } of steps) {
    const last = path.at(-1) as Segment;
    const isShifted = last.type === 'position' ? place.index > lowest : nameOf(last).includes('___');
    const isPlain =
      (place.node.kind === 'row' || place.node.kind === 'field') &&
      (edit.ifMatch === undefined || (pinned ?? place) === place);
    if (isShifted || !isPlain || indexes.has(place.index) || positionsOf(place.parent ?? place) !== positionsOf(parent))
      return undefined;
    if (path.slice(0, -1).some((segment) => segment.type === 'key')) return undefined;
    indexes.add(place.index);
    lowest = Math.min(lowest, place.index);
  }
  const snapshot = remove(
    parent,
    [...indexes].sort((a, b) => a - b),
  );
  return steps.map(() => ({ snapshot, place: undefined }));
}
