import type { Steps } from '../../formats/core/chunks/steps.js';
import type { Data } from '../../formats/core/data.js';
import type { DataPath } from '../../formats/core/data-path.js';
import type { Range } from '../../formats/core/splice.js';
import type { Item } from '../../items/index.js';
import type { Fragment } from './html.js';
import type { HtmlBuilder } from './html-builder.js';

/** What the browser pages do to one field of a record. */
export interface FieldDecor {
  /** Takes the place of the key. */
  readonly term?: Fragment;
  /** Takes the place of the value. */
  readonly content?: Fragment;
  /** Follows the value. */
  readonly tools?: Fragment;
  /** More entries of the list, to follow this one. */
  readonly following?: Fragment;
}

/** What the browser pages add to an item's HTML. */
export interface Decor {
  /** With this function, a link to a page that does not exist is marked. */
  readonly exists?: (page: string) => boolean;
  /** How many rows of a table or list to show. */
  readonly limit?: number;
  /** The controls to show beside a heading, a block or a definition. */
  readonly tools?: (item: Item) => Fragment;
  /** The controls to show beside a key or an element inside an item's data. */
  readonly dataTools?: (item: Item, path: DataPath, value: Data) => Fragment;
  /** Asked for a field or a section in prose, with an empty path, and for each key inside an item's data. */
  readonly field?: (item: Item, path: DataPath) => FieldDecor | undefined;
  /** What to show in place of a hidden block. */
  readonly hidden?: (block: Item) => Fragment;
  /** Takes over the drawing of a table or a list, by returning a function that draws it. */
  readonly list?: (item: Item) => (() => Promise<Fragment>) | undefined;
}

/** Where a renderer writes its HTML, and how it hands back the parts that are not its own. */
export interface RenderContext {
  readonly out: HtmlBuilder;
  readonly decor: Decor;
  /** The names of all pages, for a renderer with `needsPageNames`. */
  readonly pages: readonly string[];
  /** An included item carries no ids, which would clash with those of the page that shows it. */
  readonly isIncluded: boolean;
  /** Set if only this stretch of the page's text is to be shown. */
  readonly shownRange?: Range;
  /** Writes a block in its frame: the result of its processor, or else its content. */
  writeBlock(block: Item): Steps;
  isMacro(name: string): boolean;
  /** @param host the item whose text holds the macro */
  writeMacro(name: string, args: string, host: Item): void;
}
