import { posix } from 'node:path';
import { html } from '../../../render/core/html.js';
import { lookUpDestination } from '../../../render/markdown/destinations.js';
import { PageFinder } from '../../../render/markdown/page-finder.js';
import { resourceOfPage } from '../../../resource/resource.js';
import type { Action } from '../visit.js';
import { editedPage } from './save-text.js';

const mostSuggestions = 50;

/** How a page is written in some place of the page `from`. It is undefined for a name that cannot stand there. */
type Spelling = (page: string, from: string, pages: readonly string[]) => string | undefined;

const pathFrom = (from: string, page: string): string => posix.relative(`/${posix.dirname(from)}`, `/${page}`);
const percentEncoded = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;

/** The places in which the editor's script finds a page's name. */
const spellings = new Map<string, Spelling>([
  ['resource', resourceOfPage],
  ['wiki-link', (page) => (/\||\]\]/.test(page) ? undefined : resourceOfPage(page))],
  ['attachment', (page, from) => (/[|{}]/.test(page) ? undefined : pathFrom(from, page))],
  ['url', (page, from) => encodeURI(pathFrom(from, page)).replace(/[#?():]/g, percentEncoded)],
  [
    'note-link',
    (page, from, pages) => {
      if (/[#|[\]]/.test(page)) return undefined;
      // Such a link is first looked for beside its own page, where a namesake may stand.
      const found = lookUpDestination(page, from, PageFinder.of(pages));
      return found.type === 'page' && found.page === page ? page : `/${page}`;
    },
  ],
]);

/** The pages whose names fit what has been typed, as they must be written in that place. */
export const suggestPages: Action = {
  needs: 'write',
  async get({ wiki, url: { searchParams }, resource }) {
    const spell = spellings.get(searchParams.get('place') ?? '') ?? resourceOfPage;
    const { pageName } = editedPage(resource);
    const pages = await wiki.pages();
    const entries = bestMatches(pages, searchParams.get('typed') ?? '').map((page) => {
      const text = spell(page, pageName, pages);
      return text !== undefined && html`<li data-text="${text}">${page}</li>`;
    });
    return { part: html`<ul>${entries}</ul>` };
  },
};

/** Names as they are compared, by page list. The wiki returns the same array until a page comes or goes. */
const keysByList = new WeakMap<readonly string[], readonly string[]>();

const keyOf = (name: string): string => name.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

/** Names that start with the text come first, then those whose last part does, and then those that hold it. */
function bestMatches(pages: readonly string[], typed: string): string[] {
  const keys = keysByList.get(pages) ?? pages.map(keyOf);
  keysByList.set(pages, keys);
  const wanted = keyOf(typed.trim().replace(/^(?:\.{0,2}\/)+/, ''));
  const ranks: [string[], string[], string[]] = [[], [], []];
  for (const [index, key] of keys.entries()) {
    if (!key.includes(wanted)) continue;
    const rank = key.startsWith(wanted) ? 0 : key.startsWith(wanted, key.lastIndexOf('/') + 1) ? 1 : 2;
    if (ranks[rank].length < mostSuggestions) ranks[rank].push(pages[index] as string);
    if (ranks[0].length === mostSuggestions) break;
  }
  return ranks.flat().slice(0, mostSuggestions);
}
