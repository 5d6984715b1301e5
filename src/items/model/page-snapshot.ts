import { quote, WikiError } from '../../errors.js';
import { brokenBody } from '../../formats/core/broken-body.js';
import { decode, type Encoding, encode, newEncoding, utf8 } from '../../formats/core/charsets/encoding.js';
import { carryIrregulars } from '../../formats/core/charsets/irregular-bytes.js';
import { carryChunks } from '../../formats/core/chunks/chunk-cache.js';
import { finishInSlices } from '../../formats/core/chunks/steps.js';
import { carryNoConflicts, requireOutsideConflicts } from '../../formats/core/conflict-markers.js';
import type { Body, Node, SourceProblem } from '../../formats/core/node.js';
import { endsLinesInCr, Source, withLfForCr } from '../../formats/core/source.js';
import { applySplices, replace, type Splice } from '../../formats/core/splice.js';
import { refuse } from '../../formats/core/text-value.js';
import { prepareLongBlocks } from '../../formats/index-ahead.js';
import { mediaTypeOfBinary, mediaTypeOfText } from '../../formats/media-type.js';
import { parsePageAhead } from '../../formats/parse-ahead.js';
import { readAs, readPage } from '../../formats/read-content.js';
import { definitionOf, definitions, type Format, formatForBytes } from '../../formats/registry.js';
import {
  areSameRules,
  noRules,
  type PageRules,
  type SettingsFault,
  settingsPage,
  whereToNameEncoding,
} from '../../settings/wiki-settings.js';
import { TimeSlice } from '../../time-slice.js';
import { NodePath } from './node-path.js';

/** Reads a page's bytes under the wiki's limits and settings. */
export type ReadBytes = (page: string, bytes: Buffer) => PageSnapshot;

/** How a page's text stands in its bytes. */
interface Storage {
  readonly encoding: Encoding;
  /** Set if the lines end in CR alone. The `source` has LF in their place, so that no format need know. */
  readonly hasCrLineEnds?: boolean;
  /** Set for a page that is not text. Its `source` is empty. */
  readonly binaryFormat?: Format;
}

/** A text up to this long parses within a few time slices in any format. */
const longestParsedAtOnce = 32 * 1024;

/** A page at one moment. It never changes, and is parsed only as far as it is looked into. */
export class PageSnapshot {
  #bytes: Buffer | undefined;
  #storage: Storage;
  #root: NodePath | undefined;
  #parsing: Promise<boolean> | undefined;
  #brokenBody: Body | undefined;
  #preparing: Promise<void> | undefined;

  private constructor(
    readonly page: string,
    readonly source: Source,
    /** What the wiki's settings said about this page when it was read. */
    readonly rules: PageRules,
    storage: Storage,
    bytes?: Buffer,
  ) {
    this.#storage = storage;
    this.#bytes = bytes;
  }

  static of(page: string, bytes: Buffer, nesting: number, rules = noRules): PageSnapshot {
    const binaryFormat = binaryFormatOf(page, bytes, rules);
    if (binaryFormat) {
      return new PageSnapshot(page, new Source('', nesting), rules, { encoding: utf8, binaryFormat }, bytes);
    }
    const { text, encoding } = decode(bytes, rules.charset);
    const storage = { encoding, hasCrLineEnds: endsLinesInCr(text) };
    return new PageSnapshot(page, new Source(withLfForCr(text), nesting), rules, storage, bytes);
  }

  /** @param encoding how to store the page unless its rules say so */
  static empty(page: string, nesting: number, rules = noRules, encoding = utf8): PageSnapshot {
    const binaryFormat = rules.format && binaryFormatOf(page, Buffer.alloc(0), rules);
    const isOverruled = rules.charset !== undefined && rules.charset !== encoding.charset;
    const storage = {
      encoding: isOverruled ? newEncoding(rules.charset) : { ...encoding, irregulars: [] },
      binaryFormat,
    };
    return new PageSnapshot(page, new Source('', nesting), rules, storage);
  }

  /** The same bytes as these rules read them, which is this very snapshot if the rules are its own. */
  under(rules: PageRules): PageSnapshot {
    return areSameRules(rules, this.rules) ? this : PageSnapshot.of(this.page, this.bytes, this.source.nesting, rules);
  }

