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
  const isAscii = /^[ -~]*$/.test(name);
  const all = new Set(
    isAscii ? spaced : spaced.flatMap((form) => [form, form.normalize('NFC'), form.normalize('NFD')]),
  );
  return [...all].slice(1).filter(isPageName);
}

/** What a resource string can mean, in order. The first whose page exists is the one meant. */
function* candidatesOf(resource: string, from?: string): Generator<Resource> {
  for (const reading of parseResource(resource, from)) {
    if (!isPageName(reading.page)) continue;
    yield reading;
    for (const page of otherSpellings(reading.page)) yield { page, path: reading.path };
  }
}

/**
 * Finds the page that a resource string means. A string can be split into page and path in several
 * ways; if none of them names a page that exists, the first is returned.
 * @throws WikiError `bad_request` if no page could have that name
 */
export async function locate(read: ReadPage, resource: string, from?: string): Promise<Located> {
  for (const { page, path } of candidatesOf(resource, from)) {
    const snapshot = await read(page);
    if (snapshot) return { page: snapshot.page, path, snapshot };
  }
  const [first] = parseResource(resource, from);
  checkPageName(first?.page ?? '');
  return { ...(first as Resource), snapshot: undefined };
}

/** What can be known of pages without waiting. Neither method is sure to say so when it is so. */
export interface KnownPages {
  /** The page, if it is known to be as it was last read. */
  readAtOnce(page: string): PageSnapshot | undefined;
  areAbsent(pages: readonly string[]): boolean;
}

/** What `locate` answers, if that can be known without waiting and the page exists. */
export function locateAtOnce(known: KnownPages, resource: string): (Resource & { snapshot: PageSnapshot }) | undefined {
  const passedOver: string[] = [];
  for (const { page, path } of candidatesOf(resource)) {
    const snapshot = known.readAtOnce(page);
    if (snapshot) return passedOver.length === 0 || known.areAbsent(passedOver) ? { page, path, snapshot } : undefined;
    passedOver.push(page);
  }
  return undefined;
}

export function pageNotFound({ page, path }: Resource, pages: readonly string[]): WikiError {
  const candidates = nearest(page, pages, (name) => name).map((name) => resourceOfPage(name));
  return new WikiError('not_found', `There is no page ${quote(page)}.${suggest(candidates)}`, {
    resource: printResource({ page, path }),
    candidates,
  });
}
