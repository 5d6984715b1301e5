import type { Encoding } from '../../formats/core/charsets/encoding.js';
import type { Data, DataRecord } from '../../formats/core/data.js';
import type { Kind } from '../../formats/core/node.js';
import type { Format } from '../../formats/registry.js';
import type { Sequence } from '../../sequence.js';
import type { Part } from '../read/describe.js';
import type { PatchOperation } from './patch.js';

interface Target {
  resource: string;
  /** Make the edit only if the item has this version, or one of these; `*` stands for any. */
  ifMatch?: string | readonly string[];
  /** Read the item in this format. */
  as?: Format;
}

/** Where a child goes: next to a sibling, given by a path from the parent, a position, or a whole resource string. */
export interface Position {
  before?: string | number;
  after?: string | number;
}

/** Replaces an item's content or data. Creates a page, but an item inside one only with `parents`. */
export interface SetEdit extends Target, FollowedByLinks {
  op: 'set';
  content?: string;
  data?: Data;
  /** In place of content or data: the exact bytes of a whole page, text or binary. A string is their base64. */
  bytes?: Uint8Array | string;
  /** With `outer`, the content is spliced in as it is, and may add or remove items. */
  part?: Part;
  /** Refuse, as `stale`, if the item exists. */
  createOnly?: boolean;
  /** If the item is missing, create it, with its page and the records or sections on the way. No row is created. */
  parents?: boolean;
  /** @internal How the content was decoded, where it arrived as a file. A new page is stored that way. */
  encoding?: Encoding;
}

/** Applies a JSON Merge Patch to an item's data. */
export interface UpdateEdit extends Target {
  op: 'update';
  data: Data;
  /** @internal Refuse, as `stale`, unless these keys have these values; null for a key that must be absent. */
  ifData?: DataRecord;
}

/** Applies a JSON Patch to an item's data. */
export interface PatchEdit extends Target {
  op: 'patch';
  operations: readonly PatchOperation[];
  /** @internal In place of operations: changes to the rows of a list that are too many to hold in memory. */
  manyRows?: ManyRows;
}

/** @internal Each row is made when it is needed, which is more than once, and must be the same each time. */
export type ManyRows = { readonly appended: Sequence<Data> } | { replacementAt(position: number): Data | undefined };

/** What `add` makes: a row unless it has a name, and then a field unless `kind` says otherwise. */
export interface Addition extends Position {
  kind?: Exclude<Kind, 'page'>;
  name?: string;
  content?: string;
  data?: Data;
  /** Several rows at once, in place of `data`. */
  rows?: readonly Data[];
  /** A section's heading level; by default that of its siblings. */
  level?: number;
  /** A block's processor. */
  processor?: string;
  /** Whether a block is hidden. */
  hidden?: boolean;
}

export interface AddEdit extends Target, Addition {
  op: 'add';
}

export interface TextEdit extends Target {
  op: 'append' | 'prepend';
  content: string;
  /** @internal How the content was decoded, where it arrived as a file. */
  encoding?: Encoding;
}

export interface RemoveEdit extends Target {
  op: 'remove';
}

interface FollowedByLinks {
  /**
   * Rewrite the links, includes, table settings and reference cells that refer to the item, in the same write. With
   * `set`, that is what refers to a row by the value that is set. With `remove_column`, the tables that break are only
   * listed.
   */
  updateLinks?: boolean;
}

export interface RenameEdit extends Target, FollowedByLinks {
  op: 'rename';
  name: string;
}

/** Moves an item into `to`, on any page; by default it stays with its parent. For a page, `to` is its new name. */
export interface MoveEdit extends Target, Position, FollowedByLinks {
  op: 'move';
  to?: string;
}

/** Makes an item what it was as of a revision, bringing it back or removing it if need be. */
export interface RevertEdit extends Target {
  op: 'revert';
  rev: number;
}

/** Changes a column of a table with a header, in every row. */
export type ColumnEdit = Target &
  (
    | { op: 'add_column'; name: string; value?: string }
    | ({
        op: 'rename_column';
        name: string;
        to: string;
        /** @internal Other edits of the write make the tables follow, so `updateLinks` is left with the links. */
        areTablesUpdated?: boolean;
      } & FollowedByLinks)
    | ({ op: 'remove_column'; name: string } & FollowedByLinks)
  );

/** The edits that concern one existing page and nothing else. */
export type PageEdit = SetEdit | UpdateEdit | PatchEdit | AddEdit | TextEdit | RemoveEdit | RenameEdit | ColumnEdit;

export type Edit = PageEdit | MoveEdit | RevertEdit;
