/* What the item layer and links/, which stands above it, know of each other when a write has `updateLinks`. */

import type { Problem } from '../../errors.js';
import type { PageStore } from '../../store/page-store.js';
import type { ItemPosition } from '../model/node-path.js';
import type { PageSnapshot } from '../model/page-snapshot.js';
import type { Edit } from './edit.js';

/** What one edit did to its item. The two positions are the same if only a name in a page has changed. */
export interface Relocation {
  readonly from: ItemPosition;
  readonly to: ItemPosition;
  /** Set if a column of the table at this position has a new name, and not the item itself. */
  readonly isOfColumn: boolean;
}

/** A write that has come to a run of edits with `updateLinks`, none of which is applied yet. */
export interface LinkedWrite {
  readonly edits: readonly Edit[];
  /** The pages that the write has edited so far. */
  editedPages(): string[];
  /** The pages as the write has left them so far. Later edits do not show in this store. */
  freeze(): PageStore;
  /** Applies the edit at this position in `edits`, or another in its place. */
  apply(index: number, edit?: Edit): Promise<Relocation | undefined>;
  /** Applies edits that the caller of the write did not ask for, and that have no entry in its result. */
  applyAlso(edits: readonly Edit[]): Promise<void>;
  put(page: PageSnapshot): Promise<void>;
}

/** Applies the edits of a run and rewrites what refers to their items. It answers with what it could not mend. */
export type LinkUpdater = (write: LinkedWrite) => Promise<Problem[]>;

export const opsWithLinks: readonly Edit['op'][] = ['rename', 'move', 'set', 'rename_column', 'remove_column'];

export const updatesLinks = (edit: Edit | undefined): boolean =>
  edit !== undefined && 'updateLinks' in edit && edit.updateLinks === true && opsWithLinks.includes(edit.op);
