import type { Steps } from './chunks/steps.js';
import type { Data } from './data.js';
import type { Body, Fence, Kind, Node } from './node.js';
import type { Line, Source } from './source.js';
import type { Range, Splice } from './splice.js';
import type { WritingGuide } from './writing-guide.js';

/**
 * All that the rest of tbitems knows about a format. Code outside `formats/` asks a definition, or
 * a body, what it can do, and never what it is called. An absent flag is false.
 *
 * `Name` is the format's own name together with the names of the formats that it refers to.
 */
export interface FormatDefinition<Name extends string = string> {
  /** The name in replies and in `as=`. It is public, so it never changes. */
  readonly name: Name;
  /** The name in a sentence, such as "The content is not valid JSON". */
  readonly label: string;
  /** The editor's colours and help. Every format in which a page of text can be has one. */
  readonly guide?: WritingGuide;
  /** What stands between the cells of a body in this format, where files differ in that. */
  delimiterOf?(body: Body): string | undefined;

  // How content comes to be read in this format.

  /** The endings of page names that hint at this format, in lower case and with their dots. */
  readonly extensions?: readonly string[];
  /** Other page names that hint at this format. The pattern is tested without the folders. */
  readonly fileNames?: RegExp;
  /**
   * Whether a page whose name hints at this format is read in it. A name is only a hint, since a wiki
   * page about a file may be named after that file. By default a page is claimed if it starts with
   * `#!/` or has no wiki signs. A format in which some signs are ordinary text says so here, with the
   * pieces in `hints.ts`. A page that is not claimed is read as if its name said nothing.
   */
  claimsPage?(page: HintedPage): boolean;
  /** Set for the format whose pages are bytes and no text. It is asked before a page is decoded. */
  claimsBytes?(bytes: Buffer, pageName: string): boolean;
  /** The words, in lower case, by which a block's opening line declares this format. */
  readonly fenceNames?: readonly string[];
  /** More such words, which count only as the language of a block of code. Elsewhere they name a processor. */
  readonly codeLanguages?: readonly string[];
  /**
   * Parses content that has no declared format, if it is plainly in this one.
   * @param fence the opening line of the block, or undefined for a whole page
   */
  detect?(source: Source, range: Range, fence: Fence | undefined): Body | undefined;
  /**
   * Parses whole lines. It never throws: what is wrong goes into the body's `problems`.
   * @param readBlock undefined inside a block, since blocks do not nest
   */
  parse(source: Source, range: Range, readBlock: BlockReader | undefined): Body;
  /** Takes the place of `parse` for a page whose name hints at this format, if the name also tells its dialect. */
  parsePage?(source: Source, pageName: string): Body;
  /**
   * Does the long part of parsing a large page ahead of time, and leaves the result in a `ChunkCache`, where `parse`,
   * `parsePage` and `detect` find it. Those give the same body whether or not this was called.
   * @param isExpected false if nothing speaks for this format yet, so that only text which `detect` may take is worth
   *   it
   * @returns whether the page seems to be in this format, so that no other need be tried
   */
  parseAhead?(source: Source, pageName: string, isExpected: boolean): Steps<boolean>;
  /** As `parseAhead`, for the content of a long block. */
  parseBlockAhead?(source: Source, range: Range): Steps<unknown>;
  /** Whether blank content is to be written in this format when it is given `data`. */
  suitsNewContent?(data: Data, holder: 'page' | 'block'): boolean;

  // What the format holds.

