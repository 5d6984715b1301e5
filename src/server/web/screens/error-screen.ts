import { type ErrorCode, errorStatus, type WikiError } from '../../../errors.js';
import { type Fragment, html } from '../../../render/core/html.js';
import { wikiUrl } from '../../../render/core/item-urls.js';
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
  const links = candidates.map((resource) => html`<li><a href="${wikiUrl(resource)}">${resource}</a></li>`);
  return html`<h2>You may be looking for</h2><ul class="index">${links}</ul>`;
}

export function errorScreen(error: WikiError): Screen {
  const title = titles[error.code] ?? 'That did not work';
  const body = html`<header class="head"><h1>${title}</h1></header>
    <p role="alert">${error.message}</p>
    ${candidateList(error)}
    <p><a class="button" href="/">Go to the front page</a></p>`;
  return { title, body, status: errorStatus[error.code] };
}
