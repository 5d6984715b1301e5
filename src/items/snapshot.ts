import { readPage } from '../formats/codecs.js';
import { carryNoConflicts, requireOutsideConflicts } from '../formats/conflicts.js';
import { decode, type Encoding, encode, utf8 } from '../formats/encoding.js';
import { carryRowRuns } from '../formats/moin/row-runs.js';
import type { Node } from '../formats/node.js';
import { Source } from '../formats/source.js';
import { applySplices, replace, type Splice } from '../formats/splice.js';
import { refuse } from '../formats/text-value.js';
import { Place } from './place.js';

/** A page at one moment. It never changes, and is parsed only as far as it is looked into. */
export class Snapshot {
  #bytes: Buffer | undefined;
  #root: Place | undefined;

  private constructor(
    readonly page: string,
    readonly source: Source,
    private readonly encoding: Encoding,
    bytes?: Buffer,
  ) {
    this.#bytes = bytes;
  }

  static of(page: string, bytes: Buffer, nesting: number): Snapshot {
    const { text, encoding } = decode(bytes);
    return new Snapshot(page, new Source(text, nesting), encoding, bytes);
  }

  static empty(page: string, nesting: number, encoding = utf8): Snapshot {
    return new Snapshot(page, new Source('', nesting), encoding);
  }

  /**
   * The page after these splices; itself, if they change nothing.
   * @throws WikiError `invalid` if one of them changes a part of a git conflict
   */
  spliced(splices: readonly Splice[]): Snapshot {
    const source = this.source.withText(applySplices(this.source.text, splices));
    if (source.text === this.source.text) return this;
    requireOutsideConflicts(this.source, splices);
    carryNoConflicts(this.source, source, splices);
    carryRowRuns(this.source, source, splices);
    return new Snapshot(this.page, source, this.encoding);
  }

  /** @throws WikiError `unrepresentable` if the page's encoding cannot hold its text */
  get bytes(): Buffer {
    this.#bytes ??= encode(this.source.text, this.encoding);
    return this.#bytes;
  }

  get root(): Place {
    this.#root ??= new Place(this, pageNode(this.page, this.source), undefined, 0);
    return this.#root;
  }
}

function pageNode(name: string, source: Source): Node {
  const { whole } = source;
  return {
    kind: 'page',
    name,
    outer: whole,
    content: whole,
    body: readPage(name, source),
    setContent: (text) => [replace(whole, text)],
    rename() {
      throw refuse("A page's name is not part of its text.");
    },
  };
}
