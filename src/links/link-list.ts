import type { Problem } from '../errors.js';

/** One thing that refers to an item, or to something in it. */
export interface Link {
  readonly page: string;
  /** The smallest item that holds the reference. */
  readonly resource: string;
  readonly line: number;
  /** The resource of the item that it leads to. */
  readonly target: string;
  /**
   * `link` includes pictures and attachments, `table` is a table's setting, and `reference` a cell under `refers_to`.
   */
  readonly type: 'link' | 'include' | 'table' | 'reference';
}

export interface LinkOptions {
  /** 1,000 by default, and 10,000 at most. */
  limit?: number;
  offset?: number;
}

export interface LinkList {
  /** By page and line, and then the cells of reference columns, table by table. */
  readonly links: Link[];
  readonly total: number;
  /** The reasons why the list may lack some, such as a page that cannot be read. Absent if there are none. */
  readonly problems?: Problem[];
}