  /** The same text with CR alone for its line ends, or without that. */
  withCrLineEnds(hasCrLineEnds: boolean): PageSnapshot {
    if (hasCrLineEnds === (this.#storage.hasCrLineEnds ?? false)) return this;
    return new PageSnapshot(this.page, this.source, this.rules, { ...this.#storage, hasCrLineEnds });
  }

  /**
   * The page after these splices, or this very snapshot if they change nothing.
   * @throws WikiError `invalid` if one of them changes a part of a git conflict, or the page may be misread
   */
  spliced(splices: readonly Splice[]): PageSnapshot {
    const source = this.source.withText(applySplices(this.source.text, splices));
    if (source.text === this.source.text) return this;
    if (this.rules.fault) throw new WikiError('invalid', `${doubtFrom(this.rules.fault)} Mend that line first.`);
    requireOutsideConflicts(this.source, splices);
    this.#requireKnownCharacters(splices);
    carryNoConflicts(this.source, source, splices);
    carryChunks(this.source, source, splices);
    for (const definition of definitions) definition.carryOver?.(this.source, source, splices);

    let { encoding } = this;
    if (encoding.irregulars.length > 0) {
      encoding = { ...encoding, irregulars: carryIrregulars(encoding.irregulars, this.source, source, splices) };
    }
    return new PageSnapshot(this.page, source, this.rules, { ...this.#storage, encoding });
  }

  /** @throws WikiError `unrepresentable` unless the page's text can be stored so that it reads back the same */
  get bytes(): Buffer {
    if (this.#bytes) return this.#bytes;
    const text = this.withOwnLineEnds(this.source.text);
    const bytes = encode(text, this.encoding);
    if (!this.isBinary && binaryFormatOf(this.page, bytes, this.rules)) {
      throw refuse('With this text the page would be taken for a binary file. If it is one, store it as bytes.');
    }
    if (withLfForCr(text) !== this.source.text) {
      throw refuse('A carriage return in this text would be taken for a line end, and read back differently.');
    }
    // An encoding that nobody has named is inferred from the bytes, so an edit can change it.
    const { charset, irregulars, doubt } = this.encoding;
    if (
      charset !== utf8.charset ||
      irregulars.length > 0 ||
      doubt ||
      text.startsWith('\uFEFF') ||
      text.includes('\x1b')
    ) {
      const readBack = decode(bytes, this.rules.charset);
      if (readBack.text !== text) {
        const cause = `Stored as ${charset.name}, this text would be taken for another encoding and read back differently.`;
        throw refuse(this.rules.charset ? cause : `${cause} ${whereToNameEncoding}`);
      }
      this.#storage = { ...this.#storage, encoding: readBack.encoding };
    }
    this.#bytes = bytes;
    return bytes;
  }

  get encoding(): Encoding {
    return this.#storage.encoding;
  }

  get isBinary(): boolean {
    return this.#storage.binaryFormat !== undefined;
  }

  /** The media type of `bytes`, which for text names the charset. */
  get mediaType(): string {
    if (this.isBinary) return mediaTypeOfBinary(this.page, this.bytes);
    return `${mediaTypeOfText(this.page)}; charset=${this.encoding.charset.name.toLowerCase()}`;
  }

  /** What a diff compares: the text, or the bytes of a binary page. */
  get textOrBytes(): string | Buffer {
    return this.isBinary ? this.bytes : this.source.text;
  }

  get root(): NodePath {
    const format = this.#storage.binaryFormat ?? this.rules.format;
    this.#root ??= new NodePath(this, pageNode(this.page, this.source, format, this.#brokenBody), undefined, 0);
    return this.#root;
  }

  /** Whether `root` may hold the event loop for long, unless `parseInSlices` is awaited first. */
  get isSlowToParse(): boolean {
    return !this.#root && this.source.text.length > longestParsedAtOnce;
  }

  /** Whether `prepareInSlices` has nothing left to do. */
  get isPrepared(): boolean {
    return !this.isSlowToParse && !this.#preparing;
  }

  /**
   * Does the long part of the work of `root`, and lets other work pass meanwhile.
   * @returns false if `root` still has to parse the whole text at once
   */
  async parseInSlices(): Promise<boolean> {
    if (!this.isSlowToParse) return true;
    this.#parsing ??= finishInSlices(parsePageAhead(this.page, this.source, this.rules.format), new TimeSlice());
    return this.#parsing.catch((error) => {
      // A parse that ran short of memory may succeed later.
      this.#parsing = undefined;
      throw error;
    });
  }

  /** Spares `root` the parse of a page that another thread has found to be broken. */
  noteFault(format: string, problem: SourceProblem): void {
    this.#brokenBody = brokenBody(format, problem);
  }

  /**
   * Parses a page that was read from the store, and indexes its long tables, while other work passes. A spliced page
   * inherits its indexes instead.
   * @returns undefined if there is nothing to wait for
   */
  prepareInSlices(): Promise<void> | undefined {
    if (!this.isSlowToParse) return this.#preparing;
    this.#preparing ??= this.parseInSlices()
      .then(() => finishInSlices(prepareLongBlocks(this.source, this.root.body), new TimeSlice()))
      .finally(() => {
        this.#preparing = undefined;
      });
    return this.#preparing;
  }

  /** Turns text with the line ends of the `source` into text with those of the file. */
  withOwnLineEnds(text: string): string {
    return this.#storage.hasCrLineEnds ? text.replaceAll('\n', '\r') : text;
  }

  /** A character that is written in a wrongly guessed charset would leave the file in two encodings. */
  #requireKnownCharacters(splices: readonly Splice[]): void {
    const { doubt } = this.encoding;
    if (!doubt) return;
    const known = new Set(this.source.text.match(/\P{ASCII}/gu));
    const written = splices.flatMap(({ text }) => text.match(/\P{ASCII}/gu) ?? []);
    const unknown = written.find((character) => !known.has(character));
    if (unknown === undefined) return;
    throw refuse(`The page ${doubt}, so ${quote(unknown)} cannot be written safely. ${whereToNameEncoding}`);
  }
}

/** Says why a mistake in the settings concerns a page. */
export const doubtFrom = ({ line, detail }: SettingsFault): string =>
  `How to read this page is in doubt, because of line ${line} of ${settingsPage}. ${detail}`;

/**
 * A format that the settings name is believed. A named encoding is not, since a folder's pictures match its glob too.
 */
function binaryFormatOf(page: string, bytes: Buffer, { format }: PageRules): Format | undefined {
  if (!format) return formatForBytes(page, bytes);
  return definitionOf(format).claimsBytes ? format : undefined;
}

function pageNode(name: string, source: Source, format: Format | undefined, known: Body | undefined): Node {
  const { whole } = source;
  return {
    kind: 'page',
    name,
    outer: whole,
    content: whole,
    body: known ?? (format ? readAs(format, source, whole, false) : readPage(name, source)),
    setContent: (text) => [replace(whole, text)],
    rename() {
      throw refuse("A page's name is not part of its text.");
    },
  };
}
