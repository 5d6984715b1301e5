import { foldName } from '../../formats/core/names.js';
import { parseResource } from '../../resource/resource.js';

/** The wiki answers with the same list for as long as its pages are the same. */
const folded = new WeakMap<readonly string[], Set<string>>();

/** Makes a function that tells whether a link's page, which may go on as `Page:Block`, is among `pages`. */
export function pageExistsIn(pages: readonly string[]): (name: string) => boolean {
  return (name) => {
    const known = folded.get(pages) ?? new Set(pages.map(foldName));
    folded.set(pages, known);
    for (const { page } of parseResource(name.replaceAll('#', '~23'))) if (known.has(foldName(page))) return true;
    return false;
  };
}
