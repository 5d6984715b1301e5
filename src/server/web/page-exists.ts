import { WikiError } from '../../errors.js';
import { foldName } from '../../formats/core/names.js';
import { parseResource } from '../../resource/resource.js';

/** Folded names by page list. The wiki returns the same array until a page comes or goes. */
const folded = new WeakMap<readonly string[], Set<string>>();

/** Makes a function that tells whether a link's page, which may go on as `Page:Block`, is among `pages`. */
export function pageExistsIn(pages: readonly string[]): (name: string) => boolean {
  return (name) => {
    const known = folded.get(pages) ?? new Set(pages.map(foldName));
    folded.set(pages, known);
    for (const { page } of parseResource(name.replaceAll('#', '~23'))) {
      if (known.has(foldName(page))) return true;
    }
    return false;
  };
}

/** Whether the error says that a whole page is missing, and not something inside one. */
export const isMissingPage = (error: unknown): error is WikiError =>
  error instanceof WikiError && error.code === 'not_found' && error.facts.resource?.includes('#') === false;
