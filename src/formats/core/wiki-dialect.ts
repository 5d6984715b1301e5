import { type Source, SourceMemo } from './source.js';

const instruction = /^#(?:acl|format|language|pragma|redirect|refresh|deprecated)\b/i;

export interface WikiDialect {
  /** Whether the page opens with one of MoinMoin's instruction lines, such as `#format wiki`. */
  readonly moin: boolean;
  /** Where the text starts, after those lines. */
  readonly start: number;
}

const cache = new SourceMemo<WikiDialect>();

/** Whether a page is written in MoinMoin's markup or in TBWiki's, which differ in some marks and fences. */
export function wikiDialectOf(source: Source): WikiDialect {
  const dialect = cache.get(source) ?? readDialect(source);
  cache.set(source, dialect);
  return dialect;
}

/** Other text that is read in the dialect of a page, although it need not have that page's first lines. */
export function inDialectOf(page: Source, text: string): Source {
  const source = page.withText(text);
  cache.set(source, { moin: wikiDialectOf(page).moin, start: 0 });
  return source;
}

function readDialect(source: Source): WikiDialect {
  let start = 0;
  for (const line of source.lines(source.whole)) {
    const text = source.slice(line);
    if (instruction.test(text)) start = line.next;
    else if (!text.startsWith('##')) break;
  }
  return { moin: start > 0, start };
}
