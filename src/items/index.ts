/* What the other parts of tbitems may use of the item layer. The library's own exports are in ../index.ts. */

export { globMatcher, globPrefix } from './address/glob.js';
export { diffItems } from './diff/diff-items.js';
export { diffPages } from './diff/diff-pages.js';
export type { Difference } from './diff/difference.js';
export { unifiedDiff } from './history/diff.js';
export type { Change, ChangeOptions } from './history/feed.js';
export type { ChangesReply } from './history/feed-reply.js';
export { defaultHistoryLength, type HistoryOptions, type Revision } from './history/item-history.js';
export type { WikiRevision } from './history/read-revision.js';
export { Block, Field, Item, Page, Row, Section } from './item.js';
export { defaultListLength, listPages, type PageList } from './list-pages.js';
export { type ChildMatch, matchChildren } from './merge/match-children.js';
export { type MergeConflict, type MergedPage, type MergeOptions, mergePages } from './merge/merge-pages.js';
export type { ItemPosition } from './model/node-path.js';
export { PageSnapshot } from './model/page-snapshot.js';
export type { Presenter } from './presenter.js';
export type { ItemDescription, Outline, OutlineOptions, Part } from './read/describe.js';
export { replyMark, unquoteTag } from './read/item-version.js';
export { readPageOnce, readPages } from './read-pages.js';
export type { UndoResult } from './undo/undo-revision.js';
export { Wiki, type WriteResult } from './wiki.js';
export type { AddEdit, Addition, Edit, SetEdit } from './write/edit.js';
export type { FormatChange } from './write/format-changes.js';
export type { LinkedWrite, Relocation } from './write/link-updater.js';
export { mergePatch, type PatchOperation, pointerTo } from './write/patch.js';
export { copyAsData, isJsonPatch } from './write/validate-edit.js';
export type { WriteOptions } from './write/write-queue.js';