  /** The kinds of item that can stand directly in it. */
  readonly childKinds: readonly Kind[];
  /** Values have types and keys are exact. In other formats every value is text. */
  readonly hasTypedValues?: boolean;
  /** The syntax of the prose that stands between its items. A renderer is chosen by this. */
  readonly prose?: ProseSyntax;
  /** The syntax in which its values are shown, if they are not plain text. */
  readonly valueProse?: ProseSyntax;
  /** The format that reads the same prose as one record. A format that does so names itself. */
  readonly recordFormat?: Name;
  /** The format of a table that stands in its prose without fences, where that is not the default one. */
  readonly tableFormat?: Name;
  /** Set for a table with a header, even while it is empty or broken: the format of its rows. */
  readonly rowFormat?: Name;
  /** Its fields are the cells of a row: columns name them, and they cannot be added or moved. */
  readonly hasCells?: boolean;
  /** A block in this format reads as settings as it is, with repeated names kept in order. */
  readonly holdsSettings?: boolean;
  /** Its fields are lines, and a run of them reads the same alone. So a table can split it into several records. */
  readonly holdsStanzas?: boolean;
  /** A value loses the white space at its ends when it is written. */
  readonly trimsValues?: boolean;
  /** Blank content has no data in this format, not even null, though it can be written to. */
  readonly requiresValue?: boolean;
  /** A line end is only white space, so text with other line ends reads the same. */
  readonly ignoresLineEnds?: boolean;
  /** Set if a value can refer to text elsewhere, so that unchanged text may change its meaning. */
  readonly references?: ReferenceWording;
  /**
   * Set if the members of a collection can stand between brackets, with commas between them.
   * `comment` is a global pattern that matches a comment in the text between members.
   */
  readonly brackets?: { readonly comment: RegExp };
  /** The comments in some content, for search. */
  commentsIn?(content: string): readonly string[];
  /** How much memory its items take. A page can mix formats, so all signs are sought in each. */
  readonly itemSigns?: readonly ItemSign[];

  // Its own rules for edits.

  /**
   * Why the content of a page or block seems not to be in this format, though it is read so.
   * @param keys the names of the fields that an edit is about to write
   */
  foreignSign?(source: Source, node: Node, body: Body, keys?: readonly string[]): ForeignSign | undefined;
  /**
   * Throws if an edit of a page's items changes what is detected of its syntax, such as a delimiter. It is
   * asked before the read-back check, which would see only that other items had changed.
   */
  checkSameDialect?(before: Body, after: Body): void;
  /**
   * Throws if an edit of a page's items reads back here, but would be misread by the other programs
   * that such a page is for. Text that the caller wrote as a whole is not checked.
   * @param text the page's new text
   */
  checkPageEdit?(pageName: string, text: string, before: Body, after: Body): void;
  /**
   * A value less the other fields of its record that stand inside it. The read-back check lets a
   * value that was not written change, as long as this part of it stays the same.
   */
  withoutInnerFields?(source: Source, value: string): string;
  /**
   * Where lines that are prepended to some content go, if it opens with something that has to stay on top.
   * @param lines the text that is to be prepended
   */
  prependOffset?(source: Source, content: Range, body: Body, lines: string): number;
  /** The text of a range with every heading `by` levels deeper, for a section that moves. */
  shiftHeadings?(source: Source, range: Range, by: number): string;
  /** Hands on what was learned of a text to its spliced successor, to spare parsing it again. */
  carryOver?(before: Source, after: Source, splices: readonly Splice[]): void;
}

export type ProseSyntax = 'plain' | 'wiki' | 'markdown';

/** A page whose name hints at a format. */
export interface HintedPage {
  readonly name: string;
  readonly source: Source;
  /** The page as the hinted format reads it. It is parsed once, and only if this is called. */
  body(): Body;
  /** The page in the format that its text alone plainly shows, if there is one. */
  detected(): Body | undefined;
  /** The lines that look like wiki markup, in page order, whatever surrounds them. */
  wikiSigns(): Iterable<WikiSign>;
}

/** A line that is `= Heading =`, `; name: value`, `||a||row||`, or a `{{{` that is closed later. */
export interface WikiSign {
  readonly kind: 'heading' | 'definition' | 'table' | 'block';
  readonly line: Line;
  /** A heading's level, from 1. */
  readonly level?: number;
}

/** Chooses the format of a block's lines and parses them. */
export type BlockReader = (source: Source, content: Range, fence: Fence) => Body;

/** How a refusal speaks of a format's references. */
export interface ReferenceWording {
  /** One reference, with its article, such as "an alias". */
  readonly noun: string;
  /** A sentence that says how to change a value that others refer to. */
  readonly hint: string;
}

export interface ItemSign {
  /** A global pattern that matches once for each item. */
  readonly pattern: RegExp;
  /** What one such item takes once it has been looked into. */
  readonly bytes: number;
}

/** What shows that text is not in the format that it is read in. */
export interface ForeignSign {
  /** A clause for a message, such as `line 2, "[net]", starts an INI or TOML section`. */
  readonly description: string;
  /** Absent where the sign is the page's name. */
  readonly line?: number;
  /** The names of the formats that can edit such text, the likeliest first. */
  readonly readableAs?: readonly string[];
}
