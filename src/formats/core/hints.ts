import type { HintedPage, WikiSign } from './format-definition.js';
import { isCollection } from './node.js';

/* The pieces of which a format makes its `claimsPage`. */

/** Whether a page has a line of wiki markup, of those that `counts` accepts. */
export function hasWikiSign(page: HintedPage, counts: (sign: WikiSign) => boolean = () => true): boolean {
  for (const sign of page.wikiSigns()) {
    if (counts(sign)) return true;
  }
  return false;
}

/** Whether the first line names an interpreter, as no wiki page's does. */
export const isScript = ({ source }: Pick<HintedPage, 'source'>): boolean => /^#! ?\//.test(source.text);

/** The rule of a format that has none of its own. */
export const claimsUnlessWikiPage = (page: HintedPage): boolean => isScript(page) || !hasWikiSign(page);

/** The rule of a strict syntax. A page that does not parse is a broken file, unless it has a wiki heading. */
export const claimsIfParsedOrUnheaded = (page: HintedPage): boolean =>
  isCollection(page.body()) || !hasWikiSign(page, ({ kind }) => kind === 'heading');
