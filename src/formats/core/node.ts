import type { ErrorCode } from '../../errors.js';
import type { Steps } from './chunks/steps.js';
import type { Data } from './data.js';
import type { Origins } from './origins/origins.js';
import type { Source } from './source.js';
import type { Range, Splice } from './splice.js';

export const kinds = ['page', 'block', 'section', 'row', 'field'] as const;
export type Kind = (typeof kinds)[number];

/**
 * Reads a range of a page in one format. It never throws: what is wrong goes into `problems`.
 * The range starts and ends at line boundaries.
 */
export type Codec = (source: Source, range: Range) => Body;

/*
 * Nodes and bodies are read-only. Their editing methods return the splices that would make the change, or throw
 * a WikiError when the format has no way to say it. They need not prove their result: the item layer parses the
 * spliced text and refuses it unless the target reads back and everything else is as it was.
 */

/** An item as its container holds it: where it is, and how its name or content is written there. */
export interface Node {
  readonly kind: Kind;
  /** Empty for rows and unnamed blocks. */
  readonly name: string;
  /** The item with its heading, fences or name. */
  readonly outer: Range;
  readonly content: Range;
  /**
   * Set for an item that is made of entries which can stand anywhere in the page, and which may repeat its name, as a
   * table of TOML is. Its content is these ranges joined. `content` and `outer` also span what lies between them.
   */
  readonly parts?: readonly Range[];
  /**
   * The content without its escapes, for a value that is read and written as plain text though it is stored escaped.
   */
  readonly decodedContent?: string;
  /** The value with its quotes and escapes, where its content alone does not tell how it is written. */
  readonly writtenValue?: Range;
  readonly body: Body;
  /** A section's heading level, from 1. */
  readonly level?: number;
  /** What a block's opening line says. A table outside any block is of kind `block` too, but has no fence. */
  readonly fence?: Fence;
  /** Afterwards the content must read as `text`, but for line ends and blank lines at its end. */
  setContent(text: string): Splice[];
  rename(name: string): Splice[];
  /** Content as it is compared after it was written, where a format has to indent it anew. */
  normaliseContent?(text: string): string;
  /** Set if the item has text, such as a comment or a tag, that its data does not show and that must not be lost. */
  readonly isAnnotated?: boolean;
  /** How many comments and tags the item has, those of its children included. */
  readonly annotationCount?: number;
  /** Set if the item's own key or value would mean something else to some reader once printed from its data. */
  readonly hasSpecialSpelling?: boolean;
  /**
   * Set if its value has a part, such as `$HOME` or a formula, that other programs expand, but not once it is written
   * anew.
   */
  readonly hasExpansion?: boolean;
  /**
   * The text from which this format writes the item in another place, where its outer text is not enough.
   * @param isMove whether the item is removed as a move, so that the comments above it come along
   */
  excerpt?(isMove: boolean): string;
}

export interface Fence {
  readonly processor: string | undefined;
  readonly hidden: boolean;
  /** Set if the lines are code, and not markup. `processor` is then their language, which need not be a processor. */
  readonly isCode?: boolean;
}

/** An item's content, as one format reads it. */
export interface Body {
  /** The name under which the registry has the format's definition. */
  readonly format: string;
  /** `text` is prose without fields; a `value` has no children. */
  readonly shape: 'record' | 'list' | 'value' | 'text';
  /** The direct children, in page order. */
  readonly children: Children;
  /** Faults in this body's own syntax, and not those of bodies that a different codec reads inside it. */
  readonly problems: readonly SourceProblem[];
  /** Those of a list's `problems` that belong to none of its rows, such as a line that is no row. */
  readonly problemsOutsideRows?: readonly SourceProblem[];
  /** Set when the content does not parse at all: it then has no children, null for data, and a problem. */
  readonly broken?: boolean;
  /** Present on a table with a header. */
  readonly columns?: Columns;
  /** Builds the data anew; the caller may change it. */
  data(): Data;
  /** What `data` is expected to read back as, where a format stores less: in text formats, 5 is "5". */
  normalise?(data: Data): Data;
  /**
   * Touches only the parts that differ from `data`.
   * @param origins which stored value each part of `data` is, as far as the caller knows
   */
  setData(data: Data, origins?: Origins): Splice[];
  /** Where a new child belongs when no place is asked for. Without this method it goes last. */
  placeFor?(child: NewChild): number;
  /** Whether a field that is added at this position keeps its type, in a format whose other values are text. */
  keepsTypesAt?(index: number, asked?: 'before' | 'after'): boolean;
  /** Adds children so that the first of them has position `index`, next to the neighbour that was named. */
  insert(index: number, children: readonly NewChild[], asked?: 'before' | 'after'): Splice[];
  /**
   * Removes the children at these ascending positions.
   * @param isMove whether their excerpts are written elsewhere
   */
  remove(indexes: readonly number[], isMove?: boolean): Splice[];
  /** Moves a child ahead of the one that now has position `index`. Without this method it is removed and added. */
  move?(from: number, index: number): Splice[];
  /**
   * The references, such as YAML's aliases, through which the data depends on text elsewhere in the page. Each is
   * described so that it reads the same after an edit only if it still refers to the same thing.
   */
  readonly references?: readonly string[];
}

