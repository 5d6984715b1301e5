import { quote, WikiError } from '../../errors.js';
import { parseResource, printResource, type Resource, resourceOfPage } from '../../resource/resource.js';
import { checkPageName, isPageName } from '../../store/page-name.js';
import type { PageSnapshot } from '../model/page-snapshot.js';
import { nearest, suggest } from './suggestions.js';

export type ReadPage = (page: string) => Promise<PageSnapshot | undefined>;

/** A resource, with its page if there is one. `page` is spelled as the store spells it. */
export interface Located extends Resource {
  readonly snapshot: PageSnapshot | undefined;
}

/** A space in a page's name matches `_`, and composed letters match decomposed ones. */
function otherSpellings(name: string): string[] {
  const hasSpaceUnderscoreOrNonAscii = /[^!-^`-~]/.test(name);
  if (!hasSpaceUnderscoreOrNonAscii) return [];
  const spaced = [name, name.replaceAll(' ', '_'), name.replaceAll('_', ' ')];
  const all = new Set(spaced.flatMap((form) => [form, form.normalize('NFC'), form.normalize('NFD')]));
  return [...all].slice(1).filter(isPageName);
}

/**
 * Finds the page that a resource string means. A string can be split into page and path in several
 * ways; if none of them names a page that exists, the first is returned.
 * @throws WikiError `bad_request` if no page could have that name
 */
export async function locate(read: ReadPage, resource: string, from?: string): Promise<Located> {
  let first: Resource | undefined;
  for (const reading of parseResource(resource, from)) {
    first ??= reading;
    if (!isPageName(reading.page)) continue;
    let snapshot = await read(reading.page);
    if (!snapshot) {
      for (const name of otherSpellings(reading.page)) snapshot ??= await read(name);
    }
    if (snapshot) return { page: snapshot.page, path: reading.path, snapshot };
  }
  checkPageName(first?.page ?? '');
  return { ...(first as Resource), snapshot: undefined };
}

export function pageNotFound({ page, path }: Resource, pages: readonly string[]): WikiError {
  const candidates = nearest(page, pages, (name) => name).map((name) => resourceOfPage(name));
  return new WikiError('not_found', `There is no page ${quote(page)}.${suggest(candidates)}`, {
    resource: printResource({ page, path }),
    candidates,
  });
}
