import { WikiError } from '../../errors.js';
import { type Encoding, encode, utf8 } from '../../formats/core/charsets/encoding.js';
import type { IrregularBytes } from '../../formats/core/charsets/irregular-bytes.js';
import { withLf } from '../../formats/core/source.js';
import { PageSnapshot } from '../model/page-snapshot.js';
import { branches, listSides, mapSides, preferChanged, type Sides } from './core/sides.js';
import { splitLines } from './text/pieces.js';

/** A page with the name and the rules of another, and just this text. */
export function pageWithText({ page, source, rules }: PageSnapshot, text: string): PageSnapshot {
  // The byte-order mark leaves no doubt about the encoding.
  return PageSnapshot.of(page, Buffer.from(`\uFEFF${text}`), source.nesting, rules);
}

/** The pages, read in one charset if theirs were only guessed, and guessed differently. */
export function inOneCharset(pages: Sides<PageSnapshot>): Sides<PageSnapshot> {
  const isGuessed = ({ encoding: { charset, mark } }: PageSnapshot): boolean =>
    charset !== utf8.charset && mark.length === 0;
  const guessed = listSides(pages).filter(isGuessed);
  const charset = (guessed.find(({ encoding }) => !encoding.doubt) ?? guessed[0])?.encoding.charset;
  if (guessed.every(({ encoding }) => encoding.charset === charset)) return pages;
  return mapSides(pages, (page) => (isGuessed(page) ? page.under({ ...page.rules, charset }) : page));
}

/** The merged value of a trait that some sides do not show, as an empty page shows no line end. */
function mergeTrait<T>({ base, ours, theirs }: Sides<T | undefined>): T | undefined {
  return preferChanged({ base, ours: ours ?? base, theirs: theirs ?? base });
}

/** The line end that most lines have. */
function lineEndOf(text: string): string | undefined {
  const crlf = text.length - withLf(text).length;
  if (crlf === 0) return text.includes('\n') ? '\n' : undefined;
  return crlf * 2 >= text.split('\n').length - 1 ? '\r\n' : '\n';
}

const withLineEnd = (text: string, eol: string): string => withLf(text).replaceAll('\n', eol);

/**
 * How the text of three pages is stored: its line ends, its final newline and its encoding. Each of
 * these is merged on its own, so that a side that converts the file conflicts with no edit.
 */
export class MergedStorage {
  readonly eol: string;
  /** The pages with the same line ends, and with a line end after the last line. */
  readonly comparable: Sides<PageSnapshot>;
  readonly #endsOpen: boolean;
  readonly #hasCrLineEnds: boolean;

  constructor(private readonly pages: Sides<PageSnapshot>) {
    const texts = mapSides(pages, ({ source }) => source.text);
    const ends = mapSides(texts, lineEndOf);
    const eol = mergeTrait(ends) ?? '\n';
    const isConverted =
      listSides(ends).some((end) => end && end !== eol) &&
      branches.some((branch) => ends[branch] !== ends.base && texts[branch] === withLineEnd(texts[branch], eol));
    this.eol = eol;
    this.#endsOpen = mergeTrait(mapSides(texts, (text) => (text ? !text.endsWith('\n') : undefined))) ?? false;
    const hasCr = mapSides(pages, (page, side) => ends[side] && page.withOwnLineEnds('\n'));
    this.#hasCrLineEnds = mergeTrait(hasCr) === '\r';
    this.comparable = mapSides(pages, (page, side) => {
      const text = isConverted ? withLineEnd(texts[side], eol) : texts[side];
      const ended = text === '' || text.endsWith('\n') ? text : text + eol;
      return ended === texts[side] ? page : pageWithText(page, ended);
    });
  }

  /**
   * The page that has a merged text, in the merged encoding if that can hold it, and else in the other side's or in
   * UTF-8.
   * @param endsInMarker whether its last line has to keep its line end
   */
  store(merged: string, endsInMarker = false): PageSnapshot {
    const text = this.#endsOpen && !endsInMarker ? merged.replace(/\r?\n$/, '') : merged;
    const stored = this.#hasCrLineEnds ? withLineEnd(text, '\r') : text;
    const { page, source, rules } = this.pages.ours;
    for (const encoding of this.#encodings()) {
      try {
        const bytes = encode(stored, { ...encoding, irregulars: this.#irregularsIn(stored, encoding) });
        const snapshot = PageSnapshot.of(page, bytes, source.nesting, rules);
        if (snapshot.withOwnLineEnds(snapshot.source.text) === stored) return snapshot;
      } catch (error) {
        if (!(error instanceof WikiError)) throw error;
      }
    }
    return pageWithText(this.pages.ours, stored);
  }

  #encodings(): Encoding[] {
    // Text that is all ASCII is in any encoding.
    const names = mapSides(this.pages, ({ encoding: { charset, mark }, source }) =>
      mark.length > 0 || /\P{ASCII}/u.test(source.text) ? `${charset.name} ${mark.length}` : undefined,
    );
    // Unlike the charset, the byte-order mark shows in every text, so every side has a say in it.
    const hasMark = preferChanged(mapSides(this.pages, ({ encoding }) => encoding.mark.length > 0));
    const name = mergeTrait(names);
    const rank = (branch: 'ours' | 'theirs'): number =>
      (this.pages[branch].encoding.mark.length > 0 === hasMark ? 2 : 0) + (names[branch] === name ? 1 : 0);
    return [...branches.toSorted((a, b) => rank(b) - rank(a)).map((branch) => this.pages[branch].encoding), utf8];
  }

  /**
   * The characters of a merged text that a side stores in other bytes than its charset would write.
   * A line that a side has keeps that side's bytes, and any other line those of the same characters.
   */
  #irregularsIn(text: string, { charset }: Encoding): IrregularBytes[] {
    const pages = branches.map((branch) => this.pages[branch]).filter(({ encoding }) => encoding.charset === charset);
    if (pages.every(({ encoding }) => encoding.irregulars.length === 0)) return [];
    const shifted = (it: IrregularBytes, by: number): IrregularBytes => ({
      ...it,
      start: it.start + by,
      end: it.end + by,
    });
    const byLine = new Map<string, IrregularBytes[]>();
    const byCharacter = new Map<string, IrregularBytes>();
    for (const { source, encoding } of pages.toReversed()) {
      let next = 0;
      for (const line of source.lines(source.whole)) {
        const inLine: IrregularBytes[] = [];
        for (let it = encoding.irregulars[next]; it && it.start < line.next; it = encoding.irregulars[++next]) {
          inLine.push(shifted(it, -line.start));
          byCharacter.set(source.slice(it), shifted(it, -it.start));
        }
        byLine.set(source.slice(line), inLine);
      }
    }
    let start = 0;
    return splitLines(this.#hasCrLineEnds ? text.replaceAll('\r', '\n') : text).flatMap((line) => {
      const inLine =
        byLine.get(line.replace(/\r?\n$/, '')) ??
        [...line.matchAll(/\P{ASCII}/gu)].flatMap(({ 0: character, index }) => {
          const irregular = byCharacter.get(character);
          return irregular ? shifted(irregular, index) : [];
        });
      start += line.length;
      return inLine.map((irregular) => shifted(irregular, start - line.length));
    });
  }
}
