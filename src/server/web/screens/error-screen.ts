import { type ErrorCode, errorStatus, type WikiError } from '../../../errors.js';
import { type Fragment, html } from '../../../render/core/html.js';
import { wikiUrl } from '../../../render/core/item-urls.js';
import { messageWords, placeWords } from '../item-words.js';
import { actionUrl } from '../urls.js';
import type { Screen } from '../visit.js';

const titles: Partial<Record<ErrorCode, string>> = {
  not_found: 'Not found',
  ambiguous: 'Which one?',
  forbidden: 'Not allowed',
  read_only: 'Read-only',
  stale: 'Changed meanwhile',
  too_large: 'Too large',
};

export function candidateList({ code, facts: { candidates = [] } }: WikiError): Fragment {
  if (candidates.length === 0 || (code !== 'not_found' && code !== 'ambiguous')) return false;
  const links = candidates.map((resource) => html`<li><a href="${wikiUrl(resource)}">${placeWords(resource)}</a></li>`);
  return html`<h2>You may be looking for</h2><ul class="index">${links}</ul>`;
}

export function errorScreen(error: WikiError): Screen {
  const title = titles[error.code] ?? 'That did not work';
  const body = html`<header class="head"><h1>${title}</h1></header>
    <p role="alert">${messageWords(error.message)}</p>
    ${candidateList(error)}
    <p><a class="button" href="/">Go to the front page</a></p>`;
  return { title, body, status: errorStatus[error.code] };
}

/** The screen at an address outside the wiki. It reads no page, so anyone may see it. */
export function unknownAddressScreen(path: string): Screen {
  const name = decodeIfValid(path).replace(/^\/+|\/+$/g, '');
  const words = name.split('/').at(-1);
  const body = html`<header class="head"><h1>Nothing is at this address</h1></header>
    <p>There is no <code>/${name}</code> here. The address of a page starts with <code>/wiki/</code>.</p>
    <h2>You could</h2>
    <ul>
      <li><a href="${wikiUrl(name)}">Look for the page ${name}</a></li>
      <li><a href="${actionUrl('', 'search', { q: words })}">Search for ${words}</a></li>
      <li><a href="/wiki/">Browse all pages</a></li>
      <li><a href="/docs">Read about the API</a></li>
    </ul>`;
  return { title: 'Not found', body, status: 404 };
}

function decodeIfValid(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
