import { WikiError } from '../../errors.js';
import type { Steps } from '../../formats/core/chunks/steps.js';
import type { PageChange, StoredChange } from '../page-store.js';
import { applyDeltas } from './apply-deltas.js';
import { makeDelta } from './make-delta.js';

/** A page's state after a revision, as history stores it. */
export interface StoredSnapshot {
  /**
   * 0 if `data` is the whole page, or null for no page. Otherwise `data` is a delta from the snapshot before,
   * and this is the work of replaying all deltas since the last whole one, counted in bytes.
   */
  readonly cost: number;
  readonly data: Buffer | null;
}

/** What fetching one more delta counts for, beside its length. */
const costOfDelta = 512;

/**
 * A change is stored as a delta, until replaying the deltas would cost more than reading the page whole. So history
 * grows in proportion to the edits, and any revision is read in time proportional to the page.
 */
export function* snapshotOf({ before, after }: PageChange, costBefore: number): Steps<StoredSnapshot> {
  const cost = costBefore + costOfDelta;
  if (before && after && after.length > cost) {
    const delta = yield* makeDelta(before, after, after.length - cost);
    if (delta) return { cost: cost + delta.length, data: delta };
  }
  return { cost: 0, data: after ?? null };
}

/** The page at the end of a chain: a whole snapshot and the deltas after it. An empty chain is no page. */
export function replaySnapshots(chain: readonly StoredSnapshot[]): Buffer | undefined {
  const [base, ...deltas] = chain.flatMap(({ data }) => data ?? []);
  try {
    return base && applyDeltas(base, deltas);
  } catch (cause) {
    const mend = 'Restore it from a backup. In a folder, deleting .tbitems mends it too, and loses only history.';
    throw new WikiError('storage_failed', `The history of this page is damaged. ${mend}`, {}, { cause });
  }
}

export const sameBytes = (a: Buffer | undefined, b: Buffer | undefined): boolean =>
  a === b || (a !== undefined && b !== undefined && a.equals(b));

export function actionOf({ before, after }: PageChange): StoredChange['action'] {
  if (!after) return 'deleted';
  return before ? 'changed' : 'created';
}

/** Neither database keeps a NUL in a text column. */
export const storableText = (text: string | undefined): string | null =>
  text?.toWellFormed().replaceAll('\0', '\uFFFD') ?? null;
