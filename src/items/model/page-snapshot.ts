import { carryNoConflicts, requireOutsideConflicts } from '../../formats/core/conflict-markers.js';
import { decode, type Encoding, encode, utf8 } from '../../formats/core/encoding.js';
import type { Node } from '../../formats/core/node.js';
import { Source } from '../../formats/core/source.js';
import { applySplices, replace, type Splice } from '../../formats/core/splice.js';
import { refuse } from '../../formats/core/text-value.js';
import { mediaTypeOfBinary, mediaTypeOfText } from '../../formats/media-type.js';
import { readAs, readPage } from '../../formats/read-content.js';
import { definitions, type Format, formatForBytes } from '../../formats/registry.js';
import { NodePath } from './node-path.js';

/** A page at one moment. It never changes, and is parsed only as far as it is looked into. */
export class PageSnapshot {
  #bytes: Buffer | undefined;
  #root: NodePath | undefined;

  private constructor(
    readonly page: string,
    readonly source: Source,
    private readonly encoding: Encoding,
    bytes?: Buffer,
    /** Set for a page that is not text. Its `source` is empty. */
    private readonly binaryFormat?: Format,
  ) {
    this.#bytes = bytes;
  }

  static of(page: string, bytes: Buffer, nesting: number): PageSnapshot {
    const binaryFormat = formatForBytes(page, bytes);
    if (binaryFormat) return new PageSnapshot(page, new Source('', nesting), utf8, bytes, binaryFormat);
    const { text, encoding } = decode(bytes);
    return new PageSnapshot(page, new Source(text, nesting), encoding, bytes);
  }

  static empty(page: string, nesting: number, encoding = utf8): PageSnapshot {
    return new PageSnapshot(page, new Source('', nesting), encoding);
  }

  /**
   * The page after these splices, or this very snapshot if they change nothing.
   * @throws WikiError `invalid` if one of them changes a part of a git conflict
   */
  spliced(splices: readonly Splice[]): PageSnapshot {
    const source = this.source.withText(applySplices(this.source.text, splices));
    if (source.text === this.source.text) return this;
    requireOutsideConflicts(this.source, splices);
    carryNoConflicts(this.source, source, splices);
    for (const definition of definitions) definition.carryOver?.(this.source, source, splices);
    return new PageSnapshot(this.page, source, this.encoding);
  }

  /** @throws WikiError `unrepresentable` if the page's encoding cannot hold its text */
  get bytes(): Buffer {
    if (this.#bytes) return this.#bytes;
    const bytes = encode(this.source.text, this.encoding);
    if (formatForBytes(this.page, bytes)) {
      throw refuse('With this text the page would be taken for a binary file. If it is one, store it as bytes.');
    }
    this.#bytes = bytes;
    return bytes;
  }

  get isBinary(): boolean {
    return this.binaryFormat !== undefined;
  }

  /** The media type of `bytes`, which for text names the charset. */
  get mediaType(): string {
    if (this.isBinary) return mediaTypeOfBinary(this.page, this.bytes);
    return `${mediaTypeOfText(this.page)}; charset=${this.encoding.charset.toLowerCase()}`;
  }

  /** What a diff compares: the text, or the bytes of a binary page. */
  get textOrBytes(): string | Buffer {
    return this.isBinary ? this.bytes : this.source.text;
  }

  get root(): NodePath {
    this.#root ??= new NodePath(this, pageNode(this.page, this.source, this.binaryFormat), undefined, 0);
    return this.#root;
  }
}

function pageNode(name: string, source: Source, format: Format | undefined): Node {
  const { whole } = source;
  return {
    kind: 'page',
    name,
    outer: whole,
    content: whole,
    body: format ? readAs(format, source, whole, false) : readPage(name, source),
    setContent: (text) => [replace(whole, text)],
    rename() {
      throw refuse("A page's name is not part of its text.");
    },
  };
}
