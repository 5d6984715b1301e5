import type { Steps } from './core/chunks/steps.js';
import type { Source } from './core/source.js';
import { defaultFormats, definitionOf, definitions, type Format, formatForPageName } from './registry.js';

/**
 * Does in steps the long part of reading a page, for the formats that `readPage` is likely to try.
 * @param declared the format that the wiki's settings name for the page
 */
export function* parsePageAhead(pageName: string, source: Source, declared: Format | undefined): Steps {
  const expected = declared ?? formatForPageName(pageName);
  if (!expected) {
    for (const { detect, parseAhead } of definitions) {
      if (detect && parseAhead && (yield* parseAhead(source, pageName, false))) return;
    }
  }
  const { parseAhead } = definitionOf(expected ?? defaultFormats.prose);
  if (parseAhead) yield* parseAhead(source, pageName, true);
}