/** An array of nodes fits. A long list may instead make each node when it is asked for. */
export interface Children {
  readonly length: number;
  at(index: number): Node | undefined;
  /** Set where names are unique, and an edit of one child can change the order of all. They are then known by name. */
  readonly positionOfName?: (name: string) => number | undefined;
  /** Set when each child is one line that reads the same whatever the lines beside it hold. */
  readonly lineByLine?: boolean;
  /**
   * All the children, cut into consecutive groups, so that the check of an edit can pass over those that it left alone.
   */
  readonly groups?: readonly ChildGroup[];
  /**
   * The ascending positions of the children that have exactly this name, found without making their nodes. It is set
   * only where all children are fields.
   */
  readonly indexesNamed?: (name: string) => readonly number[];
}

export interface ChildGroup {
  readonly length: number;
  /**
   * What the children were made from, such as the `parsed` of a chunk. Two groups of one parent, before and after an
   * edit, that have the same origin and length have children with the same kinds, names, contents and data.
   */
  readonly origin: object | undefined;
}

/** Consecutive children that an edit has left as they were, with their first position before it and after it. */
export interface KeptChildren {
  readonly index: number;
  readonly newIndex: number;
  readonly length: number;
}

export type NewChild = {
  readonly kind: Kind;
  /** Empty for a row or an unnamed block. */
  readonly name: string;
  readonly level?: number;
  readonly fence?: Fence;
  /** For a child that is being moved: its excerpt or outer text, to reuse if the format is the same. */
  readonly original?: { readonly format: string; readonly outer: string };
  /** For a new record or list that has moved values inside it: its members. */
  readonly members?: readonly NewChild[];
} & ({ readonly data: Data } | { readonly content: string });

export interface Column {
  readonly name: string;
  readonly label: string;
}

/** All that stands between two of a row's delimiters. */
export interface WrittenCell extends Range {
  /** Where the attributes that open the cell end; `start` if there are none. */
  readonly afterAttributes: number;
  readonly value: Range;
}

/** Where the cells of a table stand, each with its padding. */
export interface CellGrid {
  readonly delimiter: string;
  /** What is written for a cell that has no value. */
  readonly emptyCell: string;
  /** The lines above the rows, the labels first. */
  readonly head: readonly (readonly Range[])[];
  row(index: number): readonly Range[];
}

export interface Columns {
  readonly list: readonly Column[];
  /** The positions of the rows whose cell in this column is `value`. */
  rowsWith(column: number, value: string): readonly number[];
  /** Whether no two rows have the same cell in this column. */
  isUnique(column: number): boolean;
  /** Does in steps the work of the first `rowsWith` or `isUnique` of a column. */
  indexAhead(column: number): Steps;
  /** Saves indexing a table again after an edit, given the table as it was and the rows that are still the same. */
  inherit(earlier: Columns, kept: readonly KeptChildren[]): Steps;
  /** The cells of each row as they are written, the header first, where a cell can have a layout. */
  writtenRows?(): Iterable<readonly WrittenCell[]>;
  grid(): CellGrid;
  add(label: string, value: string): Splice[];
  rename(column: number, label: string): Splice[];
  remove(column: number): Splice[];
}

export interface SourceProblem {
  readonly code: Extract<ErrorCode, 'invalid' | 'too_large'>;
  readonly detail: string;
  readonly offset: number;
  /** For `too_large`: the limit that was passed. */
  readonly limit?: number;
}

export function* eachChild(children: Children): Generator<Node> {
  for (let index = 0; index < children.length; index += 1) yield children.at(index) as Node;
}

/** Whether the content parses as a record or a list. */
export const isCollection = ({ broken, shape }: Body): boolean => !broken && (shape === 'record' || shape === 'list');

export const contentOf = (source: Source, { content, parts }: Node): string =>
  parts ? parts.map((part) => source.slice(part)).join('') : source.slice(content);

/** Whether other items stand between the parts of an item, so that its text cannot be replaced as one. */
export const isScattered = ({ parts }: Node): boolean => parts !== undefined && parts.length > 1;
