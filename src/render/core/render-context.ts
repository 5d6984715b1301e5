import type { Data } from '../../formats/core/data.js';
import type { Item } from '../../items/index.js';
import type { Path } from '../data/data-html.js';
import type { InlineScope } from '../wiki/inline.js';
import type { Fragment } from './html.js';
import type { Draft } from './html-builder.js';

/** What the browser pages add to an item's HTML. */
export interface Decor {
  readonly exists?: (page: string) => boolean;
  /** How many rows of a table or list to show. */
  readonly limit?: number;
  /** Shown beside a heading, a block or a definition. */
  readonly tools?: (item: Item) => Fragment;
  /** Shown beside a key or an element inside an item's data. */
  readonly dataTools?: (item: Item, path: Path, value: Data) => Fragment;
  /** Stands where a hidden block is. */
  readonly hidden?: (block: Item) => Fragment;
  /** Takes over a moin table, or a list in JSON or YAML, by returning how to draw it. */
  readonly list?: (item: Item) => (() => Promise<Fragment>) | undefined;
}

/** What the writers of items write to and ask of. */
export interface Context {
  readonly draft: Draft;
  readonly decor: Decor;
  /** An included item carries no ids, which would clash with those of the page that shows it. */
  readonly isIncluded: boolean;
  scopeOf(item: Item): InlineScope;
  writeProcessor(name: string, block: Item): void;
}
