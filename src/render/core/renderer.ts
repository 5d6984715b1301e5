import type { Steps } from '../../formats/core/chunks/steps.js';
import type { Range } from '../../formats/core/splice.js';
import type { Item, Wiki } from '../../items/index.js';
import type { Html } from './html.js';
import type { Macro } from './plugin-registry.js';
import type { RenderContext } from './render-context.js';

/**
 * All that is known about showing one kind of text: its HTML, the text to search, and what it
 * refers to. Search and the check ask a renderer, and know no markup themselves.
 *
 * A renderer deals with one item's own content. A block inside the item may hold another kind of
 * text, so the renderer hands blocks back to its caller, which chooses their renderer.
 */
export interface Renderer {
  /** Set if its links cannot be written without the names of all pages, which are then listed first. */
  readonly needsPageNames?: boolean;
  /** Writes an item's content as HTML. For a block, the caller has written the frame around it. */
  write(context: RenderContext, item: Item): Steps;
  /** Does in steps the work that the first call of another method on this item would do for its whole page. */
  prepare?(item: Item): Steps;
  /** The sections and blocks directly inside an item. Without this method there are none. */
  parts?(item: Item): Steps<Item[]>;
  /**
   * The text to search in an item, leaving out its `parts`. The item's own passage comes first, and
   * those of its rows follow. The same text must always give the same order.
   */
  passages(item: Item, parts: readonly Item[]): Iterable<Passage | Pause>;
  /** The references in a page or a block, in page order. Without this method there are none. */
  references?(item: Item, context: ReferenceContext): Iterable<Reference | Pause>;
  /** One line of a value or a column's label as HTML. Without this method it is plain. */
  valueHtml?(text: string, scope: ValueScope): Html;
  /** Whether a page has an anchor that is not among its references, as there are too many to list. */
  hasAnchor?(page: Item, id: string): boolean;
  /** A section's title as HTML that may stand inside a link. Without this method it is plain. */
  titleHtml?(section: Item): Html;
  /** Undoes the escapes that hold even in a block that this kind of text only quotes. */
  unescapeQuoted?(text: string): string;
  /** Whether a table shows more than its data does, such as merged or coloured cells. */
  hasLayout?(table: Item): boolean;
  /** How this kind of text itself shows a block in it whose `#!` word names no processor. */
  displayOf?(block: Item): BlockDisplay | undefined;
  /** A macro that only some pages of this kind have. */
  ownMacro?(name: string, page: Item): Macro | undefined;
}

/** A block is shown as it is written, as prose with its links, or only when it is asked for. */
export type BlockDisplay = 'code' | 'markup' | 'comment';

/** The surroundings of a value that a table shows away from its page. */
export interface ValueScope {
  /** The page that holds the value, from which relative links start. */
  readonly page: string;
  /** An item on that page, if one is at hand, for what the page says of all its text. */
  readonly holder?: Item;
  /** The names of all pages, for a renderer with `needsPageNames`. */
  readonly pages: readonly string[];
  /** With this function, a link to a page that does not exist is marked. */
  readonly exists?: (page: string) => boolean;
  /** The text stands inside a link, so a link in it is shown as its label only. */
  readonly unlinked?: boolean;
}

/** Stands in a long series where the caller may let other work pass. */
export type Pause = undefined;

/** Steps as a part of such a series, in which each of their ends is a pause. */
export const withPauses = <Result>(steps: Steps<Result>) => steps as Generator<Pause, Result, unknown>;

/** The smallest thing that a search can find. Its text and item are made only when asked for. */
export interface Passage {
  readonly title: string;
  text(): string;
  item(): Item;
}

export interface ReferenceContext {
  isMacro(name: string): boolean;
  /** The references of a fenced block: its processor, and those in the text that it shows. */
  inBlock(block: Item): Iterable<Reference | Pause>;
}

/** A part of a page that depends on something elsewhere, or that a link can lead to. */
export type Reference = LinkReference | MacroReference | ProcessorReference | AnchorReference;

/** A link into the wiki. Links to the web are not references. */
export interface LinkReference {
  readonly type: 'link';
  /** The whole link in the page's text, with its brackets and its label. */
  readonly range: Range;
  readonly target: string;
  /** Where the target is written, which is the text that a rename replaces. */
  readonly targetRange: Range;
  /** Set if the target is a URL: it is percent-encoded, and other programs read it as relative to its page. */
  readonly isUrl?: boolean;
  /**
   * What the link points at, by the rules of its markup, which may depend on what pages exist. It is
   * undefined for a link to a folder that exists.
   * @throws WikiError `ambiguous` if the link fits several pages
   */
  resolve(wiki: Wiki): Promise<LinkTarget | undefined>;
}

/** What a link points at. It need not exist. */
export interface LinkTarget {
  /** The part of a resource string that stands before the `#`. */
  readonly page: string;
  /** A path in that page, or the name of an anchor. It is empty for the page itself. */
  readonly path: string;
}

export interface MacroReference {
  readonly type: 'macro';
  readonly range: Range;
  readonly name: string;
  readonly args: string;
  /** What an `Include` names, if its arguments are more than one resource string. */
  readonly targets?: readonly LinkReference[];
}

export interface ProcessorReference {
  readonly type: 'processor';
  readonly range: Range;
  readonly name: string;
  readonly block: Item;
}

/** A place that a link can lead to although it is not an item. */
export interface AnchorReference {
  readonly type: 'anchor';
  readonly range: Range;
  readonly id: string;
}
