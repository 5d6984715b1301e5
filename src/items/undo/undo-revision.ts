import type { StoredChange } from '../../store/page-store.js';
import { diffInSlices } from '../history/diff.js';
import { newestWrite } from '../history/read-revision.js';
import type { WriteOptions, WriteQueue } from '../write/write-queue.js';
import { planUndo, type UndoContext } from './plan-undo.js';

export interface UndoResult {
  /** The revision that the undo made. Null in a dry run, and if nothing was left to take back. */
  readonly revision: number | null;
  /** The revision that was taken back. */
  readonly undone: number;
  /** What the undo did to each page. */
  readonly changes: readonly { readonly page: string; readonly action: StoredChange['action'] }[];
  /** A unified diff of all the pages. Past 1 Mi characters it is shortened, and says so. */
  readonly diff: string;
}

/** @param rev by default the newest write, of `options.author` if there is one */
export async function undoRevision(
  context: UndoContext,
  queue: WriteQueue,
  rev: number | undefined,
  options: WriteOptions,
): Promise<UndoResult> {
  // The choice is made once. If another writer gets in first, the plan is made again, and must not turn to that write.
  const undone = rev ?? (await newestWrite(context.history, options.author));
  const message = options.message ?? `Undo revision ${undone}`;
  const { stage, revision } = await queue.write(() => planUndo(context, undone), {
    ...options,
    message,
    unlimited: true,
  });

  const changes = stage.pages.changes().map(({ page, before, after }) => {
    if (before && after) return { page, action: 'changed' } as const;
    return { page, action: after ? 'created' : 'deleted' } as const;
  });
  const texts = [...stage.pages.edited].map(([name, { before, after }]) => ({
    name,
    before: before?.textOrBytes,
    after: after?.textOrBytes,
  }));
  return { revision, undone, changes, diff: (await diffInSlices(texts)).text };
}
