import type { Steps } from './core/chunks/steps.js';
import type { Source } from './core/source.js';
import { defaultFormats, definitionOf, definitions, type Format, formatForPageName } from './registry.js';

/**
 * Does in steps the long part of reading a page, for the formats that `readPage` is likely to try.
 * @param declared the format that the wiki's settings name for the page
 * @returns false if the page should hold typed values, and cannot be read in chunks
 */
export function* parsePageAhead(pageName: string, source: Source, declared: Format | undefined): Steps<boolean> {
  const expected = declared ?? formatForPageName(pageName);
  if (!expected) {
    for (const { detect, parseAhead } of definitions) {
      if (detect && parseAhead && (yield* parseAhead(source, pageName, false))) return true;
    }
  }
  const { parseAhead, hasTypedValues } = definitionOf(expected ?? defaultFormats.prose);
  return !parseAhead || (yield* parseAhead(source, pageName, true)) || !hasTypedValues;
}
