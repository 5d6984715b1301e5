import type { Source } from '../../formats/core/source.js';
import type { Range } from '../../formats/core/splice.js';
import { wikiDialectOf } from '../../formats/core/wiki-dialect.js';
import type { Item } from '../../items/index.js';

/** What a page says, and what the settings say, about all the text on that page. */
export interface DialectScope {
  /** Turns on MoinMoin's own marks, which on other pages would spoil `__init__` and `a^b^c`. */
  readonly moin?: boolean;
  /** The addresses of other wikis that the settings name. */
  readonly interwiki?: ReadonlyMap<string, string>;
}

export const dialectScopeOf = ({ source, snapshot }: Item): DialectScope => ({
  moin: wikiDialectOf(source).moin,
  interwiki: snapshot.rules.interwiki,
});

/**
 * The lines of a range that are shown, which leaves out instructions and `##` comments. The first
 * and the last may be parts of lines, as a block can open or close in the middle of one.
 */
export function* shownLines(source: Source, { start, end }: Range): Generator<Range> {
  for (const line of source.lines({ start: Math.max(start, wikiDialectOf(source).start), end })) {
    const isComment = source.text.startsWith('##', line.start) && source.startsLine(line.start);
    if (!isComment) yield { start: line.start, end: Math.min(line.end, end) };
  }
}
